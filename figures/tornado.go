package figures

import (
	"cmp"
	"io"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Tornado shows how far a result moves from its base as each assumption goes
// low and high, the widest swing at the top.
type Tornado struct {
	Title  string
	Label  string // of the result, with the unit
	Base   float64
	Swings []Swing
	// LowName and HighName, by default "Low" and "High", name the two cases in
	// the legend, as in "20% lower".
	LowName, HighName string
}

// Swing holds the result with one assumption low and with it high. Either may
// be the greater.
type Swing struct {
	Name      string
	Low, High float64
}

// Render implements [Figure].
func (t Tornado) Render(w io.Writer, format, note string) error { return render(w, format, note, t) }

func (t Tornado) size() (width, height vg.Length) { return pageWidth, rowsHeight(len(t.Swings), 22) }

func (t Tornado) reach(s Swing) float64 {
	var results span
	results.add(t.Base, s.Low, s.High)
	return results.max - results.min
}

func (t Tornado) draw(c draw.Canvas) {
	swings := slices.Clone(t.Swings)
	slices.SortStableFunc(swings, func(a, b Swing) int { return cmp.Compare(t.reach(b), t.reach(a)) })
	var names []string
	var results span
	results.add(t.Base)
	for _, s := range swings {
		names = append(names, s.Name)
		results.add(s.Low, s.High)
	}
	legend := []legendEntry{
		swatchEntry(cmp.Or(t.LowName, "Low"), seriesColour(0)),
		swatchEntry(cmp.Or(t.HighName, "High"), seriesColour(1)),
	}
	if finite(t.Base) {
		legend = append(legend, legendEntry{name: "Base: " + formatNumber(t.Base, results.decimals())})
	}
	f := newBarFrame(drawLegend(drawTitle(c, t.Title), legend), Axis{Categories: names}, Axis{Label: t.Label}, results, true)
	defer f.drawAxes()
	if !finite(t.Base) || len(swings) == 0 {
		f.sayEmpty()
		return
	}
	for row, s := range swings {
		// Cases on the same side of the base share the row, or one would hide the other.
		width, shift := 0.7, 0.0
		if (s.Low-t.Base)*(s.High-t.Base) > 0 {
			width, shift = 0.35, 0.35
		}
		for i, result := range []float64{s.Low, s.High} {
			if finite(result) {
				fillPath(f.Canvas, seriesColour(i), f.bar(float64(row)+shift*(float64(i)-0.5), width, t.Base, result))
			}
		}
	}
	f.rule(stroke(ink, 1.5*hairline), t.Base, true)
}
