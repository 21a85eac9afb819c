package figures

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	imagedraw "image/draw"
	"image/png"
	"io"
	"math"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfPage is a gonum canvas on fpdf. Gonum's own, vgpdf, garbles text beyond
// ASCII (such as "£") and stamps each file with the time.
type pdfPage struct {
	doc         *fpdf.Fpdf
	height      vg.Length
	fonts       map[string]bool
	imageWidths map[int]bool
}

func newPDF(width, height vg.Length) *pdfPage {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width.Points(), Ht: height.Points()}})
	doc.SetCatalogSort(true)
	doc.SetCreationDate(time.Unix(0, 0).UTC())
	doc.SetModificationDate(time.Unix(0, 0).UTC())
	doc.AddPage()
	doc.SetLineJoinStyle("round")
	return &pdfPage{doc: doc, height: height, fonts: map[string]bool{}, imageWidths: map[int]bool{}}
}

// xy converts to fpdf's coordinates, which run down from the top.
func (p *pdfPage) xy(pt vg.Point) (x, y float64) { return pt.X.Points(), (p.height - pt.Y).Points() }

func (p *pdfPage) SetLineWidth(w vg.Length) { p.doc.SetLineWidth(w.Points()) }

func (p *pdfPage) SetLineDash(pattern []vg.Length, offset vg.Length) {
	lengths := make([]float64, len(pattern))
	for i, l := range pattern {
		lengths[i] = l.Points()
	}
	p.doc.SetDashPattern(lengths, offset.Points())
}

func (p *pdfPage) SetColor(colour color.Color) {
	c := straight(colour)
	r, g, b := int(c.R), int(c.G), int(c.B)
	p.doc.SetDrawColor(r, g, b)
	p.doc.SetFillColor(r, g, b)
	p.doc.SetTextColor(r, g, b)
	p.doc.SetAlpha(float64(c.A)/255, "Normal")
}

func (p *pdfPage) Push() { p.doc.TransformBegin() }
func (p *pdfPage) Pop()  { p.doc.TransformEnd() }

func (p *pdfPage) Translate(pt vg.Point) {
	p.doc.Transform(fpdf.TransformMatrix{A: 1, D: 1, E: pt.X.Points(), F: pt.Y.Points()})
}

func (p *pdfPage) Scale(x, y float64) { p.doc.Transform(fpdf.TransformMatrix{A: x, D: y}) }

func (p *pdfPage) Rotate(radians float64) {
	sin, cos := math.Sincos(radians)
	p.doc.Transform(fpdf.TransformMatrix{A: cos, B: sin, C: -sin, D: cos})
}

func (p *pdfPage) Stroke(path vg.Path) { p.paint(path, "D") }
func (p *pdfPage) Fill(path vg.Path)   { p.paint(path, "F") }

func (p *pdfPage) paint(path vg.Path, how string) {
	for _, part := range path {
		x, y := p.xy(part.Pos)
		switch part.Type {
		case vg.MoveComp:
			p.doc.MoveTo(x, y)
		case vg.LineComp:
			p.doc.LineTo(x, y)
		case vg.ArcComp:
			r := part.Radius.Points()
			p.doc.ArcTo(x, y, r, r, 0, degrees(part.Start), degrees(part.Start+part.Angle))
		case vg.CloseComp:
			p.doc.ClosePath()
		default:
			p.doc.SetErrorf("a PDF figure cannot hold a curve")
		}
	}
	p.doc.DrawPath(how)
}

func degrees(radians float64) float64 { return radians * 180 / math.Pi }

func (p *pdfPage) FillString(face font.Face, pt vg.Point, s string) {
	name := face.Name()
	if !p.fonts[name] {
		var ttf bytes.Buffer
		_, err := face.Face.WriteSourceTo(nil, &ttf)
		p.doc.SetError(err)
		p.doc.AddUTF8FontFromBytes(name, "", ttf.Bytes())
		p.fonts[name] = true
	}
	p.doc.SetFont(name, "", face.Font.Size.Points())
	x, y := p.xy(pt)
	p.doc.Text(x, y, s)
}

func (p *pdfPage) write(run textRun) {
	spell(p, run, func(run textRun) {
		p.SetColor(run.colour)
		p.Push()
		defer p.Pop()
		p.Translate(run.start)
		p.Rotate(run.rotation)
		p.FillString(run.face, vg.Point{}, run.text)
	})
}

func (p *pdfPage) DrawImage(r vg.Rectangle, img image.Image) {
	// fpdf orders images by width, and at random where two are equally wide,
	// so each is padded with clear pixels to a width of its own.
	size := img.Bounds().Size()
	width := size.X
	for p.imageWidths[width] {
		width++
	}
	p.imageWidths[width] = true
	padded := image.NewNRGBA(image.Rect(0, 0, width, size.Y))
	imagedraw.Draw(padded, padded.Rect, img, image.Point{}, imagedraw.Src)
	r.Max.X = r.Min.X + r.Size().X*vg.Length(width)/vg.Length(size.X)

	var buf bytes.Buffer
	p.doc.SetError(png.Encode(&buf, padded))
	name, options := fmt.Sprint(width), fpdf.ImageOptions{ImageType: "png"}
	p.doc.RegisterImageOptionsReader(name, options, &buf)
	p.SetColor(ink) // an image takes on the current opacity
	x, y := p.xy(vg.Point{X: r.Min.X, Y: r.Max.Y})
	p.doc.ImageOptions(name, x, y, r.Size().X.Points(), r.Size().Y.Points(), false, options, 0, "")
}

func (p *pdfPage) encode(w io.Writer) error { return p.doc.Output(w) }
