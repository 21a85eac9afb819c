package pricing

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cdasweep/figures"
	"cdasweep/internal/label"
	"cdasweep/sweep"
)

// maxCurves is the most means that get a revenue curve.
const maxCurves = 8

func (o outcome) figures() []sweep.Figure {
	var all []sweep.Figure
	for d := range o.distributions {
		all = append(all, o.revenueFigure(d))
	}
	switch {
	case o.paired():
		all = append(all, o.pairsFigure())
	case len(o.communities) > 1:
		all = append(all, o.doubtFigure())
	}
	return all
}

// dimension returns the axis in per cent.
func (a priceAxis) dimension() figures.Dimension {
	name := label.Quantity{Name: a.resource + " price", Unit: "% of the grid's"}
	return figures.Dimension{Label: name.Title(), Values: floats.ScaleTo(make([]float64, len(a.ratios)), 100, a.ratios)}
}

func (o outcome) revenueLabel() string { return o.words.Metric("revenue").Title() }

func (o outcome) title() string {
	return fmt.Sprintf("%s: revenue %s", o.provider.Name, o.words.Period())
}

// leadRevenue returns a community's revenue at each step of the lead axis,
// with the other price at its best.
func (o outcome) leadRevenue(c int) (means, lows, highs []float64) {
	for step := range slices.Chunk(o.revenue[c], o.others()) {
		best := step[max(greatest(len(step), func(i int) float64 { return step[i].Mean }), 0)]
		means, lows, highs = append(means, best.Mean), append(lows, best.Low), append(highs, best.High)
	}
	return means, lows, highs
}

// others is the number of prices at each step of the lead axis.
func (s *study) others() int { return s.prices() / len(s.lead().ratios) }

// revenueFigure is the paper's Fig. 7 for one distribution, beside its curves.
func (o outcome) revenueFigure(distribution int) sweep.Figure {
	prices, weight := o.lead().dimension(), o.words.Key("consumers.ei_weight.mean").Title()
	heat := figures.HeatMap{
		X: figures.Dimension{Label: weight}, Y: prices, Label: o.revenueLabel(),
		Values: make([][]float64, len(prices.Values)), BestLabel: "Best price for the community",
	}
	curves := figures.Chart{X: figures.Axis{Label: prices.Label}, Y: figures.Axis{Label: o.revenueLabel()}, LegendTitle: weight, Ordered: true}
	columns := len(o.communities) / o.distributions
	drawn := spaced(columns, maxCurves)
	for column := range columns {
		c := column*o.distributions + distribution
		mean, name := o.communities[c].mean, label.Number(o.communities[c].mean)
		if math.IsNaN(mean) {
			name, heat.X.Names = "", []string{"The scenario's own"}
		}
		heat.X.Values = append(heat.X.Values, mean)
		revenue, low, high := o.leadRevenue(c)
		for row, v := range revenue {
			heat.Values[row] = append(heat.Values[row], v)
			if math.IsNaN(v) && o.row(row*o.others(), c).RuledOut() != "" {
				heat.RuledOut, heat.RuledOutLabel = append(heat.RuledOut, figures.Cell{Column: column, Row: row}), "The feeder cannot carry it"
			}
		}
		if o.best[c] != none {
			heat.Best = append(heat.Best, figures.Cell{Column: column, Row: o.best[c] / o.others()})
		}
		if slices.Contains(drawn, column) {
			curves.Series = append(curves.Series, figures.Series{Name: name, X: prices.Values, Y: revenue, Low: low, High: high, Style: figures.MarkedLine})
		}
	}

	name, title, caption := "revenue", o.title(), "Revenue at each price and mean EI weight."
	if d := o.communities[distribution].distribution; d != "" {
		name, title = name+"-"+d, title+", "+d+" weights"
	}
	if o.paired() {
		title += ", at the best storage price"
	}
	if o.replicated() {
		caption += " Values are means over the replicates, and bands their 95% intervals."
	}
	return sweep.Figure{Name: name, Caption: caption, Drawing: figures.Panels{Title: title, Columns: 2, Figures: []figures.Figure{heat, curves}}}
}

// each returns one number of every price's prospect.
func (o outcome) each(number func(prospect) float64) []float64 {
	values := make([]float64, len(o.prospects))
	for p, pr := range o.prospects {
		values[p] = number(pr)
	}
	return values
}

func (o outcome) expected() []float64 {
	return o.each(func(pr prospect) float64 { return pr.expected.Mean })
}
func (o outcome) worst() []float64 { return o.each(func(pr prospect) float64 { return pr.worst }) }

// doubtFigure sets each price's prospects beside its regrets.
func (o outcome) doubtFigure() sweep.Figure {
	prices := o.lead().dimension()
	chart := func(title, quantity string, expected, worst []float64) figures.Chart {
		return figures.Chart{Title: title, X: figures.Axis{Label: prices.Label}, Y: figures.Axis{Label: quantity}, Series: []figures.Series{
			{Name: "Expected", X: prices.Values, Y: expected, Style: figures.MarkedLine},
			{Name: "In the worst case", X: prices.Values, Y: worst, Style: figures.MarkedLine, Dash: figures.Dashed},
		}}
	}
	revenue := chart("Revenue", o.revenueLabel(), o.expected(), o.worst())
	revenue.Series[0].Low = o.each(func(pr prospect) float64 { return pr.expected.Low })
	revenue.Series[0].High = o.each(func(pr prospect) float64 { return pr.expected.High })
	regret := chart("Regret", "Revenue short of the best price's ("+o.scenario.Spec().Currency+")",
		o.each(func(pr prospect) float64 { return pr.expectedRegret }), o.each(func(pr prospect) float64 { return pr.worstRegret }))
	regret.Y.Zero = true
	if o.bestExpected != none {
		revenue.Marks = []figures.Mark{
			{X: prices.Values[o.bestExpected], Y: o.prospects[o.bestExpected].expected.Mean, Label: "Best expected", Best: true},
			{X: prices.Values[o.safest], Y: o.prospects[o.safest].worst, Label: "Safest"},
		}
		regret.Marks = []figures.Mark{{X: prices.Values[o.leastRegret], Y: o.prospects[o.leastRegret].worstRegret, Label: "Least regret"}}
	}
	return sweep.Figure{
		Name: "doubt", Caption: "What each price earns, and what it forgoes, when the community is not known.",
		Drawing: figures.Panels{Title: o.title() + ", over " + o.chanceWords(), Columns: 2, Figures: []figures.Figure{revenue, regret}},
	}
}

// pairsFigure maps the prospects of each pair of prices.
func (o outcome) pairsFigure() sweep.Figure {
	heat := func(title, bestLabel string, values []float64, best int) figures.HeatMap {
		h := figures.HeatMap{
			Title: title, X: priceAxis{"storage", o.storage}.dimension(), Y: o.lead().dimension(), Label: o.revenueLabel(),
			Values: slices.Collect(slices.Chunk(values, len(o.storage))), BestLabel: bestLabel,
		}
		if best != none {
			h.Best = []figures.Cell{{Column: best % len(o.storage), Row: best / len(o.storage)}}
		}
		return h
	}
	f := sweep.Figure{Name: "prices", Caption: "Revenue at each pair of prices.", Drawing: heat(o.title(), "Best", o.expected(), o.bestExpected)}
	if len(o.communities) > 1 {
		f.Drawing = figures.Panels{Title: o.title() + ", over " + o.chanceWords(), Columns: 2, Figures: []figures.Figure{
			heat("Expected", "Best expected", o.expected(), o.bestExpected), heat("In the worst case", "Safest", o.worst(), o.safest),
		}}
	}
	return f
}
