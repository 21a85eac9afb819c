package figures

import (
	"image"
	imagedraw "image/draw"
	"image/png"
	"io"
	"math"

	xfont "golang.org/x/image/font"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
)

// dpi is the resolution of a PNG, and of the images within an SVG or a PDF.
const dpi = 300

func pixels(l vg.Length) int { return int(math.Round(l.Dots(dpi))) }

// pngPage is gonum's image canvas, with text and images copied straight to
// the pixels, which is sharper and quicker than its resampling.
type pngPage struct {
	*vgimg.Canvas
	pixels *image.RGBA
	faces  map[font.Font]xfont.Face
}

func newPNG(width, height vg.Length) *pngPage {
	c := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dpi), vgimg.UseBackgroundColor(paper))
	return &pngPage{Canvas: c, pixels: c.Image().(*image.RGBA), faces: map[font.Font]xfont.Face{}}
}

func (p *pngPage) write(run textRun) { spell(p, run, p.put) }

func (p *pngPage) put(run textRun) {
	if run.rotation != 0 {
		p.Push()
		defer p.Pop()
		p.SetColor(run.colour)
		p.Translate(run.start)
		p.Rotate(run.rotation)
		p.FillString(run.face, vg.Point{}, run.text)
		return
	}
	face, ok := p.faces[run.face.Font]
	if !ok {
		face = run.face.FontFace(dpi)
		p.faces[run.face.Font] = face
	}
	pen := xfont.Drawer{
		Dst:  p.pixels,
		Src:  image.NewUniform(run.colour),
		Face: face,
		Dot:  fixed.P(pixels(run.start.X), p.pixels.Rect.Dy()-pixels(run.start.Y)),
	}
	pen.DrawString(run.text)
}

// DrawImage takes an image made by [newRaster] for the same rectangle.
func (p *pngPage) DrawImage(r vg.Rectangle, img image.Image) {
	corner := image.Pt(pixels(r.Min.X), p.pixels.Rect.Dy()-pixels(r.Max.Y))
	imagedraw.Draw(p.pixels, img.Bounds().Add(corner), img, image.Point{}, imagedraw.Over)
}

func (p *pngPage) encode(w io.Writer) error {
	return png.Encode(w, p.pixels)
}

// newRaster returns a clear image that covers r pixel for pixel. It stands in
// for shapes so many that they would swell a vector file.
func newRaster(r vg.Rectangle) *image.NRGBA {
	width, height := pixels(r.Max.X)-pixels(r.Min.X), pixels(r.Max.Y)-pixels(r.Min.Y)
	return image.NewNRGBA(image.Rect(0, 0, max(width, 1), max(height, 1)))
}
