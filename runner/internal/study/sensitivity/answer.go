package sensitivity

import (
	"fmt"
	"slices"
	"strings"

	"cdasweep/figures"
	"cdasweep/internal/label"
	"cdasweep/internal/risk"
	"cdasweep/sweep"
)

const (
	maxAxisLines = 4
	// negligible is the total index below which an axis can be fixed anywhere in its range.
	negligible = 0.01
)

func share(v float64) string { return label.Fixed(v, 2) }

func (e estimate) String() string {
	return fmt.Sprintf("%s (%s to %s)", share(e.Value), share(e.Low), share(e.High))
}

func (s *study) answer(f finding) []string {
	subject := s.words.Metric(f.Metric).Phrase()
	if f.Mean == nil {
		return []string{fmt.Sprintf("No Sobol indices for %s: some points lack it. Narrow the axes.", subject)}
	}
	mean := s.words.Amount(f.Metric, *f.Mean)
	if f.Indices == nil {
		return []string{fmt.Sprintf("No axis matters to %s: every sample gives %s.", subject, mean)}
	}
	top := f.Indices[0]
	lines := []string{fmt.Sprintf("What matters most to %s is %s; the mean is %s and the standard deviation %s.",
		subject, top.Axis, mean, s.words.Value(f.Metric, *f.Deviation))}
	var idle []string
	for at, i := range f.Indices {
		switch {
		case i.Total.High < negligible:
			idle = append(idle, i.Axis)
		case at < maxAxisLines:
			lines = append(lines, fmt.Sprintf("%s: total index %s, first-order %s.", i.Axis, i.Total, i.First))
		}
	}
	if idle != nil {
		lines = append(lines, fmt.Sprintf("Under %s of the variance: %s.", label.Percent(negligible), strings.Join(idle, ", ")))
	}
	if f.replicates > 1 {
		lines = append(lines, fmt.Sprintf("Of %d replicates, %s matters most in %s, with a total index of %s on average.",
			f.replicates, top.Axis, label.Percent(top.spread.Wins), share(top.spread.Mean)))
	}
	return lines
}

func table(findings []finding) sweep.Table {
	t := sweep.Table{
		Name: "indices", Caption: "Sobol indices, with their 95% bootstrap intervals",
		Columns: []string{"metric", "axis", "first_order", "first_order_ci_low", "first_order_ci_high", "total", "total_ci_low", "total_ci_high"},
	}
	if slices.ContainsFunc(findings, func(f finding) bool { return f.replicates > 1 }) {
		t.Columns = append(t.Columns, risk.Columns("replicate_total")...)
	}
	for _, f := range findings {
		for _, i := range f.Indices {
			row := slices.Concat([]sweep.Cell{sweep.Text(f.Metric), sweep.Text(i.Axis)}, i.First.cells(), i.Total.cells())
			if f.replicates > 1 {
				row = append(row, i.spread.Cells()...)
			}
			t.Rows = append(t.Rows, row)
		}
	}
	return t
}

func (s *study) figure(f finding) sweep.Figure {
	bars := figures.Bars{
		Title: "Sobol indices of " + s.words.Metric(f.Metric).Phrase(), Label: "Share of the variance", Horizontal: true,
		Series: []figures.BarSeries{{Name: "First-order: the axis alone"}, {Name: "Total: with its interactions"}},
	}
	for _, i := range f.Indices {
		bars.Categories = append(bars.Categories, label.Quantity{Name: s.words.Key(i.Axis).Name}.Title())
		for at, e := range []estimate{i.First, i.Total} {
			b := &bars.Series[at]
			b.Values, b.Low, b.High = append(b.Values, e.Value), append(b.Low, e.Low), append(b.High, e.High)
		}
	}
	return sweep.Figure{Name: "sobol-" + f.Metric, Caption: "Each axis's share of the variance. Whiskers span the 95% bootstrap interval.", Drawing: bars}
}
