package figures

import (
	"fmt"
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// legendEntry names a sample of a drawing. One without a sample is a heading.
type legendEntry struct {
	name   string
	sample func(c draw.Canvas)
}

const sampleWidth vg.Length = 18

func markerEntry(name string, s shape, fill, edge color.Color) legendEntry {
	return legendEntry{name, func(c draw.Canvas) { drawMarker(c, s, c.Center(), 1.2*markerRadius, fill, edge) }}
}

func swatchEntry(name string, fill color.Color) legendEntry {
	return legendEntry{name, func(c draw.Canvas) { fillPath(c, fill, swatch(c).Path()) }}
}

// swatch returns the part of a sample's room that a block of colour fills.
func swatch(c draw.Canvas) vg.Rectangle { return draw.Crop(c, 5, -1, 1.5, -1.5).Rectangle }

// drawLegend sets the entries in rows at the top of c, where they can hide no
// data, and returns the room below them. Entries that would take more than a
// few rows are counted instead.
func drawLegend(c draw.Canvas, entries []legendEntry) draw.Canvas {
	const (
		rowHeight vg.Length = 11
		spacing   vg.Length = 10
		maxRows             = 5
	)
	if len(entries) == 0 {
		return c
	}
	style := aligned(lettering(tickSize, ink), draw.XLeft, draw.YCenter)
	x, top, rows := c.Min.X, c.Max.Y, 1
	for i, e := range entries {
		var indent vg.Length
		if e.sample != nil {
			indent = sampleWidth + 3
		}
		name := shorten(style, e.name, min(c.Size().X-indent, pageWidth/2.5))
		if x > c.Min.X && x+indent+style.Width(name) > c.Max.X {
			x, top, rows = c.Min.X, top-rowHeight, rows+1
		}
		if rows > maxRows {
			c.FillText(style, vg.Point{X: x, Y: top - rowHeight/2}, fmt.Sprintf("and %d more", len(entries)-i))
			break
		}
		if e.sample != nil {
			e.sample(draw.Canvas{Canvas: c.Canvas, Rectangle: box(x, top-rowHeight, x+sampleWidth, top)})
		}
		c.FillText(style, vg.Point{X: x + indent, Y: top - rowHeight/2}, name)
		x += indent + style.Width(name) + spacing
	}
	c.Max.Y = top - rowHeight - gap
	return c
}
