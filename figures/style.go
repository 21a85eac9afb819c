package figures

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Lengths, in points. A figure is as wide as a two-column page's text.
const (
	pageWidth  vg.Length = 504
	pageHeight vg.Length = 300
	margin     vg.Length = 8
	gap        vg.Length = 5

	titleSize vg.Length = 10
	labelSize vg.Length = 9
	tickSize  vg.Length = 8
	noteSize  vg.Length = 7

	hairline     vg.Length = 0.5
	lineWidth    vg.Length = 1.4
	markerRadius vg.Length = 2.4
	tickLength   vg.Length = 3
)

var (
	ink      = rgb(0x1a1a1a)
	faintInk = rgb(0x5c5c5c)
	muted    = rgb(0x999999)
	gridInk  = rgb(0xe4e4e4)
	paper    = rgb(0xffffff)

	// palette is Okabe and Ito's, which readers with any common colour
	// deficiency can tell apart, less its yellow, which is faint on white.
	palette = []color.NRGBA{
		rgb(0x0072b2), rgb(0xd55e00), rgb(0x009e73), rgb(0xcc79a7),
		rgb(0xe69f00), rgb(0x56b4e9), rgb(0x000000),
	}

	dashes = [][]vg.Length{nil, {5, 2.5}, {1.4, 1.8}, {6, 2, 1.4, 2}}
)

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 0xff}
}

// seriesColour returns the i-th colour of the palette, which repeats.
func seriesColour(i int) color.NRGBA { return palette[i%len(palette)] }

// translucent returns c with an opacity between 0 and 1.
func translucent(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(math.Round(255 * opacity))
	return c
}

// inkOn returns the colour of text that reads best on the background.
func inkOn(background color.NRGBA) color.NRGBA {
	if color.GrayModel.Convert(background).(color.Gray).Y < 128 {
		return paper
	}
	return ink
}

func stroke(c color.Color, width vg.Length) draw.LineStyle {
	return draw.LineStyle{Color: c, Width: width}
}

func fillPath(c draw.Canvas, colour color.Color, p vg.Path) {
	if len(p) > 0 {
		c.SetColor(colour)
		c.Fill(p)
	}
}

func strokePath(c draw.Canvas, style draw.LineStyle, p vg.Path) {
	if len(p) > 0 {
		c.SetLineStyle(style)
		c.Stroke(p)
	}
}

// box returns the rectangle with the given opposite corners.
func box(x0, y0, x1, y1 vg.Length) vg.Rectangle {
	return vg.Rectangle{
		Min: vg.Point{X: min(x0, x1), Y: min(y0, y1)},
		Max: vg.Point{X: max(x0, x1), Y: max(y0, y1)},
	}
}

func overlap(a, b vg.Rectangle) bool {
	return a.Min.X < b.Max.X && b.Min.X < a.Max.X && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y
}

// shape is the outline of a marker.
type shape int

const (
	circle shape = iota
	square
	triangle
	diamond
	wedge // a triangle on its point
	star
)

// seriesShape returns the i-th marker, so that series differ in print without
// colour. The star is kept for the best point.
func seriesShape(i int) shape { return shape(i % int(star)) }

// outline returns the shape about a centre, with about the area of a circle of
// the given radius.
func (s shape) outline(centre vg.Point, radius vg.Length) vg.Path {
	var p vg.Path
	if s == circle {
		p.Move(centre.Add(vg.Point{X: radius}))
		p.Arc(centre, radius, 0, 2*math.Pi)
		p.Close()
		return p
	}
	form := [...]struct {
		corners     int
		reach, turn float64
	}{
		square: {4, 1.25, 0.125}, triangle: {3, 1.4, 0}, diamond: {4, 1.3, 0},
		wedge: {3, 1.4, 0.5}, star: {10, 1.6, 0},
	}[s]
	for i := range form.corners {
		reach := float64(radius) * form.reach
		if s == star && i%2 == 1 {
			reach *= 0.45
		}
		sin, cos := math.Sincos(2 * math.Pi * (form.turn + float64(i)/float64(form.corners)))
		p.Line(centre.Add(vg.Point{X: vg.Length(reach * sin), Y: vg.Length(reach * cos)}))
	}
	p[0].Type = vg.MoveComp
	p.Close()
	return p
}

// drawMarker draws a filled shape with a thin edge.
func drawMarker(c draw.Canvas, s shape, centre vg.Point, radius vg.Length, fill, edge color.Color) {
	p := s.outline(centre, radius)
	fillPath(c, fill, p)
	strokePath(c, stroke(edge, hairline), p)
}
