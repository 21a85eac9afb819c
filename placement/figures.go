package placement

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cdasweep/figures"
	"cdasweep/internal/label"
	"cdasweep/internal/metric"
	"cdasweep/internal/search"
	"cdasweep/sweep"
)

const (
	startColour figures.Colour = 2
	bestColour  figures.Colour = 1
	// maxNamedPaths is how many descents get a colour each.
	maxNamedPaths = 7
)

func (s *findings) figures() []sweep.Figure {
	if s.leader.Verdict >= search.NoResult {
		return nil
	}
	all := []sweep.Figure{s.siteMap(), s.cumulative("losses", derLosses)}
	if m, _ := metric.Find(s.objective.Metric); m.Name != derLosses && m.Fold == metric.Sum && !m.Lifetime && !m.DailyOnly {
		all = append(all, s.cumulative("objective", s.objective.Metric))
	}
	all = append(all, s.voltageProfile())
	for _, j := range s.movers {
		all = append(all, s.movesMap(j))
	}
	all = append(all, s.convergence(), s.ranking())
	return slices.DeleteFunc(all, func(f sweep.Figure) bool { return f.Drawing == nil })
}

// leaderName is what the figures call the leading placement.
func (s *findings) leaderName() string {
	if s.leader.Verdict == search.Feasible {
		return "best"
	}
	return "closest to feasible"
}

// eachDetail visits the start and the leader, where their hourly results exist.
func (s *findings) eachDetail(visit func(row *sweep.Row, style figures.Series)) {
	styles := []figures.Series{
		{Name: "At the start", Colour: startColour, Dash: figures.Dashed},
		{Name: "At the " + s.leaderName(), Colour: bestColour},
	}
	for i, row := range s.detail {
		if row != nil {
			visit(row, styles[i])
		}
	}
}

// cumulative is the paper's Fig. 8 for any hourly metric.
func (s *findings) cumulative(name, metric string) sweep.Figure {
	sp, quantity := s.scenario.Spec(), s.words.Metric(metric)
	chart := figures.Chart{Title: "Cumulative " + quantity.Name, Y: figures.Axis{Label: quantity.Title(), Zero: true}}
	s.eachDetail(func(row *sweep.Row, series figures.Series) {
		hourly := row.Detail.Get(metric)
		series.Y = make([]float64, len(hourly)+1)
		floats.CumSum(series.Y[1:], hourly)
		series.X = floats.Span(make([]float64, len(series.Y)), 0, float64(len(hourly)))
		if total := series.Y[len(hourly)]; !math.IsNaN(total) {
			series.Name += ": " + s.words.Value(metric, total)
		}
		chart.Series, chart.X = append(chart.Series, series), figures.Axis{Start: row.Hours[0]}
	})
	if chart.Series == nil {
		return sweep.Figure{}
	}
	caption := fmt.Sprintf("%s, summed hour by hour, at the start and at the %s", chart.Y.Label, s.leaderName())
	if sp.Period.Sampled() {
		chart.X = figures.Axis{Label: "Hours of the representative days, not scaled up (h)"}
	}
	return sweep.Figure{Name: name, Caption: caption + s.firstReplicate() + ".", Drawing: chart}
}

// during ends text about the objective with the period that it covers, if it is a total.
func (s *findings) during(text string) string { return s.words.During(s.objective.Metric, text) }

// caveat follows any text that shows totals scaled up from representative days.
func (s *findings) caveat() string {
	if sampling := s.words.Sampling(); sampling != "" {
		return " (" + sampling + ")"
	}
	return ""
}

func (s *findings) firstReplicate() string {
	if s.scenario.Spec().Replicates > 1 {
		return ", in the first replicate"
	}
	return ""
}

// voltageProfile draws each bus's extreme voltages along the feeder's branches.
func (s *findings) voltageProfile() sweep.Figure {
	f := &s.scenario.Spec().Feeder
	panel := func(title string, limit *float64, metric string) figures.Chart {
		chart := figures.Chart{Title: title, X: figures.Axis{Label: "Resistance from the source (Ω)"}, Y: figures.Axis{Label: "Voltage (pu)"}}
		s.eachDetail(func(row *sweep.Row, series figures.Series) {
			if pu := byBus(row, metric); pu != nil {
				series.X, series.Y = s.alongBranches(s.feeder.Resistances(0, nil)), s.alongBranches(pu)
				chart.Series = append(chart.Series, series)
			}
		})
		if limit != nil {
			chart.Rules = []figures.Rule{{Name: "Limit", Value: *limit}}
		}
		return chart
	}
	low := panel("Lowest voltage at each bus", f.MinVoltagePU, minVoltage)
	high := panel("Highest voltage at each bus", f.MaxVoltagePU, maxVoltage)
	if low.Series == nil {
		return sweep.Figure{}
	}
	return sweep.Figure{
		Name:    "voltage",
		Caption: "The voltage profile before and after: each bus's extremes over the solved hours, along the feeder's branches" + s.firstReplicate() + ".",
		Drawing: figures.Panels{Figures: []figures.Figure{low, high}},
	}
}

// alongBranches lists the buses' values so that a line through them follows the feeder, with holes between branches.
func (s *findings) alongBranches(byBus []float64) []float64 {
	values := []float64{byBus[0]}
	for bus := 1; bus < len(byBus); bus++ {
		if parent := s.feeder.Parent(bus); parent != bus-1 {
			values = append(values, math.NaN(), byBus[parent])
		}
		values = append(values, byBus[bus])
	}
	return values
}

func (s *findings) convergence() sweep.Figure {
	if s.paths == nil {
		return sweep.Figure{}
	}
	chart := figures.Chart{
		Title: "Convergence of the descent" + s.caveat(),
		X:     figures.Axis{Label: "Turn (one provider's move, or a swap)", Integer: true}, Y: figures.Axis{Label: s.objective.Title()},
	}
	ruledOut := figures.Series{Name: "Ruled out", Style: figures.Points, Colour: figures.Grey}
	for i, p := range s.paths {
		series := figures.Series{Style: figures.MarkedLine}
		switch {
		case len(s.paths) == 1:
		case i == 0:
			series.Name = "From the providers' own buses"
		case len(s.paths) <= maxNamedPaths:
			series.Name = fmt.Sprint("Start ", i+1)
		default:
			series.Style, series.Colour = figures.Line, 6
			if i == 1 {
				series.Name = "From random buses"
			}
		}
		for n, step := range p {
			x, y := float64(n), s.objective.Of(step.row)
			series.X, series.Y = append(series.X, x), append(series.Y, y)
			if step.Verdict != search.Feasible {
				ruledOut.X, ruledOut.Y = append(ruledOut.X, x), append(ruledOut.Y, y)
			} else if step.trial == s.leader && chart.Marks == nil {
				chart.Marks = []figures.Mark{{X: x, Y: y, Label: s.value(y), Best: true}}
			}
		}
		chart.Series = append(chart.Series, series)
	}
	if ruledOut.X != nil {
		chart.Series = append(chart.Series, ruledOut)
	}
	return sweep.Figure{Name: "convergence", Caption: fmt.Sprintf("%s after each turn of %s.", s.during(chart.Y.Label), label.Count(len(s.paths), "descent")), Drawing: chart}
}

// ranking shows how much of the whole space is nearly as good as the best.
func (s *findings) ranking() sweep.Figure {
	if s.Method != exhaustive || len(s.ranked) == 0 {
		return sweep.Figure{}
	}
	chart := figures.Chart{
		Title: "Every feasible placement, best first" + s.caveat(),
		X:     figures.Axis{Label: "Rank", Log: len(s.ranked) > 100, Integer: true}, Y: figures.Axis{Label: s.objective.Title()},
	}
	series := figures.Series{Style: figures.MarkedLine}
	for i, t := range s.ranked {
		x, y := float64(i+1), s.objective.Of(t.row)
		series.X, series.Y = append(series.X, x), append(series.Y, y)
		if i == 0 {
			chart.Marks = append(chart.Marks, figures.Mark{X: x, Y: y, Label: s.value(y), Best: true})
		} else if slices.Equal(t.placement, s.start) {
			chart.Marks = append(chart.Marks, figures.Mark{X: x, Y: y, Label: "Start"})
		}
	}
	chart.Series = []figures.Series{series}
	return sweep.Figure{Name: "ranking", Caption: fmt.Sprintf("%s against rank.", s.during(chart.Y.Label)), Drawing: chart}
}
