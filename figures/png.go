package figures

import (
	"image"
	"image/color"
	imagedraw "image/draw"
	"io"
	"math"
	"slices"
	"sync"

	"git.sr.ht/~sbinet/gg"
	xfont "golang.org/x/image/font"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"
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
	colour color.NRGBA
}

// usedImages keeps the pixels of finished pages, each over 10 MB, for the next ones.
var usedImages = sync.Pool{New: func() any { return new(image.RGBA) }}

func newPNG(width, height vg.Length) *pngPage {
	img := usedImages.Get().(*image.RGBA)
	img.Rect, img.Stride = image.Rect(0, 0, pixels(width), pixels(height)), 4*pixels(width)
	size := img.Stride * img.Rect.Dy()
	img.Pix = slices.Grow(img.Pix[:0], size)[:size]

	// Left to make its own context, gonum would copy the pixels.
	brush := gg.NewContextForRGBA(img)
	brush.SetLineCapButt()
	brush.InvertY()
	c := vgimg.NewWith(vgimg.UseImageWithContext(img, brush), vgimg.UseDPI(dpi)) // paints the page white
	return &pngPage{Canvas: c, pixels: img, faces: map[font.Font]xfont.Face{}}
}

// longPath is the number of parts beyond which a path needs care: gonum's
// rasteriser takes time quadratic in how often a path crosses a row of pixels.
const longPath = 200

func straightAndLong(path vg.Path) bool {
	return len(path) > longPath && !slices.ContainsFunc(path, func(part vg.PathComp) bool {
		return part.Type != vg.MoveComp && part.Type != vg.LineComp
	})
}

func (p *pngPage) SetColor(c color.Color) {
	p.colour = straight(c)
	p.Canvas.SetColor(c)
}

// Stroke draws a long path in pieces that each cover little height.
func (p *pngPage) Stroke(path vg.Path) {
	if !straightAndLong(path) {
		p.Canvas.Stroke(path)
		return
	}
	var piece vg.Path
	var climbed float64
	for i, part := range path {
		if piece = append(piece, part); i > 0 {
			climbed += math.Abs(float64(part.Pos.Y - path[i-1].Pos.Y))
		}
		if climbed > float64(pageHeight) || i == len(path)-1 {
			p.Canvas.Stroke(piece)
			piece, climbed = vg.Path{{Type: vg.MoveComp, Pos: part.Pos}}, 0
		}
	}
}

// Fill gives a long path to a rasteriser whose time depends on the area alone.
func (p *pngPage) Fill(path vg.Path) {
	if !straightAndLong(path) {
		p.Canvas.Fill(path)
		return
	}
	var bounds image.Rectangle
	for _, part := range path {
		corner := image.Pt(pixels(part.Pos.X), p.pixels.Rect.Dy()-pixels(part.Pos.Y))
		bounds = bounds.Union(image.Rectangle{Min: corner, Max: corner}.Inset(-1))
	}
	bounds = bounds.Intersect(p.pixels.Rect)
	r := vector.NewRasterizer(bounds.Dx(), bounds.Dy())
	for _, part := range path {
		x := float32(part.Pos.X.Dots(dpi)) - float32(bounds.Min.X)
		y := float32(p.pixels.Rect.Dy()-bounds.Min.Y) - float32(part.Pos.Y.Dots(dpi))
		if part.Type == vg.MoveComp {
			r.ClosePath()
			r.MoveTo(x, y)
		} else {
			r.LineTo(x, y)
		}
	}
	r.ClosePath()
	r.Draw(p.pixels, bounds, image.NewUniform(p.colour), image.Point{})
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
	defer usedImages.Put(p.pixels)
	return encodePNG(w, p.pixels)
}

// newRaster returns a clear image that covers r pixel for pixel. It stands in
// for shapes so many that they would swell a vector file.
func newRaster(r vg.Rectangle) *image.NRGBA {
	width, height := pixels(r.Max.X)-pixels(r.Min.X), pixels(r.Max.Y)-pixels(r.Min.Y)
	return image.NewNRGBA(image.Rect(0, 0, max(width, 1), max(height, 1)))
}
