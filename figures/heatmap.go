package figures

import (
	"cmp"
	"image/color"
	"io"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// HeatMap colours a grid of cells by value, beside a colour bar. The cells are
// equal in size however the axes' values are spaced, and show their values
// while these fit. A hole is white and crossed out.
type HeatMap struct {
	Title string
	X, Y  Dimension
	// Values is indexed by row, then column; row 0 is at the foot.
	Values [][]float64
	Label  string // of the colour bar, with the unit

	// Diverging colours values red below zero and blue above.
	Diverging bool

	// Best lists the cells to outline; BestLabel, by default "Best", names
	// them in the legend.
	Best      []Cell
	BestLabel string
	// RuledOut lists the cells to hatch; RuledOutLabel, such as "Over budget",
	// names them in the legend.
	RuledOut      []Cell
	RuledOutLabel string
}

// Dimension is an axis of a [HeatMap], with a column or a row for each of its
// Names or, if it has none, each of its Values.
type Dimension struct {
	Label  string
	Values []float64
	Names  []string
}

// Cell is a place in a [HeatMap].
type Cell struct{ Column, Row int }

func (d Dimension) len() int { return cmp.Or(len(d.Names), len(d.Values)) }

func (d Dimension) fit(r room) ruler {
	fitted := ruler{span: span{0, 1, true}}
	switch {
	case len(d.Names) > 0:
		fitted = categoryRuler(d.Names, r)
	case len(d.Values) > 0:
		fitted = valueRuler(d.Values, r)
	}
	fitted.label = d.Label
	return fitted
}

// Render implements [Figure].
func (h HeatMap) Render(w io.Writer, format, note string) error { return render(w, format, note, h) }

func (h HeatMap) size() (width, height vg.Length) {
	return pageWidth, min(max(100+18*vg.Length(h.Y.len()), pageHeight), 420)
}

func (h HeatMap) value(column, row int) float64 {
	if row < 0 || row >= min(len(h.Values), h.Y.len()) || column >= h.X.len() {
		return math.NaN()
	}
	return at(h.Values[row], column)
}

// survey returns the scale that spans the values, and the cells without one.
func (h HeatMap) survey() (scale colourScale, holes []Cell) {
	scale.diverging = h.Diverging
	for row := range h.Y.len() {
		for column := range h.X.len() {
			v := h.value(column, row)
			scale.values.add(v)
			if !finite(v) {
				holes = append(holes, Cell{column, row})
			}
		}
	}
	return scale, holes
}

func (h HeatMap) draw(c draw.Canvas) {
	scale, holes := h.survey()
	c = drawLegend(drawTitle(c, h.Title), h.legend(len(holes) > 0))
	c.Max.X -= max(scale.barRoom(h.Label, c.Size().Y-30)-barGap, 0)
	f := newFrame(c, h.X.fit, h.Y.fit)
	h.fill(f, scale)
	f.drawAxes()
	if h.X.len() == 0 || h.Y.len() == 0 {
		f.sayEmpty()
		return
	}
	if len(holes) <= maxShapes {
		var crosses vg.Path
		for _, hole := range holes {
			crosses = append(crosses, cross(f.cell(hole))...)
		}
		strokePath(f.Canvas, stroke(muted, hairline), crosses)
	}
	h.drawRuledOut(f)
	h.drawValues(f, scale)
	for _, best := range h.Best {
		if finite(h.value(best.Column, best.Row)) {
			outlineBest(f.Canvas, f.cell(best))
		}
	}
	scale.drawBar(f.Canvas, h.Label)
}

func (h HeatMap) legend(holes bool) []legendEntry {
	var entries []legendEntry
	if len(h.Best) > 0 {
		entries = append(entries, legendEntry{cmp.Or(h.BestLabel, "Best"), func(c draw.Canvas) { outlineBest(c, swatch(c)) }})
	}
	boxed := func(name string, pattern func(vg.Rectangle) vg.Path) {
		entries = append(entries, legendEntry{name, func(c draw.Canvas) {
			strokePath(c, stroke(faintInk, hairline), append(swatch(c).Path(), pattern(swatch(c))...))
		}})
	}
	if len(h.RuledOut) > 0 {
		boxed(cmp.Or(h.RuledOutLabel, "Ruled out"), hatch)
	}
	if holes {
		boxed("No result", cross)
	}
	return entries
}

func (f frame) cell(c Cell) vg.Rectangle {
	x, y := float64(c.Column), float64(c.Row)
	return vg.Rectangle{Min: f.point(x-0.5, y-0.5), Max: f.point(x+0.5, y+0.5)}
}

func (h HeatMap) fill(f frame, scale colourScale) {
	colour := func(column, row int) color.NRGBA { return scale.colour(h.value(column, row)) }
	if h.X.len()*h.Y.len() > maxShapes {
		f.drawCells(h.X.len(), h.Y.len(), colour)
		return
	}
	for row := range h.Y.len() {
		for column := range h.X.len() {
			// Each cell reaches under its neighbours, or a seam would show.
			r := f.cell(Cell{column, row})
			r.Max = vg.Point{X: min(r.Max.X+1, f.Max.X), Y: min(r.Max.Y+1, f.Max.Y)}
			fillPath(f.Canvas, colour(column, row), r.Path())
		}
	}
}

// drawRuledOut hatches the cells, taking neighbours in a row together.
func (h HeatMap) drawRuledOut(f frame) {
	out := make(map[Cell]bool, len(h.RuledOut))
	for _, c := range h.RuledOut {
		out[c] = true
	}
	var lines vg.Path
	for row := range h.Y.len() {
		for column := 0; column < h.X.len(); column++ {
			if !out[Cell{column, row}] {
				continue
			}
			r := f.cell(Cell{column, row})
			for column+1 < h.X.len() && out[Cell{column + 1, row}] {
				column++
			}
			r.Max = f.cell(Cell{column, row}).Max
			lines = append(lines, hatch(r)...)
		}
	}
	// One of the two tones shows on any colour.
	strokePath(f.Canvas, stroke(translucent(paper, 0.55), 3*hairline), lines)
	strokePath(f.Canvas, stroke(faintInk, hairline), lines)
}

// drawValues writes each cell's value, in the largest print that fits all.
func (h HeatMap) drawValues(f frame, scale colourScale) {
	const smallest vg.Length = 5.5
	room := f.cell(Cell{}).Size()
	fitting := func(decimals int) vg.Length {
		widest := max(lettering(1, ink).Width(formatNumber(scale.values.min, decimals)),
			lettering(1, ink).Width(formatNumber(scale.values.max, decimals)))
		return min(tickSize, (room.X-4)/widest, (room.Y-2)/lineHeight)
	}
	decimals := scale.values.decimals()
	if decimals == 0 && fitting(1) == tickSize {
		decimals = 1
	}
	size := fitting(decimals)
	if size < smallest {
		return
	}
	ruledOut := len(h.RuledOut) > 0
	for row := range h.Y.len() {
		for column := range h.X.len() {
			v := h.value(column, row)
			if !finite(v) {
				continue
			}
			centre, label := f.point(float64(column), float64(row)), formatNumber(v, decimals)
			style := lettering(size, inkOn(scale.colour(v)))
			if ruledOut { // clear the hatching from behind the digits
				fillPath(f.Canvas, scale.colour(v), style.Rectangle(label).Add(centre).Path())
			}
			f.FillText(style, centre, label)
		}
	}
}

// outlineBest frames a cell in a way that shows on any colour and, by framing
// its neighbours too if need be, at any size.
func outlineBest(c draw.Canvas, r vg.Rectangle) {
	const least vg.Length = 7
	grow := vg.Point{X: max(least-r.Size().X, 0) / 2, Y: max(least-r.Size().Y, 0) / 2}
	p := vg.Rectangle{Min: r.Min.Sub(grow), Max: r.Max.Add(grow)}.Path()
	strokePath(c, stroke(paper, 3), p)
	strokePath(c, stroke(ink, 1.5), p)
}

func cross(r vg.Rectangle) vg.Path {
	return append(polyline([]vg.Point{r.Min, r.Max}),
		polyline([]vg.Point{{X: r.Min.X, Y: r.Max.Y}, {X: r.Max.X, Y: r.Min.Y}})...)
}

// hatch returns diagonal lines across r that join up with those of its neighbours.
func hatch(r vg.Rectangle) vg.Path {
	const pitch = 6
	var p vg.Path
	// Each line is x = y + offset.
	for offset := pitch * vg.Length(math.Ceil(float64(r.Min.X-r.Max.Y)/pitch)); offset < r.Max.X-r.Min.Y; offset += pitch {
		from, to := max(r.Min.Y, r.Min.X-offset), min(r.Max.Y, r.Max.X-offset)
		p.Move(vg.Point{X: from + offset, Y: from})
		p.Line(vg.Point{X: to + offset, Y: to})
	}
	return p
}
