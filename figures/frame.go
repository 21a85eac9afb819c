package figures

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// style sets up one of gonum's axes to draw the ruler.
func (r ruler) style(a *plot.Axis, length vg.Length) {
	a.Min, a.Max, a.Padding = r.min, r.max, 0
	a.LineStyle = stroke(ink, hairline)
	a.Label.TextStyle = aligned(lettering(labelSize, ink), draw.XCenter, draw.YBottom)
	a.Label.Text = wrap(a.Label.TextStyle, r.label, length, 2)
	a.Label.Padding = 3
	a.Tick.Label = aligned(lettering(tickSize, ink), a.Tick.Label.XAlign, a.Tick.Label.YAlign)
	if r.upright {
		a.Tick.Label = aligned(a.Tick.Label, draw.XRight, draw.YCenter)
		a.Tick.Label.Rotation = math.Pi / 2
	}
	a.Tick.LineStyle, a.Tick.Length = a.LineStyle, tickLength
	a.Tick.Marker = plot.ConstantTicks(r.ticks)
}

// frame is the area within a pair of axes.
type frame struct {
	draw.Canvas
	x, y ruler
	plot *plot.Plot
	page draw.Canvas // the area with its axes
}

// newFrame fits axes into c, and draws their grid lines.
func newFrame(c draw.Canvas, fitX, fitY func(room) ruler) frame {
	// Margins that most tick labels fit in, so that stacked frames line up.
	const tickColumn, overhang vg.Length = 26, 10
	f := frame{plot: plot.New(), page: draw.Crop(c, 0, -overhang, 0, -3)}
	f.plot.BackgroundColor = nil
	// The room for each axis depends on the other's labels: start from a guess.
	f.Canvas = draw.Crop(f.page, 45, 0, 28, 0)
	for range 2 {
		size := f.Size()
		f.x, f.y = fitX(room{length: size.X}), fitY(room{length: size.Y, vertical: true})
		f.x.style(&f.plot.X, size.X)
		f.y.style(&f.plot.Y, size.Y+16)
		f.plot.Y.Label.Padding += max(tickColumn-widestTick(f.y.ticks), 0)
		f.Canvas = f.plot.DataCanvas(f.page)
	}
	for _, t := range f.x.ticks {
		if f.x.grid && !t.IsMinor() {
			f.rule(stroke(gridInk, hairline), t.Value, true)
		}
	}
	for _, t := range f.y.ticks {
		if f.y.grid && !t.IsMinor() {
			f.rule(stroke(gridInk, hairline), t.Value, false)
		}
	}
	return f
}

// drawAxes comes last, so that the axes lie over the data.
func (f frame) drawAxes() { f.plot.Draw(f.page) }

// point returns where a pair of coordinates lies on the page.
func (f frame) point(x, y float64) vg.Point {
	return vg.Point{X: f.X(f.plot.X.Norm(x)), Y: f.Y(f.plot.Y.Norm(y))}
}

// rule draws a line right across the frame.
func (f frame) rule(style draw.LineStyle, coordinate float64, vertical bool) {
	if p := f.point(coordinate, coordinate); vertical {
		f.StrokeLine2(style, p.X, f.Min.Y, p.X, f.Max.Y)
	} else {
		f.StrokeLine2(style, f.Min.X, p.Y, f.Max.X, p.Y)
	}
}

// sayEmpty explains a frame with nothing in it.
func (f frame) sayEmpty() { f.FillText(lettering(labelSize, faintInk), f.Center(), "No data") }
