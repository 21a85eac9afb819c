package objective

import (
	"math"

	"cdasweep/internal/search"
	"cdasweep/internal/spec"
	"cdasweep/sweep"
)

// Judge returns a row's standing in a search. Its verdict is Feasible only if
// the row is Eligible and keeps the limits, which are those of FeederLimits and
// any that the study adds. The limits also measure how far from feasible it is.
func (o Objective) Judge(row *sweep.Row, limits []Limit) search.Standing {
	s := search.Standing{Cost: o.Cost(o.Of(row))}
	switch {
	case row.Status == sweep.Missing:
		s.Verdict, s.Missing = search.NoResult, true
	case row.Get("unsolved_hours") > 0:
		s.Verdict, s.Excess = search.Unsolved, row.Get("unsolved_hours")
	case !row.OK() || math.IsNaN(s.Cost):
		s.Verdict = search.NoResult
	case !row.Eligible() || len(Broken(limits, row)) > 0:
		s.Verdict = search.BreaksLimits
		for _, l := range Broken(limits, row) {
			s.Excess += l.Excess(l.Of(row))
		}
		if s.Excess == 0 { // the limit is not among those given
			s.Excess = row.Get("violation_hours")
		}
	}
	return s
}

// Limit is a bound on a metric.
type Limit struct {
	Key    string // that sets it, such as "feeder.max_voltage_pu" or "budget"
	Metric string
	Plus   []string // further metrics that are added to it
	Bound  float64
	Upper  bool // the metric must be at most Bound; otherwise at least

	// Required says that a row without the metric, such as a plant that never
	// pays back, breaks the limit.
	Required bool
}

// FeederLimits lists the limits that a feeder's keys set.
func FeederLimits(f *spec.Feeder) []Limit {
	var limits []Limit
	add := func(key, metric string, bound *float64, upper bool) {
		if bound != nil {
			limits = append(limits, Limit{Key: "feeder." + key, Metric: metric, Bound: *bound, Upper: upper})
		}
	}
	add("min_voltage_pu", "min_voltage_pu", f.MinVoltagePU, false)
	add("max_voltage_pu", "max_voltage_pu", f.MaxVoltagePU, true)
	add("max_line_loading", "max_line_loading", f.MaxLoading, true)
	if f.MaxTransformerLoading != nil {
		add("max_transformer_loading", "max_transformer_loading", f.MaxTransformerLoading, true)
	} else {
		add("max_line_loading", "max_transformer_loading", f.MaxLoading, true)
	}
	add("max_reverse_kw", "peak_reverse_kw", f.MaxReverseKW, true)
	return limits
}

// Of returns the value that the limit bounds in a row, or NaN.
func (l Limit) Of(row *sweep.Row) float64 {
	value := row.Get(l.Metric)
	for _, metric := range l.Plus {
		value += row.Get(metric)
	}
	return value
}

// Overshoot returns how far a value is past the bound, in the metric's unit.
// It is negative inside the limit.
func (l Limit) Overshoot(value float64) float64 {
	if l.Upper {
		return value - l.Bound
	}
	return l.Bound - value
}

// Allows tells whether a value keeps the limit. It allows for rounding, so that
// a plant may cost exactly its budget.
func (l Limit) Allows(value float64) bool {
	if math.IsNaN(value) {
		return !l.Required
	}
	return l.Overshoot(value) <= 1e-12*math.Abs(l.Bound)
}

// Excess returns the overshoot as a share of the larger of the value and the
// bound, so that the excesses of different limits can be added. A value that
// does not exist is further off than any that does.
func (l Limit) Excess(value float64) float64 {
	const furthest = 2 // the share when value and bound have opposite signs
	switch size := max(math.Abs(value), math.Abs(l.Bound)); {
	case math.IsNaN(value):
		return furthest
	case l.Bound == 0: // the share would be 1 for every value
		return size / (1 + size)
	default:
		return l.Overshoot(value) / size
	}
}

// Broken lists the limits that a finished row does not keep. For the feeder's
// limits the row itself decides: one that is Eligible breaks none of them.
func Broken(limits []Limit, row *sweep.Row) []Limit {
	var broken []Limit
	for _, l := range limits {
		if row.OK() && !l.Allows(l.Of(row)) && (l.Required || !row.Eligible()) {
			broken = append(broken, l)
		}
	}
	return broken
}
