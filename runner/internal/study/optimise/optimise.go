// Package optimise is the study that chooses any keys of the scenario together,
// such as a plant's size, price and bus, for the best value of one metric.
//
// It turns its axes into a space for package search, and its budget, its
// requirements and the feeder's limits into the limits of that search. A long
// period is screened on representative days, but only points simulated over the
// whole period can win. Replicates are kept for the finalists.
// docs/studies/optimise.md is the manual.
package optimise

import (
	"context"
	"slices"

	"cdasweep/internal/appraisal"
	"cdasweep/internal/config"
	"cdasweep/internal/label"
	"cdasweep/internal/objective"
	"cdasweep/internal/random"
	"cdasweep/internal/risk"
	"cdasweep/internal/search"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

const (
	representativeDays = "period.representative_days"
	defaultScreenDays  = 24

	// The default limits on the points simulated over the whole period, for each axis.
	screenedLimit, unscreenedLimit = 60, 600
)

// options are the keys of the study's table.
type options struct {
	Objective      string       `toml:"objective"`
	Goal           string       `toml:"goal" oneof:"max|min"`
	Axes           *config.Node `toml:"axes"`
	Budget         *float64     `toml:"budget" range:"[0,inf)"`
	Require        requirements `toml:"require"`
	ScreenDays     *int         `toml:"screen_days" range:"[0,3660]"`
	MaxEvaluations int          `toml:"max_evaluations" range:"[8,inf)"`
	Finalists      int          `toml:"finalists" range:"[1,100]"`
	risk.Options
}

type study struct {
	risk       *risk.Plan
	scenario   *scenario.Scenario // over the whole period, with one replicate
	words      label.Words
	aim        objective.Objective
	axes       []axis
	required   []objective.Limit // the budget and the requirements
	plant      string            // the provider to appraise; may be empty
	screenDays int               // 0 for no screening
	finalists  int
	optimiser  search.Optimiser // without its ways to evaluate
	first      []search.Point
}

// New is the [sweep.Kind] of optimise studies.
func New(ctx context.Context, def *sweep.Definition) sweep.Study {
	o := options{Finalists: risk.Finalists}
	def.Decode(&o)
	s := &study{finalists: o.Finalists, axes: readAxes(ctx, def)}
	s.readScreenDays(def, o.ScreenDays)
	s.risk = risk.NewPlan(def, o.Options)
	s.risk.Defer(def)
	s.risk.Exclude(def, s.keys()...)
	s.scenario, s.words = def.Scenario, label.For(def.Scenario.Spec())
	if def.Has("objective") {
		s.aim = objective.New(def, "objective", o.Objective, o.Goal)
	} else {
		def.Errorf("", `objective is missing: name the metric to optimise, like objective = "social_welfare" or "solar.npv"`)
	}
	s.required = o.Require.limits(def)
	if s.axes == nil {
		return nil
	}
	s.plant = s.choosePlant()
	s.optimiser = search.Optimiser{
		Space: s.space(), Seed: random.Seed(s.scenario.Spec().Seed).Named("optimise"), Guess: s.guess(), Limit: s.limit(o.MaxEvaluations),
	}
	if o.Budget != nil {
		s.readBudget(def, *o.Budget)
	}
	s.checkPrices(def)
	if !def.Sound() {
		return nil
	}
	s.first = s.optimiser.FirstBatch(s.screenDays > 0)
	if _, ok := def.Size(len(s.first) + s.FurtherPoints()); !ok {
		return nil
	}
	return s.risk.Wrap(s, s.finalists)
}

// readScreenDays chooses the days to screen on, and makes the study's scenario
// cover the whole period. A scenario's own representative days serve for screening.
func (s *study) readScreenDays(def *sweep.Definition, given *int) {
	period := def.Scenario.Spec().Period
	variesPeriod := slices.ContainsFunc(s.keys(), func(key string) bool { return config.Overlap(key, "period.days") })
	switch {
	case given != nil:
		s.screenDays = *given
	case period.Sampled():
		s.screenDays = period.RepresentativeDays
	case period.Days >= 3*defaultScreenDays && !variesPeriod:
		s.screenDays = defaultScreenDays
	}
	if s.screenDays >= period.Days {
		s.screenDays = 0
	}
	if period.RepresentativeDays > 0 {
		def.Scenario = def.Scenario.With(scenario.Number(representativeDays, 0))
	}
}

// limit returns the most points to simulate over the whole period.
func (s *study) limit(given int) int {
	switch {
	case given > 0:
		return given
	case s.screenDays > 0:
		return screenedLimit * len(s.axes)
	}
	return unscreenedLimit * len(s.axes)
}

// Design is the search's first batch.
func (s *study) Design() sweep.Design { return s.design(s.first, s.screenDays) }

// design returns points on so many representative days, or over the whole period if that is 0.
func (s *study) design(points []search.Point, days int) sweep.Design {
	return sweep.Design{Len: len(points), At: func(i int) sweep.Point {
		set := s.settings(points[i])
		if days > 0 {
			set = append(set, scenario.Number(representativeDays, float64(days)))
		}
		return sweep.Point{Set: set}
	}}
}

// Probes implements [sweep.Prober]. It has each axis's listed values and ends,
// which the first batch may miss.
func (s *study) Probes() []sweep.Point {
	var probes []sweep.Point
	for at, a := range s.axes {
		for _, i := range a.probes() {
			set := s.settings(s.optimiser.Guess)
			set[at] = a.at(i)
			probes = append(probes, sweep.Point{Set: set})
		}
	}
	return probes
}

// FurtherPoints implements [sweep.Searcher]. It counts points of the whole
// period, of which a screened point is a fraction.
func (s *study) FurtherPoints() int {
	const searchedPerAxis, confirmedPerAxis = 80, 15 // typical numbers
	points := min(float64(searchedPerAxis*len(s.axes)), s.optimiser.Space.Size())
	if s.screenDays > 0 {
		points = points*float64(s.screenDays)/float64(s.scenario.Spec().Period.Days) + float64(confirmedPerAxis*len(s.axes))
	}
	return min(int(points), s.optimiser.Limit) + appraisal.FurtherPoints
}
