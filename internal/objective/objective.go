// Package objective says what a study's points compete on and which of them
// may win. Every study that ranks points does so through it, so that a point
// which failed, has an unsolved power-flow hour or breaks a feeder limit is
// never called the best.
package objective

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"cdasweep/internal/label"
	"cdasweep/internal/metric"
	"cdasweep/sweep"
)

// Objective is a metric and the direction in which it is better.
type Objective struct {
	Metric string
	label.Quantity
}

// New returns the objective that a study's option names, and records a problem
// if the scenario has no such metric. The goal is "max", "min", or empty for
// the metric's usual direction.
func New(def *sweep.Definition, option, metric, goal string) Objective {
	def.Metric(option, metric)
	o := Objective{metric, label.For(def.Scenario.Spec()).Metric(metric)}
	if goal != "" {
		o.Less = goal == "min"
	}
	return o
}

// Of returns the objective's value in a row, or NaN.
func (o Objective) Of(row *sweep.Row) float64 { return row.Get(o.Metric) }

// Cost turns a value of the objective into one for which less is better.
func (o Objective) Cost(value float64) float64 {
	if o.Less {
		return value
	}
	return -value
}

// Goal returns "max" or "min".
func (o Objective) Goal() string {
	if o.Less {
		return "min"
	}
	return "max"
}

// String returns the aim in words, as "least DER losses" or "most revenue for solar".
func (o Objective) String() string {
	name := o.Name
	if at := strings.LastIndex(name, ": "); at >= 0 {
		name = name[at+2:] + " for " + name[:at]
	}
	if o.Less {
		return "least " + name
	}
	return "most " + name
}

// Monthly returns the metric to plot by month for an objective: the metric
// itself or, for a return over a plant's life, that plant's revenue.
func Monthly(name string) string {
	if m, _ := metric.Find(name); m.Lifetime {
		return strings.TrimSuffix(name, m.Name) + "revenue"
	}
	return name
}

// Rank returns the indices of the rows that may win, best first. Equal rows keep their order.
func (o Objective) Rank(rows []*sweep.Row) []int {
	ranking := []int{}
	for i, row := range rows {
		if row.Eligible() && !math.IsNaN(o.Of(row)) {
			ranking = append(ranking, i)
		}
	}
	slices.SortStableFunc(ranking, func(a, b int) int { return cmp.Compare(o.Cost(o.Of(rows[a])), o.Cost(o.Of(rows[b]))) })
	return ranking
}

// Samples returns a metric in each replicate of a row that may win, and nil for any other row.
func Samples(row *sweep.Row, metric string) []float64 {
	if !row.Eligible() {
		return nil
	}
	return row.Samples(metric)
}
