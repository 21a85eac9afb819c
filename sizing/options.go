package sizing

import (
	"context"
	"math"
	"slices"

	"cdasweep/internal/appraisal"
	"cdasweep/internal/config"
	"cdasweep/internal/label"
	"cdasweep/internal/risk"
	"cdasweep/internal/spec"
	"cdasweep/model/provider"
	"cdasweep/sweep"
)

// options are the keys of the study's table.
type options struct {
	Provider    string       `toml:"provider"`
	GeneratorKW config.Range `toml:"generator_kw" range:"[0,inf)"`
	BatteryKWh  config.Range `toml:"battery_kwh" range:"[0,inf)"`
	BatteryKW   config.Range `toml:"battery_kw" range:"[0,inf)"`
	RankBy      string       `toml:"rank_by"`
	Budget      float64      `toml:"budget" range:"[0,inf)"`
	Refine      int          `toml:"refine" range:"[0,8]"`
	Sensitivity float64      `toml:"sensitivity" range:"(0,1)"`
	WhatIfs     bool         `toml:"what_ifs"`
	risk.Options
}

// New builds a sizing study from its table. It is a [sweep.Kind].
func New(_ context.Context, def *sweep.Definition) sweep.Study {
	opts := options{Budget: math.Inf(1), Sensitivity: appraisal.DefaultSwing, WhatIfs: true}
	def.Decode(&opts)
	plan := risk.NewPlan(def, opts.Options)
	if !def.Has("generator_kw") && !def.Has("battery_kwh") && !def.Has("battery_kw") {
		def.Errorf("", "there are no sizes to try: give generator_kw, battery_kwh or both, like generator_kw = [60, 120, 180]")
	}
	s := &study{plan: plan, provider: def.Provider("provider", opts.Provider), scenario: def.Scenario.Spec(), rounds: opts.Refine}
	if s.provider == nil || !s.readGrid(def, opts) {
		return nil
	}
	s.released = def.Revision() == 1
	s.words = label.For(s.scenario)
	s.readInvestment(def, opts)
	s.readMeasure(def, opts.RankBy)
	plan.Exclude(def, risk.KeysOf(s.point(size{}))...)
	return plan.Wrap(s, risk.Finalists)
}

// readGrid lays out the sizes. A dimension that is not given keeps the scenario's value.
func (s *study) readGrid(def *sweep.Definition, opts options) bool {
	g, p := &s.grid, s.provider
	g.own = size{p.GeneratorKW, p.Battery.CapacityKWh, p.Battery.PowerKW}
	if g.proportion = g.own; g.own[capacity] == 0 {
		g.proportion = size{capacity: spec.PaperBattery.CapacityKWh, power: spec.PaperBattery.PowerKW}
	}
	g.parts, g.axes = []dimension{generator, capacity, power}, []dimension{generator, capacity}
	if p.Type == provider.Station {
		g.parts, g.axes = g.parts[:1], g.axes[:1]
	} else if def.Has("battery_kw") {
		g.axes = g.parts
	}

	ranges := []config.Range{opts.GeneratorKW, opts.BatteryKWh, opts.BatteryKW}
	lengths := make([]int, len(ranges))
	for d, r := range ranges {
		if r.Len() == 0 {
			ranges[d] = config.NewRange(g.own[d])
		} else if !g.isAxis(dimension(d)) {
			def.Errorf(dimensions[d].option, "%s is a station, which has no battery of its own: remove this key", p.Name)
			return false
		}
		lengths[d] = ranges[d].Len()
	}
	if _, ok := def.Size(lengths...); !ok {
		return false
	}
	for d, r := range ranges {
		g.values[d] = slices.Compact(slices.Sorted(slices.Values(r.Values())))
	}
	switch largest := g.at(g.len() - 1); {
	case g.isAxis(power) && largest[capacity] == 0 && def.Sound():
		def.Errorf("battery_kw", "there is no battery to give this power to: add battery_kwh")
	case def.Has("battery_kwh") && !g.isAxis(power) && largest[capacity] > 0 && largest[power] == 0:
		def.Errorf("battery_kwh", "%s is 0, so no battery could work: raise it, or add battery_kw", p.Key("battery.power_kw"))
	}
	return true
}

// readInvestment gathers the terms and the costs, if the study uses them.
func (s *study) readInvestment(def *sweep.Definition, opts options) {
	terms, costs, key := &s.scenario.Finance, &s.provider.Costs, s.provider.Key("costs")
	_, financial := s.financialMeasure(opts.RankBy)
	wanted := financial || def.Has("budget") || def.Has("sensitivity") || terms.Given && opts.RankBy == ""
	if !wanted && !costs.Given {
		return
	}
	s.investment = &investment{budget: opts.Budget, swing: opts.Sensitivity, whatIfs: opts.WhatIfs}
	if !terms.Given {
		def.Errorf("", "an appraisal needs its terms: add a [finance] table with life_years and discount_rate")
	}
	if !costs.Given {
		def.Errorf("", `an appraisal needs the provider's costs: add a [%s] table, or set rank_by = "revenue" to do without`, key)
		return
	}
	largest := s.grid.at(s.grid.len() - 1)
	for _, need := range []struct {
		key, of string
		needed  bool
	}{
		{"capital_per_kw", "a kW of generator", largest[generator] > 0},
		{"capital_per_kwh", "a kWh of battery", largest[capacity] > 0},
		{"capital_per_battery_kw", "a kW of battery power", len(s.grid.values[power]) > 1},
	} {
		if need.needed && !costs.Has(need.key) {
			def.ScenarioErrorf(key, "%s is missing: give the price of %s, or 0 if it is free", need.key, need.of)
		}
	}
}
