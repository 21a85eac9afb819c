package sizing

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"cdasweep/figures"
	"cdasweep/internal/appraisal"
	"cdasweep/internal/label"
	"cdasweep/sweep"
)

// maxRiskBars is how many of the best sizes the figure of risk shows.
const maxRiskBars = 8

func (f *findings) financeFigures() []sweep.Figure {
	if f.investment == nil {
		return nil
	}
	p := f.plane()
	heat := f.heatMap(p, f.npv())
	heat.Title, heat.Label = f.heading("NPV", p)+f.caveat(), f.npv().Title()
	note := appraisal.Footnote(f.provider)
	return []sweep.Figure{
		{Name: "npv_map", Drawing: heat, Note: note, Caption: "Net present value in the auction at each size" + f.caveat() + "."},
		{Name: "npv_frontier", Drawing: f.frontier(), Note: note,
			Caption: "NPV against the capital put in. No plant that costs less beats one on the frontier" + f.caveat() + "."},
	}
}

// frontier plots each size's NPV against its outlay.
func (f *findings) frontier() figures.Chart {
	capital := label.Quantity{Name: "capital", Unit: f.scenario.Currency}
	if c := f.provider.Costs; c.Grant > 0 || c.GrantShare > 0 {
		capital.Name += " after the grant"
	}
	all := figures.Series{Name: "Sizes", Style: figures.Points, Colour: figures.Grey}
	front := figures.Series{Name: "Frontier", Style: figures.MarkedLine, Colour: 1}
	ruledOut := figures.Series{Name: "Breaks a feeder limit", Style: figures.Points, Colour: 2}
	appraised := slices.DeleteFunc(slices.Clone(f.candidates), func(c *candidate) bool { return c.cda == nil })
	slices.SortStableFunc(appraised, func(a, b *candidate) int {
		return cmp.Or(cmp.Compare(f.outlay(a.size), f.outlay(b.size)), cmp.Compare(b.cda.NPV, a.cda.NPV))
	})
	highest := math.Inf(-1)
	for _, c := range appraised {
		series := &all
		if !f.eligible(c.row) {
			series = &ruledOut
		} else if c.cda.NPV > highest {
			series, highest = &front, c.cda.NPV
		}
		series.X, series.Y = append(series.X, f.outlay(c.size)), append(series.Y, c.cda.NPV)
	}
	chart := figures.Chart{
		Title: "NPV of " + f.provider.Name + " against capital" + f.caveat(),
		X:     figures.Axis{Label: capital.Title(), Zero: true}, Y: figures.Axis{Label: f.npv().Title()},
		Series: []figures.Series{all, front}, Rules: []figures.Rule{{Value: 0}},
	}
	if ruledOut.X != nil {
		chart.Series = append(chart.Series, ruledOut)
	}
	// A budget far beyond every plant would squeeze them all into a corner.
	if n := len(appraised); n > 0 && f.investment.budget <= 2*f.outlay(appraised[n-1].size) {
		chart.Rules = append(chart.Rules, figures.Rule{Name: "Budget", Value: f.investment.budget, Vertical: true})
	}
	if f.lead != nil {
		chart.Marks = []figures.Mark{{X: f.outlay(f.lead.size), Y: f.lead.cda.NPV, Label: f.brief(f.lead.size), Best: !f.buildNothing()}}
	}
	return chart
}

// brief names a size in a figure, as in "300 kW, 27 kWh".
func (s *study) brief(z size) string {
	text := generator.amount(z[generator])
	for _, d := range s.grid.axes[1:] {
		text += ", " + d.amount(z.built()[d])
	}
	return text
}

// riskFigures shows how the best sizes fare over the replicates.
func (f *findings) riskFigures() []sweep.Figure {
	if !f.replicated() || f.lead == nil {
		return nil
	}
	m, caveat := f.rankBy, f.caveat()
	if !m.financial() {
		caveat = ", " + f.words.Period()
	}
	var mean figures.BarSeries
	bars := figures.Bars{
		Title: fmt.Sprintf("The best sizes over %d replicates: mean, and P90 to P10%s", f.scenario.Replicates, caveat),
		Label: m.Title(), Horizontal: true,
	}
	for _, c := range f.ranked()[:min(len(f.ranking), maxRiskBars)] {
		spread := f.risk(c, m)
		bars.Categories = append(bars.Categories, fmt.Sprintf("%s (wins %s)", f.brief(c.size), label.Percent(spread.Wins)))
		mean.Values, mean.Low, mean.High = append(mean.Values, spread.Mean), append(mean.Low, spread.P90), append(mean.High, spread.P10)
	}
	bars.Series = []figures.BarSeries{mean}
	return []sweep.Figure{{Name: "risk", Drawing: bars, Note: appraisal.Footnote(f.provider),
		Caption: fmt.Sprintf("Mean %s%s. Each whisker spans the middle 80%% of the replicates.", m.Name, caveat)}}
}
