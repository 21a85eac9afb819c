// Package figures draws plain data with gonum/plot, in one style fit for a
// journal. It knows no study: a caller fills in a [Chart], [HeatMap], [Bars],
// [Tornado] or [Panels] and renders it as PNG, SVG or PDF.
//
// The same figure always gives the same bytes. A value that is NaN or infinite
// is a hole, never an error. Text is drawn as it is given, with no markup, and
// is wrapped or shortened to fit. The built-in font covers Latin, Greek and
// Cyrillic; PNG and PDF show any other character as a box holding its code
// point, while SVG leaves it to the viewer's fonts.
package figures

import (
	"fmt"
	"io"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Figure is a drawing that can stand alone or be one of several [Panels].
type Figure interface {
	// Render writes the figure as "png", "svg" or "pdf", with the note, if
	// there is one, in small print below it.
	Render(w io.Writer, format, note string) error

	// size is the room the figure wants when it stands alone.
	size() (width, height vg.Length)
	// draw fills c, which may be narrower than the figure asked for.
	draw(c draw.Canvas)
}

// surface is a page in one of the output formats.
type surface interface {
	vg.Canvas
	write(textRun)
	encode(io.Writer) error
}

func newSurface(format string, width, height vg.Length) (surface, error) {
	switch format {
	case "png":
		return newPNG(width, height), nil
	case "svg":
		return newSVG(width, height), nil
	case "pdf":
		return newPDF(width, height), nil
	}
	return nil, fmt.Errorf("unknown figure format %q: use png, svg or pdf", format)
}

// render lays f and its note on a white page and encodes the page.
func render(w io.Writer, format, note string, f Figure) error {
	const maxNoteLines = 12
	width, height := f.size()
	noteStyle := lettering(noteSize, faintInk)
	note = wrap(noteStyle, note, width-2*margin, maxNoteLines)
	var foot vg.Length
	if note != "" {
		foot = noteStyle.Height(note) + gap
	}
	height = vg.Length(math.Ceil(float64(height + foot)))

	page, err := newSurface(format, width, height)
	if err != nil {
		return err
	}
	c := draw.Crop(draw.NewCanvas(page, width, height), margin, -margin, margin, -margin)
	c.FillText(aligned(noteStyle, draw.XLeft, draw.YBottom), c.Min, note)
	f.draw(draw.Crop(c, 0, 0, foot, 0))
	return page.encode(w)
}

// drawTitle writes a title at the top of c and returns the room below it.
func drawTitle(c draw.Canvas, title string) draw.Canvas {
	return drawHeading(c, title, titleSize)
}

func drawHeading(c draw.Canvas, title string, size vg.Length) draw.Canvas {
	style := aligned(bold(lettering(size, ink)), draw.XLeft, draw.YTop)
	title = wrap(style, title, c.Size().X, 2)
	if title == "" {
		return c
	}
	c.FillText(style, vg.Point{X: c.Min.X, Y: c.Max.Y}, title)
	return draw.Crop(c, 0, 0, 0, -style.Height(title)-gap)
}

// finite reports whether v is a value and not a hole.
func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// at returns values[i], or a hole where the slice is too short.
func at(values []float64, i int) float64 {
	if i < 0 || i >= len(values) {
		return math.NaN()
	}
	return values[i]
}

// span is the range of the finite values added to it. The zero span is empty.
type span struct {
	min, max float64
	known    bool
}

func (s *span) add(values ...float64) {
	for _, v := range values {
		switch {
		case !finite(v):
		case !s.known:
			*s = span{v, v, true}
		default:
			s.min, s.max = min(s.min, v), max(s.max, v)
		}
	}
}

// negligible is a difference too small to draw, well clear of underflow.
const negligible = 1e-100

// flat reports whether the values differ by no more than rounding errors do.
func (s span) flat() bool { return s.max-s.min <= max(1e-9*s.magnitude(), negligible) }

func (s span) magnitude() float64 { return max(math.Abs(s.min), math.Abs(s.max)) }
