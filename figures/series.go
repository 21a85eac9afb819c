package figures

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Series is one set of points in a [Chart]. A hole breaks a line. Points too
// many to be seen apart are merged, keeping the extremes, so that a series of
// any length gives a small file.
type Series struct {
	Name   string // in the legend, unless empty
	X, Y   []float64
	Style  Style
	Dash   Dash
	Colour Colour

	// Low and High, if given, bound each Y: by a band about a line, or by
	// whiskers on points. An Area with these and no Y is filled between them,
	// which lets areas be stacked.
	Low, High []float64
	// Shade, if given, colours each of a series of [Points] by a third value.
	Shade []float64
}

// Style is the way a [Series] is drawn.
type Style int

// The styles of a series. In Steps and Area each Y holds until the next X; an
// X beyond the last Y ends the last step.
const (
	Line       Style = iota
	MarkedLine       // a line with markers, while they have room
	Points           // markers alone
	Steps
	Area // steps, filled down to zero
)

// Dash is the pattern of a line.
type Dash int

// The patterns of a line.
const (
	Solid Dash = iota
	Dashed
	Dotted
)

// Colour picks the colour and the marker of a [Series]. Zero takes them from
// its place in the chart; n > 0 takes those of the n-th place, which lets
// several series or charts share them.
type Colour int

// Grey is the colour of a series that is there for context.
const Grey Colour = -1

// pen is the look of a series.
type pen struct {
	colour color.NRGBA
	shape  shape
	dashes []vg.Length
}

const fillOpacity = 0.22

func (p pen) line() draw.LineStyle {
	return draw.LineStyle{Color: p.colour, Width: lineWidth, Dashes: p.dashes}
}

func (p pen) drawSample(c draw.Canvas, style Style) {
	if style == Area {
		fillPath(c, translucent(p.colour, 2*fillOpacity), swatch(c).Path())
		return
	}
	if style != Points {
		c.StrokeLine2(p.line(), c.Min.X, c.Center().Y, c.Max.X, c.Center().Y)
	}
	if style == Points || style == MarkedLine {
		fillPath(c, p.colour, p.shape.outline(c.Center(), markerRadius))
	}
}

// trace is a series in the coordinates of its axes.
type trace struct {
	pen
	style                  Style
	x, y, low, high, shade []float64
}

func (s Series) trace(x, y Axis, p pen) trace {
	on := func(a Axis, values []float64) []float64 {
		if !a.Log {
			return values
		}
		coordinates := make([]float64, len(values))
		for i, v := range values {
			coordinates[i] = a.coordinate(v)
		}
		return coordinates
	}
	return trace{p, s.Style, on(x, s.X), on(y, s.Y), on(y, s.Low), on(y, s.High), s.Shade}
}

// runs returns the unbroken stretches of the line through values, which
// breaks also where others has a hole.
func (t trace) runs(f frame, values, others []float64) [][]vg.Point {
	var runs [][]vg.Point
	var run []vg.Point
	for i := range len(t.x) + 1 {
		if x, y := at(t.x, i), at(values, i); finite(x) && finite(y) && finite(at(others, i)) {
			run = append(run, f.point(x, y))
			if next := at(t.x, i+1); (t.style == Steps || t.style == Area) && finite(next) {
				run = append(run, f.point(next, y))
			}
		} else if len(run) > 0 {
			runs, run = append(runs, thin(run)), nil
		}
	}
	return runs
}

// thin keeps, of consecutive points within a hair of each other across the
// page, only the lowest and the highest.
func thin(run []vg.Point) []vg.Point {
	const hair, few = 0.75, 1000
	if len(run) <= few {
		return run
	}
	var kept []vg.Point
	for i := 0; i < len(run); {
		first, low, high := i, i, i
		for ; i < len(run) && math.Abs(float64(run[i].X-run[first].X)) < hair; i++ {
			if run[i].Y < run[low].Y {
				low = i
			}
			if run[i].Y >= run[high].Y {
				high = i
			}
		}
		kept = append(kept, run[min(low, high)], run[max(low, high)])
	}
	return slices.Compact(append(kept, run[len(run)-1]))
}

func polyline(points []vg.Point) vg.Path {
	p := make(vg.Path, 0, len(points))
	p.Move(points[0])
	for _, pt := range points[1:] {
		p.Line(pt)
	}
	return p
}

// drawFill draws what lies behind all lines: the band, or the area.
func (t trace) drawFill(f frame) {
	if t.style == Points {
		return
	}
	opacity := fillOpacity
	if t.style == Area {
		opacity *= 2
	}
	lows := t.runs(f, t.low, t.high)
	for i, high := range t.runs(f, t.high, t.low) {
		if len(high) == 1 {
			strokePath(f.Canvas, stroke(t.colour, 2*hairline), whisker(lows[i][0], high[0]))
			continue
		}
		slices.Reverse(high)
		fillPath(f.Canvas, translucent(t.colour, opacity), polyline(append(lows[i], high...)))
	}
	if t.style == Area {
		floor := max(f.point(0, 0).Y, f.Min.Y)
		for _, run := range t.runs(f, t.y, t.y) {
			run = append(run, vg.Point{X: run[len(run)-1].X, Y: floor}, vg.Point{X: run[0].X, Y: floor})
			fillPath(f.Canvas, translucent(t.colour, opacity), polyline(run))
		}
	}
}

// whisker returns the line from a to b, level or upright, with a cap on each end.
func whisker(a, b vg.Point) vg.Path {
	across := vg.Point{X: 2}
	if a.X != b.X {
		across = vg.Point{Y: 2}
	}
	return slices.Concat(polyline([]vg.Point{a, b}),
		polyline([]vg.Point{a.Sub(across), a.Add(across)}), polyline([]vg.Point{b.Sub(across), b.Add(across)}))
}

// draw draws the line and the markers, and returns points that trace them.
func (t trace) draw(f frame, shades colourScale) []vg.Point {
	switch t.style {
	case Area:
		return nil
	case Points:
		return t.drawPoints(f, shades)
	}
	marked := t.style == MarkedLine && vg.Length(len(t.x))*3*markerRadius < f.Size().X
	var drawn []vg.Point
	var line, markers vg.Path
	for _, run := range t.runs(f, t.y, t.y) {
		if marked || len(run) == 1 { // a lone point has no line to show it
			for _, p := range run {
				markers = append(markers, t.shape.outline(p, markerRadius)...)
			}
		}
		if len(run) > 1 {
			line = append(line, polyline(run)...)
		}
		drawn = append(drawn, along(run)...)
	}
	style := t.line()
	if vg.Length(len(drawn))*alongStep > 10*f.Size().X { // a dense line would clot
		style.Width = lineWidth / 2
	}
	strokePath(f.Canvas, style, line)
	fillPath(f.Canvas, t.colour, markers)
	return drawn
}

const alongStep = 4

// along returns points at most alongStep apart on the line through run.
func along(run []vg.Point) []vg.Point {
	points := []vg.Point{run[0]}
	for i, p := range run[1:] {
		step := p.Sub(run[i])
		n := 1 + int(math.Hypot(float64(step.X), float64(step.Y))/alongStep)
		for k := 1; k <= n; k++ {
			points = append(points, run[i].Add(step.Scale(vg.Length(k)/vg.Length(n))))
		}
	}
	return points
}
