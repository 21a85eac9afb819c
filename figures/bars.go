package figures

import (
	"image/color"
	"io"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Bars draws a group of bars for each category, one bar from each series.
type Bars struct {
	Title         string
	Label         string // of the values, with the unit
	CategoryLabel string
	Categories    []string
	Series        []BarSeries
	// Horizontal lays the bars on their sides, the first category at the top,
	// which suits long names.
	Horizontal bool
}

// BarSeries holds a value for each category of [Bars].
type BarSeries struct {
	Name   string // in the legend, unless empty
	Values []float64
	// Low and High, if given, are the ends of a whisker on each bar.
	Low, High []float64
}

// Render implements [Figure].
func (b Bars) Render(w io.Writer, format, note string) error { return render(w, format, note, b) }

func (b Bars) size() (width, height vg.Length) {
	if !b.Horizontal {
		return pageWidth, pageHeight
	}
	return pageWidth, rowsHeight(len(b.Categories), max(22, 8+9*vg.Length(len(b.Series))))
}

// rowsHeight returns the height of a figure with a row for each category.
func rowsHeight(rows int, each vg.Length) vg.Length {
	return min(85+each*vg.Length(max(rows, 2)), 720)
}

func (b Bars) draw(c draw.Canvas) {
	var legend []legendEntry
	var values span
	for i, s := range b.Series {
		if s.Name != "" {
			legend = append(legend, swatchEntry(s.Name, barColour(i, len(b.Series))))
		}
		values.add(slices.Concat(s.Values, s.Low, s.High)...)
	}
	f := newBarFrame(drawLegend(drawTitle(c, b.Title), legend),
		Axis{Label: b.CategoryLabel, Categories: b.Categories}, Axis{Label: b.Label, Zero: true}, values, b.Horizontal)
	defer f.drawAxes()
	if !values.known {
		f.sayEmpty()
		return
	}
	width := min(0.8/float64(len(b.Series)), 0.15*float64(len(b.Categories)+1))
	for i, s := range b.Series {
		var bars, whiskers vg.Path
		for k := range b.Categories {
			place := float64(k) + width*(float64(i)-float64(len(b.Series)-1)/2)
			if v := at(s.Values, k); finite(v) {
				bars = append(bars, f.bar(place, 0.92*width, 0, v)...)
			}
			if low, high := at(s.Low, k), at(s.High, k); finite(low) && finite(high) && low != high {
				whiskers = append(whiskers, whisker(f.place(place, low), f.place(place, high))...)
			}
		}
		fillPath(f.Canvas, barColour(i, len(b.Series)), bars)
		strokePath(f.Canvas, stroke(ink, 1.5*hairline), whiskers)
	}
	f.rule(stroke(ink, hairline), 0, b.Horizontal)
}

// barFrame is a frame with categories along one axis and values along the other.
type barFrame struct {
	frame
	categories int
	horizontal bool
}

func newBarFrame(c draw.Canvas, category, value Axis, values span, horizontal bool) barFrame {
	if horizontal {
		category.Categories = slices.Clone(category.Categories)
		slices.Reverse(category.Categories)
	}
	fitX := func(r room) ruler { return category.fit(span{}, r) }
	fitY := func(r room) ruler { return value.fit(values, r) }
	if horizontal {
		fitX, fitY = fitY, fitX
	}
	return barFrame{newFrame(c, fitX, fitY), len(category.Categories), horizontal}
}

func (f barFrame) place(category, value float64) vg.Point {
	if f.horizontal {
		return f.point(value, float64(f.categories-1)-category)
	}
	return f.point(category, value)
}

// bar returns the outline of a bar; its width is a share of a category's.
func (f barFrame) bar(category, width, from, to float64) vg.Path {
	a, b := f.place(category-width/2, from), f.place(category+width/2, to)
	return box(a.X, a.Y, b.X, b.Y).Path()
}

// barColour takes colours from the palette while it lasts, since bars have no
// dashes or markers to tell a repeated colour by.
func barColour(i, series int) color.NRGBA {
	if series < len(palette) {
		return seriesColour(i)
	}
	return viridis.at(float64(i) / float64(series-1))
}
