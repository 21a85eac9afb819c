package risk

import (
	"context"
	"math"
	"slices"

	"cdasweep/internal/label"
	"cdasweep/internal/objective"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

// Finalist is a choice whose risk is to be assessed.
type Finalist struct {
	Name string // in words, as "300 kW with no battery"
	// Rows has the choice's finished row. A choice that may meet several
	// communities has a row for each, and their probabilities as Weights.
	Rows    []*sweep.Row
	Weights []float64
}

// Assessment is how the finalists fared in each replicate. The first finalist is
// the study's recommendation. A nil Assessment reports nothing.
type Assessment struct {
	// Basis says what varied between the replicates and what did not.
	Basis string

	plan      *Plan
	aim       objective.Objective
	limits    []objective.Limit
	words     label.Words
	finalists []Finalist
	draws     [][]scenario.Setting
	outcomes  [][]outcome // by finalist, then replicate
	spreads   []Spread    // of the objective, by finalist
}

// outcome is a finalist's rows in one replicate.
type outcome []*sweep.Row

// Assess simulates the finalists in every replicate, unless their rows have
// that already. Every finalist meets the same draws. One wins a replicate only
// if it is eligible there and keeps the given limits. Assess returns nil if there
// are no replicates or no finalists.
func (p *Plan) Assess(ctx context.Context, ev *sweep.Evaluator, aim objective.Objective, finalists []Finalist, limits ...objective.Limit) (*Assessment, error) {
	if p.replicates == 1 || len(finalists) == 0 || p.released {
		return nil, nil
	}
	a := &Assessment{plan: p, aim: aim, limits: limits, words: label.For(p.scenario.Spec()), finalists: finalists, draws: p.draws()}
	var err error
	if a.Basis, err = basis(ctx, p.scenario.With(finalists[0].Rows[0].Set...), p.keys); err != nil {
		return nil, err
	}
	rows, err := a.replicate(ctx, ev)
	if err != nil {
		return nil, err
	}
	for _, f := range finalists {
		outcomes := make([]outcome, p.replicates)
		for r := range outcomes {
			outcomes[r], rows = rows[:len(f.Rows)], rows[len(f.Rows):]
		}
		a.outcomes = append(a.outcomes, outcomes)
	}
	a.compare()
	return a, nil
}

// replicate returns a row for each finalist, replicate and row of the finalist, in that order.
func (a *Assessment) replicate(ctx context.Context, ev *sweep.Evaluator) ([]*sweep.Row, error) {
	var points []sweep.Point
	var rows []*sweep.Row
	for _, f := range a.finalists {
		for r, draw := range a.draws {
			for _, row := range f.Rows {
				points = append(points, sweep.Point{Set: slices.Concat(row.Set, draw), Market: row.Market, Replicate: r + 1})
				single := &sweep.Row{Status: sweep.Missing}
				if r < len(row.Replicates) {
					single = &sweep.Row{Status: row.Status, Metrics: row.Replicates[r]}
				}
				rows = append(rows, single)
			}
		}
	}
	if a.plan.deferred {
		return ev.WhatIf(ctx, points...) // the ranges' ends were checked, so a draw needs no warnings of its own
	}
	return rows, nil
}

// compare finds each finalist's spread and its share of the wins.
func (a *Assessment) compare() {
	wins := make([]float64, len(a.finalists))
	for r := range a.draws {
		scores := make([][]float64, len(a.finalists))
		for f := range a.finalists {
			if a.ruledOut(f, r) == "" {
				scores[f] = []float64{a.value(f, r, a.aim.Metric)}
			}
		}
		for f, s := range Of(scores, a.aim.Less) {
			if s.Wins > 0 {
				wins[f] += s.Wins
			}
		}
	}
	for f := range a.finalists {
		spread := describe(a.samples(f, a.aim.Metric))
		if !math.IsNaN(spread.Mean) {
			spread.Wins = wins[f] / float64(len(a.draws))
		}
		a.spreads = append(a.spreads, spread)
	}
}

// value returns a finalist's metric in one replicate, or NaN.
func (a *Assessment) value(finalist, replicate int, metric string) float64 {
	return weighted(a.outcomes[finalist][replicate], a.finalists[finalist].Weights, metric)
}

// weighted returns the weighted sum of a metric over rows or, without weights, the one row's metric.
func weighted(rows []*sweep.Row, weights []float64, metric string) float64 {
	if weights == nil {
		return rows[0].Get(metric)
	}
	sum := 0.0
	for i, row := range rows {
		sum += weights[i] * row.Get(metric)
	}
	return sum
}

func (a *Assessment) samples(finalist int, metric string) []float64 {
	samples := make([]float64, len(a.draws))
	for r := range samples {
		samples[r] = a.value(finalist, r, metric)
	}
	return samples
}

// Samples returns a metric of the recommendation in each replicate.
func (a *Assessment) Samples(metric string) []float64 {
	if a == nil {
		return nil
	}
	return a.samples(0, metric)
}

// ruledOut says which limit a finalist breaks in one replicate, or returns "".
func (a *Assessment) ruledOut(finalist, replicate int) string {
	for _, row := range a.outcomes[finalist][replicate] {
		if why := objective.Why(a.words, a.limits, row); why != "" {
			return why
		}
	}
	return ""
}

// count returns the number of replicates of which something is true.
func (a *Assessment) count(is func(replicate int) bool) (n int) {
	for r := range a.draws {
		if is(r) {
			n++
		}
	}
	return n
}
