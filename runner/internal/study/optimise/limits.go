package optimise

import (
	"math"
	"slices"
	"strings"

	"cdasweep/internal/cashflow"
	"cdasweep/internal/config"
	"cdasweep/internal/metric"
	"cdasweep/internal/objective"
	"cdasweep/internal/search"
	"cdasweep/internal/spec"
	"cdasweep/model"
	"cdasweep/sweep"
)

const budgetKey = "budget"

// requirements is the table `require`: bounds on metrics, in the order written.
type requirements []objective.Limit

// UnmarshalNode implements config.Unmarshaler.
func (r *requirements) UnmarshalNode(d *config.Decoder, key string, n *config.Node) {
	if !d.IsTable(key, n) {
		return
	}
	// A metric such as solar.irr may be quoted or not. Its bounds are the table that holds no table.
	holdsBounds := func(n *config.Node) bool {
		return !slices.ContainsFunc(n.Items, func(item *config.Node) bool { return item.Kind == config.Table })
	}
	for _, s := range n.Flatten(holdsBounds) {
		var bounds struct {
			Min *float64 `toml:"min"`
			Max *float64 `toml:"max"`
		}
		at := config.Join(key, s.Key)
		if s.Value.Kind != config.Table || len(s.Value.Keys) == 0 {
			d.Errorf(at, "give a bound, like %s = { max = 1000 } or { min = 0.1 }", config.Key(s.Key))
			continue
		}
		d.Decode(at, s.Value, &bounds)
		if bounds.Min != nil && bounds.Max != nil && *bounds.Min > *bounds.Max {
			d.Errorf(at, "min (%v) is above max (%v), so nothing can meet both: swap them", *bounds.Min, *bounds.Max)
		}
		name := config.Key("require", s.Key)
		if bounds.Min != nil {
			*r = append(*r, objective.Limit{Key: name + ".min", Metric: s.Key, Bound: *bounds.Min, Required: true})
		}
		if bounds.Max != nil {
			*r = append(*r, objective.Limit{Key: name + ".max", Metric: s.Key, Bound: *bounds.Max, Upper: true, Required: true})
		}
	}
}

// limits checks the metrics' names.
func (r requirements) limits(def *sweep.Definition) []objective.Limit {
	for i, l := range r {
		if i == 0 || l.Metric != r[i-1].Metric {
			def.Metric("require", l.Metric)
		}
	}
	return r
}

// limitsAt returns the study's limits and then the feeder's, which an axis may move.
func (s *study) limitsAt(p search.Point) []objective.Limit {
	return slices.Concat(s.required, objective.FeederLimits(&s.specAt(p).Feeder))
}

func (s *study) specAt(p search.Point) *spec.Scenario {
	return s.scenario.With(s.settings(p)...).Spec()
}

// overshoots returns how far a row is past each of the named limits, by its own
// bounds. A limit that the feeder breaks with or without the providers says nothing
// of the way to a better point, so it is left unknown.
func overshoots(named, own []objective.Limit, row *sweep.Row) []float64 {
	all := slices.Repeat([]float64{math.NaN()}, len(named))
	for _, l := range own {
		existing := !l.Required && row.Eligible() && !l.Allows(l.Of(row))
		if at := slices.IndexFunc(named, func(n objective.Limit) bool { return n.Key == l.Key && n.Metric == l.Metric }); at >= 0 && !existing {
			all[at] = l.Overshoot(l.Of(row))
		}
	}
	return all
}

// owner returns the provider that a metric belongs to, or "".
func owner(name string) string { return name[:max(strings.LastIndex(name, "."), 0)] }

// sizes tells whether a provider's size is among the axes.
func (s *study) sizes(p *spec.Provider) bool {
	for _, size := range []string{"generator_kw", "battery.capacity_kwh", "battery.power_kw"} {
		if slices.ContainsFunc(s.keys(), func(key string) bool { return config.Overlap(key, p.Key(size)) }) {
			return true
		}
	}
	return false
}

// sized lists the providers with costs whose size is among the axes.
func (s *study) sized() (names []string) {
	for _, p := range cashflow.Appraised(s.scenario.Spec()) {
		if s.sizes(p) {
			names = append(names, p.Name)
		}
	}
	return names
}

// choosePlant returns the provider that the decision is about: the objective's
// if it has costs, or else the only one that is sized or that has costs.
func (s *study) choosePlant() string {
	appraised := cashflow.Appraised(s.scenario.Spec())
	switch name, sized := owner(s.aim.Metric), s.sized(); {
	case slices.ContainsFunc(appraised, func(p *spec.Provider) bool { return p.Name == name }):
		return name
	case len(sized) == 1:
		return sized[0]
	case len(appraised) == 1:
		return appraised[0].Name
	}
	return ""
}

// readBudget limits the outlay on the providers that the study sizes or, if it
// sizes none, on its plant. An outlay is known without simulating, so points
// over the budget are not simulated.
func (s *study) readBudget(def *sweep.Definition, budget float64) {
	names := s.sized()
	if names == nil && s.plant != "" {
		names = []string{s.plant}
	}
	for _, p := range s.scenario.Spec().Providers {
		if !slices.Contains(names, p.Name) && s.sizes(&p) {
			def.Errorf(budgetKey, "a budget needs the costs of what it buys: add a [%s] table and a [finance] table", p.Key("costs"))
			return
		}
	}
	if names == nil {
		def.Errorf(budgetKey, `it is not clear whose outlay to limit: give one provider costs and add a [finance] table, or write require = { "NAME.outlay" = { max = %v } }`, budget)
		return
	}
	limit := objective.Limit{Key: budgetKey, Metric: names[0] + ".outlay", Bound: budget, Upper: true, Required: true}
	for _, name := range names[1:] {
		limit.Plus = append(limit.Plus, name+".outlay")
	}
	s.required = append(s.required, limit)
	s.optimiser.Admits = func(p search.Point) bool {
		sp, outlay := s.specAt(p), 0.0
		for _, name := range names {
			if provider := sp.Providers.Find(name); provider != nil {
				project := cashflow.Of(sp, provider, cashflow.SizeOf(provider), model.Metrics{})
				outlay += project.Costs.Outlay(project.Size)
			}
		}
		return limit.Allows(outlay)
	}
}

// appraises tells whether the objective or a limit depends on a provider's costs.
func (s *study) appraises(p *spec.Provider) bool {
	metrics := []string{s.aim.Metric}
	for _, l := range s.required {
		metrics = slices.Concat(metrics, []string{l.Metric}, l.Plus)
	}
	return slices.ContainsFunc(metrics, func(name string) bool {
		m, _ := metric.Find(name)
		return m.Lifetime && owner(name) == p.Name
	})
}

// checkPrices refuses an appraisal of a part that has no price. Points with that
// part would have no NPV, and the search would quietly keep away from them.
func (s *study) checkPrices(def *sweep.Definition) {
	largest := make(search.Point, len(s.axes))
	for i, a := range s.axes {
		largest[i] = a.Len - 1
	}
	for _, p := range cashflow.Appraised(s.specAt(largest)) {
		if key := p.MissingPrice(); key != "" && s.appraises(p) {
			def.ScenarioErrorf(p.Key("costs"), "%s is missing: give that price, or 0 if the part is free", key)
		}
	}
}

// buildNothing tells whether the objective is an NPV, the search is finished,
// and no plant that it found is worth its cost.
func (f *findings) buildNothing() bool {
	isNPV := f.aim.Metric == f.plant+".npv" || f.aim.Metric == f.plant+".project_npv"
	return f.Centre != nil && isNPV && !f.aim.Less && slices.Contains(f.sized(), f.plant) && f.aim.Of(f.ranked[0].row) <= 0
}

// binding lists the limits that hold the best point back: those that a close
// point with a better objective breaks, and a budget that is all but spent.
func (f *findings) binding() (limits []objective.Limit) {
	const nearby, spent = 1.0 / 16, 0.99
	for at, l := range f.limits {
		holdsBack := func(t *trial) bool {
			return t.Overshoots[at] > 0 && !math.IsNaN(f.Best.Overshoots[at]) && t.Cost < f.Best.Cost && f.adjacent(t.Point, nearby)
		}
		if l.Key == budgetKey && l.Of(f.ranked[0].row) >= spent*l.Bound || slices.ContainsFunc(f.whole, holdsBack) {
			limits = append(limits, l)
		}
	}
	return limits
}

// adjacent tells whether a point is, on every ordered axis, one value or a share of the range from the best.
func (f *findings) adjacent(p search.Point, share float64) bool {
	for i, a := range f.axes {
		if a.Kind != search.Unordered && math.Abs(float64(p[i]-f.Best.Point[i])) > max(1, share*float64(a.Len)) {
			return false
		}
	}
	return true
}
