package sizing

import (
	"fmt"
	"slices"

	"cdasweep/figures"
	"cdasweep/internal/label"
	"cdasweep/sweep"
)

// maxCurves is how many curves a chart can hold and stay legible.
const maxCurves = 5

// plane is the two dimensions of the grid that a figure shows, and the place
// that fixes the third.
type plane struct {
	x, y    dimension
	through place
}

// plane prefers the dimensions that vary, and passes through the leading size.
func (f *findings) plane() plane {
	p := plane{x: generator, y: capacity, through: f.grid.nearest(f.grid.own)}
	if f.lead != nil {
		p.through = f.grid.nearest(f.lead.size)
	}
	switch varying := f.grid.varying(); {
	case len(varying) >= 2:
		p.x, p.y = varying[0], varying[1]
	case slices.Equal(varying, []dimension{capacity}):
		p.x, p.y = capacity, generator
	case slices.Equal(varying, []dimension{power}):
		p.x = power
	}
	return p
}

func (f *findings) cell(p plane, column, row int) *candidate {
	p.through[p.x], p.through[p.y] = column, row
	return f.candidates[f.grid.index(p.through)]
}

// heading names a figure of a plane, with the dimension that it holds fixed.
func (f *findings) heading(what string, p plane) string {
	title := "Sizes of " + f.provider.Name + ": " + what
	if len(f.grid.varying()) == len(dimensions) {
		title += ", battery power " + power.amount(f.grid.values[power][p.through[power]])
	}
	return title
}

// heatMap shows a measure over the plane. Every map outlines the same cell,
// that of the best size, and hatches the sizes that may not be ranked.
func (f *findings) heatMap(p plane, m measure) figures.HeatMap {
	h := figures.HeatMap{
		X: figures.Dimension{Label: p.x.title(), Values: f.grid.values[p.x]},
		Y: figures.Dimension{Label: p.y.title(), Values: f.grid.values[p.y]},
	}
	if !f.grid.isAxis(p.y) {
		h.Y = figures.Dimension{Names: []string{f.provider.Name}}
	}
	if f.lead != nil && !f.nothingLeads() && !f.allTie() {
		h.Best, h.BestLabel = []figures.Cell{{Column: p.through[p.x], Row: p.through[p.y]}}, "Best size by "+f.scoreName()
		if f.lead.round > 0 {
			h.BestLabel = "Nearest to the best size, " + f.brief(f.lead.size)
		}
	}
	var overBudget, beyondLimits bool
	for row := range f.grid.values[p.y] {
		values := make([]float64, len(h.X.Values))
		for column := range values {
			c := f.cell(p, column, row)
			dear, breaks := !f.affordable(c.size), c.row.OK() && !f.eligible(c.row)
			if dear || breaks {
				h.RuledOut = append(h.RuledOut, figures.Cell{Column: column, Row: row})
			}
			overBudget, beyondLimits = overBudget || dear, beyondLimits || breaks
			values[column] = c.value(m)
			h.Diverging = h.Diverging || m.financial() && values[column] < 0
		}
		h.Values = append(h.Values, values)
	}
	switch {
	case overBudget && beyondLimits:
		h.RuledOutLabel = "Over budget or a feeder limit"
	case overBudget:
		h.RuledOutLabel = "Over budget"
	case beyondLimits:
		h.RuledOutLabel = "Breaks a feeder limit"
	}
	return h
}

// revenueFigures returns the paper's Fig. 6 and the curves through it.
func (f *findings) revenueFigures() []sweep.Figure {
	p := f.plane()
	title, unit := f.heading("revenue "+f.words.Period(), p), f.revenue().Title()
	heat := f.heatMap(p, f.revenue())
	heat.Title, heat.Label = title, unit
	out := []sweep.Figure{{Name: "revenue_map", Caption: fmt.Sprintf("Revenue %s at each size.", f.words.Period()), Drawing: heat}}

	curves := figures.Panels{Title: title}
	for _, along := range []plane{p, {p.y, p.x, p.through}} {
		if len(f.grid.values[along.x]) > 1 {
			curves.Figures = append(curves.Figures, f.curves(along, unit))
		}
	}
	if curves.Columns = len(curves.Figures); curves.Columns > 0 {
		out = append(out, sweep.Figure{Name: "revenue_curves", Drawing: curves,
			Caption: fmt.Sprintf("Revenue %s against size. A curve's slope is the marginal revenue.", f.words.Period())})
	}
	return out
}

// curves plots revenue along x, for values of y spread over its range.
func (f *findings) curves(p plane, unit string) figures.Chart {
	chart := figures.Chart{X: figures.Axis{Label: p.x.title()}, Y: figures.Axis{Label: unit, Zero: true}}
	rows := len(f.grid.values[p.y])
	if rows > 1 {
		chart.LegendTitle, chart.Ordered = p.y.title(), true
	}
	for k := range min(rows, maxCurves) {
		row := k * (rows - 1) / max(min(rows, maxCurves)-1, 1)
		series := figures.Series{X: f.grid.values[p.x], Style: figures.MarkedLine}
		if rows > 1 {
			series.Name = label.Number(f.grid.values[p.y][row])
		}
		for column := range series.X {
			series.Y = append(series.Y, f.cell(p, column, row).row.Get(f.metric("revenue")))
		}
		chart.Series = append(chart.Series, series)
	}
	return chart
}
