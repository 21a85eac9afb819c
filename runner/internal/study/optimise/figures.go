package optimise

import (
	"fmt"
	"math"
	"slices"

	"cdasweep/figures"
	"cdasweep/internal/label"
	"cdasweep/internal/search"
	"cdasweep/sweep"
)

const (
	wholeColour, screenColour figures.Colour = 1, 2

	panelsAPage = 6
	// maxCategories is the most names that a slice shows.
	maxCategories = 15
)

func (f *findings) figures() []sweep.Figure {
	if f.Centre == nil {
		return nil
	}
	var charts []figures.Figure
	for i, a := range f.axes {
		if a.Len > 1 {
			charts = append(charts, f.slice(i))
		}
	}
	caption := "Each axis alone, with the others as at the best point."
	if f.Centre != f.Best {
		caption = fmt.Sprintf("Each axis alone, with the others as at %s, which is all but equal to the best point.", f.describe(f.Centre.Point))
	}
	var all []sweep.Figure
	for page := range slices.Chunk(charts, panelsAPage) {
		title := f.words.During(f.aim.Metric, "Slices through the best point: "+f.aim.Phrase())
		all = append(all, sweep.Figure{Name: "slices", Caption: caption, Drawing: figures.Panels{Title: title, Columns: min(len(page), 2), Figures: page}})
	}
	return append(all, f.convergence())
}

// height returns a trial's value of the objective. Turning a cost back is the same as turning a value into one.
func (f *findings) height(t *search.Trial) float64 { return f.aim.Cost(t.Cost) }

func (f *findings) stageName(screened bool) string {
	switch {
	case screened:
		return "Estimated from " + label.Count(f.screenDays, "representative day")
	case f.screenDays > 0:
		return "Over the whole period"
	}
	return "Simulated"
}

// convergence draws the best feasible value so far, in each stage, against the points tried.
func (f *findings) convergence() sweep.Figure {
	chart := figures.Chart{
		Title: f.words.During(f.aim.Metric, "Convergence: the best value so far of "+f.aim.Phrase()),
		X:     figures.Axis{Label: "Points tried", Integer: true, Zero: true}, Y: figures.Axis{Label: f.aim.Title()},
	}
	for _, screened := range []bool{true, false} {
		series := figures.Series{Name: f.stageName(screened), Style: figures.Steps, Colour: wholeColour}
		if screened {
			series.Colour, series.Dash = screenColour, figures.Dashed
		}
		best := math.Inf(1)
		for i, t := range f.tried {
			if t.screened == screened && t.Verdict == search.Feasible {
				best = min(best, t.Cost)
				series.X, series.Y = append(series.X, float64(i+1)), append(series.Y, f.aim.Cost(best))
			}
		}
		if series.X != nil {
			series.X = append(series.X, series.X[len(series.X)-1]+1) // ends the last step
			chart.Series = append(chart.Series, series)
		}
	}
	chart.Marks = []figures.Mark{{X: float64(slices.Index(f.tried, f.ranked[0]) + 1), Y: f.height(f.Best), Label: f.words.Value(f.aim.Metric, f.height(f.Best)), Best: true}}
	return sweep.Figure{Name: "convergence", Caption: "The best value that keeps to the limits, after each point tried.", Drawing: chart}
}

// slice draws the trials along one axis through the centre.
func (f *findings) slice(i int) figures.Chart {
	a := f.axes[i]
	lines := [2][]*search.Trial{search.Line(f.Screened, f.Centre.Point, i), search.Line(f.Trials, f.Centre.Point, i)}
	chart := figures.Chart{X: figures.Axis{Label: f.quantity(i).Title()}, Y: figures.Axis{Label: f.aim.Title()}}
	estimated := figures.Series{Name: f.stageName(true), Colour: screenColour, Dash: figures.Dashed}
	simulated := figures.Series{Name: f.stageName(false), Colour: wholeColour, Style: figures.MarkedLine}
	ruledOut := figures.Series{Name: "Ruled out", Colour: figures.Grey, Style: figures.Points}
	position := a.number
	if f.screenDays > 0 || a.Kind == search.Unordered {
		simulated.Style = figures.Points
	}
	if a.Kind == search.Unordered {
		estimated.Style = figures.Points
		position = f.categories(&chart.X, i, slices.Concat(lines[:]...))
	}
	for stage, series := range []*figures.Series{&estimated, &simulated} {
		for _, t := range lines[stage] {
			x, y := position(t.Point[i]), f.height(t)
			if t.Verdict != search.Feasible {
				ruledOut.X, ruledOut.Y, y = append(ruledOut.X, x), append(ruledOut.Y, y), math.NaN()
			}
			series.X, series.Y = append(series.X, x), append(series.Y, y)
		}
	}
	if f.screenDays > 0 {
		chart.Series = append(chart.Series, estimated)
	}
	// Every slice has the same series, so that the panels share one legend.
	if chart.Series = append(chart.Series, simulated); slices.ContainsFunc(f.tried, func(t *trial) bool { return t.Verdict == search.BreaksLimits || t.Verdict == search.Unsolved }) {
		chart.Series = append(chart.Series, ruledOut)
	}
	chart.Rules = []figures.Rule{{Name: label.Percent(search.NearShare) + " from the best", Value: f.aim.Cost(f.Best.Cost + search.NearShare*math.Abs(f.Best.Cost))}}
	chart.Marks = []figures.Mark{{X: position(f.Centre.Point[i]), Y: f.height(f.Centre), Label: f.amount(i, f.Centre.Point[i]), Best: true}}
	return chart
}

// categories puts the best few names of an unordered axis on a chart's axis, the
// centre's first. It returns where each value stands, which is NaN for the rest.
func (f *findings) categories(x *figures.Axis, i int, line []*search.Trial) func(index int) float64 {
	slices.SortStableFunc(line, func(a, b *search.Trial) int { return search.Compare(a.Standing, b.Standing) })
	shown := []int{f.Centre.Point[i]}
	for _, t := range line {
		if len(shown) < maxCategories && !slices.Contains(shown, t.Point[i]) {
			shown = append(shown, t.Point[i])
		}
	}
	for _, index := range shown {
		x.Categories = append(x.Categories, f.amount(i, index))
	}
	if len(shown) < f.axes[i].Len {
		x.Label += fmt.Sprintf(", the best %d of %s", len(shown), label.Int(f.axes[i].Len))
	}
	return func(index int) float64 {
		if at := slices.Index(shown, index); at >= 0 {
			return float64(at)
		}
		return math.NaN()
	}
}
