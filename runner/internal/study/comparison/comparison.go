// Package comparison is the study that runs one scenario under the
// combinatorial double auction (CDA) and under the two reference markets: the
// paper's Table 4, Fig. 4 and Fig. 5.
package comparison

import (
	"context"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"cdasweep/figures"
	"cdasweep/internal/label"
	"cdasweep/internal/risk"
	"cdasweep/internal/spec"
	"cdasweep/model"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

// The places of the markets in the design.
const (
	cda = iota
	fit
	kda
)

type market struct {
	model.Market
	name string
	dash figures.Dash
}

// phrase returns the name for the middle of a sentence.
func (m market) phrase() string {
	if m.Market == model.CDA {
		return m.name
	}
	return strings.ToLower(m.name)
}

var markets = [...]market{
	cda: {model.CDA, "CDA", figures.Solid},
	fit: {model.FIT, "Feed-in tariff", figures.Dashed},
	kda: {model.KDA, "k-double auction", figures.Dotted},
}

type study struct{ scenario *scenario.Scenario }

// New is the [sweep.Kind] of comparisons, which have no keys of their own.
func New(_ context.Context, def *sweep.Definition) sweep.Study {
	def.Decode(&struct{}{})
	return study{def.Scenario}
}

func (study) Design() sweep.Design {
	return sweep.Design{Len: len(markets), At: func(i int) sweep.Point {
		return sweep.Point{Market: markets[i].Market, Hourly: true}
	}}
}

// outcome is the three markets' results.
type outcome struct {
	rows  []*sweep.Row // by market
	spec  *spec.Scenario
	words label.Words
}

func (s study) Conclude(ctx context.Context, ev *sweep.Evaluator) (*sweep.Conclusion, error) {
	rows, err := ev.Evaluate(ctx, s.Design())
	if err != nil {
		return nil, err
	}
	o := outcome{rows, s.scenario.Spec(), label.For(s.scenario.Spec())}
	c := &sweep.Conclusion{
		Answer:  o.answer(),
		Axes:    []string{"market"},
		Summary: o.summary(),
		Tables:  []sweep.Table{o.table()},
		Monthly: &sweep.Monthly{Row: rows[cda], Label: "the CDA", Metrics: o.revenues()},
	}
	for m, row := range rows {
		c.Results = append(c.Results, sweep.Result{Row: row, Axes: []sweep.Cell{sweep.Text(string(markets[m].Market))}})
	}
	if o.replicated() {
		c.Tables = append(c.Tables, o.riskTable())
		c.Extra = risk.Columns("emissions_saved_kg")
		for m, spread := range o.savings() {
			c.Results[m].Extra = spread.Cells()
		}
	}
	if o.replicated() && rows[cda].OK() && ev.Definition().Revision() > 1 { // the first release's answer must stand
		basis, err := risk.Basis(ctx, s.scenario)
		if err != nil {
			return nil, err
		}
		c.Answer = append(c.Answer, basis)
	}
	if done := slices.IndexFunc(rows, (*sweep.Row).OK); done >= 0 {
		in, err := s.scenario.Resolve(ctx, 0)
		if err != nil {
			return nil, err
		}
		c.Figures = o.figures(newTimeline(in, rows[done].Hours))
	}
	return c, nil
}

func (o outcome) replicated() bool { return o.spec.Replicates > 1 }

// revenues lists the providers' revenue metrics.
func (o outcome) revenues() []string {
	var metrics []string
	for _, p := range o.spec.Providers {
		metrics = append(metrics, p.Name+".revenue")
	}
	return metrics
}

// indicators lists the metrics that are compared: Table 4's, and then two more.
func (o outcome) indicators() []string {
	return append(o.revenues(), "traded_kwh", "peak_grid_kwh", "cost", "emissions_kg", "consumer_welfare", "social_welfare", "losses_kwh")
}

// spreads returns each market's spread of a metric over the replicates.
func (o outcome) spreads(metric string) []risk.Spread {
	samples := make([][]float64, len(o.rows))
	for m, row := range o.rows {
		samples[m] = row.Samples(metric)
	}
	return o.compare(samples, o.words.Metric(metric).Less)
}

// compare returns each market's spread. One that the feeder cannot carry is
// described like the others, but wins no replicate.
func (o outcome) compare(samples [][]float64, lessIsBetter bool) []risk.Spread {
	spreads, rivals := risk.Of(samples, lessIsBetter), slices.Clone(samples)
	for m, row := range o.rows {
		if !row.Eligible() {
			rivals[m] = nil
		}
	}
	for m, spread := range risk.Of(rivals, lessIsBetter) {
		spreads[m].Wins = spread.Wins
	}
	return spreads
}

// savings returns the spread of the emissions that each market saves against
// the feed-in tariff in the same replicate.
func (o outcome) savings() []risk.Spread {
	samples := make([][]float64, len(o.rows))
	for m, row := range o.rows {
		if row.OK() && o.rows[fit].OK() {
			samples[m] = o.rows[fit].Samples("emissions_kg")
			floats.Sub(samples[m], row.Samples("emissions_kg"))
		}
	}
	return o.compare(samples, false)
}
