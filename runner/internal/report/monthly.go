package report

import (
	"fmt"
	"slices"

	"cdasweep/figures"
	"cdasweep/internal/label"
	"cdasweep/internal/metric"
	"cdasweep/internal/objective"
	"cdasweep/sweep"
)

// monthlySheets returns monthly.csv, if any result has months. Its rows
// follow the study's ranking, so that the page shows the best result's.
func monthlySheets(c *sweep.Conclusion) []sheet {
	type line struct{ result, month int }
	var lines []line
	for _, i := range ranked(c) {
		if row := c.Results[i].Row; row != nil {
			for m := range row.Months {
				lines = append(lines, line{i, m})
			}
		}
	}
	if lines == nil {
		return nil
	}
	metrics := slices.DeleteFunc(metricNames(c), func(name string) bool {
		m, _ := metric.Find(name)
		return m.Lifetime
	})
	keys := slices.Concat(c.Axes, []string{"month", "days"})
	s := sheet{
		name: "monthly", caption: "Totals by month", columns: slices.Concat(keys, metrics, []string{"id"}), rows: len(lines), raw: true,
		leading: slices.Concat(keys, subjects(c), headlines(metrics)),
	}
	s.row = func(i int, cells []sweep.Cell) []sweep.Cell {
		r := c.Results[lines[i].result]
		month := r.Row.Months[lines[i].month]
		cells = append(append(cells, r.Axes...), sweep.Text(month.Start.Format("2006-01")), sweep.Number(float64(month.Days)))
		return append(appendMetrics(cells, metrics, month.Metrics), sweep.Text(r.Row.ID))
	}
	return []sheet{s}
}

// ranked lists all results: those that the study ranks, and then the rest.
func ranked(c *sweep.Conclusion) []int {
	order, listed := slices.Clone(c.Ranking), make([]bool, len(c.Results))
	for _, i := range order {
		listed[i] = true
	}
	for i := range c.Results {
		if !listed[i] {
			order = append(order, i)
		}
	}
	return order
}

// monthlyFigures returns the figure of one result's months, if it has any.
func monthlyFigures(def *sweep.Definition, c *sweep.Conclusion) []sweep.Figure {
	m := c.Monthly
	if m == nil {
		m = defaultMonthly(def, c)
	}
	if m == nil || m.Row == nil || m.Row.Months == nil || m.Metrics == nil {
		return nil
	}
	if shown := objective.Monthly(m.Metrics[0]); shown != m.Metrics[0] { // no month has an NPV, so show the revenue behind it
		m = &sweep.Monthly{Row: m.Row, Label: m.Label, Metrics: []string{shown}}
	}
	sp := def.Scenario.Spec()
	words := label.For(sp)
	bars := figures.Bars{Title: "By month: " + m.Label, CategoryLabel: "Month", Label: words.Metric(m.Metrics[0]).Title()}
	if len(m.Metrics) > 1 {
		bars.Label = fmt.Sprintf("Monthly total (%s)", words.Metric(m.Metrics[0]).Unit)
	}
	layout := "Jan"
	if months := m.Row.Months; months[0].Start.Year() != months[len(months)-1].Start.Year() {
		layout = "Jan 2006"
	}
	for _, month := range m.Row.Months {
		bars.Categories = append(bars.Categories, month.Start.Format(layout))
	}
	for _, metric := range m.Metrics {
		var series figures.BarSeries
		if len(m.Metrics) > 1 {
			series.Name = words.Metric(metric).Name
		}
		for _, month := range m.Row.Months {
			series.Values = append(series.Values, month.Metrics.Get(metric))
		}
		bars.Series = append(bars.Series, series)
	}
	caption := "Totals over the period's days in each month, for " + m.Label + "."
	if sp.Period.Sampled() {
		bars.Title += " (" + words.Sampling() + ")"
		caption += " They are scaled up from representative days, and are rougher than the period's total."
	}
	return []sweep.Figure{{Name: "monthly", Caption: caption, Drawing: bars}}
}

func defaultMonthly(def *sweep.Definition, c *sweep.Conclusion) *sweep.Monthly {
	for _, i := range ranked(c) {
		if row := c.Results[i].Row; row != nil && row.Months != nil {
			m := &sweep.Monthly{Row: row, Label: row.String()}
			for _, name := range def.Scenario.Spec().Providers.Names() {
				m.Metrics = append(m.Metrics, name+".revenue")
			}
			return m
		}
	}
	return nil
}
