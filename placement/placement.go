// Package placement is the study of where on the feeder the providers should
// stand (the paper's Fig. 8).
//
// The study's keys define a space of placements and an objective. A search
// simulates part of that space by coordinate descent from one or more starts,
// or all of it. Placements that fail, cause or worsen a breach of the feeder's
// limits, or leave its power flow unsolved never win; on request the winner
// must pass that test on every hour of a year. The best few are then simulated again at
// higher solver effort, to see which of them can be told apart.
// docs/studies/placement.md is the manual.
package placement

import (
	"context"
	"strings"

	"cdasweep/internal/config"
	"cdasweep/internal/label"
	"cdasweep/internal/metric"
	"cdasweep/internal/objective"
	"cdasweep/internal/random"
	"cdasweep/internal/risk"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

const (
	descent    = "descent"
	exhaustive = "exhaustive"

	derLosses    = "losses_kwh"
	feederLosses = "feeder_losses_kwh"
	welfare      = "social_welfare"
	traded       = "traded_kwh"

	// typicalPasses is about how many passes a descent makes, for estimates of time.
	typicalPasses = 3
)

// options are the keys of the study's table.
type options struct {
	Providers  []string     `toml:"providers"` // those that move
	Fixed      []string     `toml:"fixed"`
	Candidates *config.Node `toml:"candidates"` // a list of buses, or a table of lists by provider
	OnePerBus  bool         `toml:"one_per_bus"`
	Objective  string       `toml:"objective"`
	Method     string       `toml:"method" oneof:"descent|exhaustive"`
	Starts     int          `toml:"starts" range:"[1,100000]"`
	Swaps      bool         `toml:"swaps"`
	Finalists  int          `toml:"finalists" range:"[0,1000]"`
	WholeYear  bool         `toml:"whole_year"` // check the winner on every hour of a year
	risk.Options
}

type study struct {
	options
	*space
	scenario  *scenario.Scenario
	words     label.Words
	objective objective.Objective
	limits    []objective.Limit
	risk      *risk.Plan
	origins   []placement // where the descents begin
	design    batch
	released  bool // it is gathered from a journal of model revision 1, under that release's rules
	withBase  bool // the feeder is also simulated without providers
}

// New builds a placement study. It is a [sweep.Kind].
func New(ctx context.Context, def *sweep.Definition) sweep.Study {
	s := &study{options: options{Objective: derLosses, Method: descent, Starts: 1, Finalists: 10}}
	def.Decode(&s.options)
	s.risk = risk.NewPlan(def, s.Options)
	s.scenario, s.words = def.Scenario, label.For(def.Scenario.Spec())
	if !def.Has("swaps") {
		s.Swaps = s.Starts > 1 || s.OnePerBus
	}
	s.objective, s.limits = newObjective(def, s.Objective), objective.FeederLimits(&def.Scenario.Spec().Feeder)
	s.released = def.Revision() == 1
	s.withBase = def.Scenario.Spec().Feeder.PowerFlow && !s.released // such a journal has no base case
	if s.WholeYear && !def.Scenario.Spec().Feeder.Limited() {
		def.Errorf("whole_year", "the feeder has no limit to check: set one, like feeder.max_voltage_pu = 1.05")
	}
	if s.space = newSpace(ctx, def, &s.options); s.space == nil || !def.Sound() || !s.plan(def) {
		return nil
	}
	s.risk.Exclude(def, risk.KeysOf(s.point(s.start))...)
	return s.risk.Wrap(s, risk.Finalists)
}

// plan lists the placements that are known before any result: all of them, or
// the first step of each descent.
func (s *study) plan(def *sweep.Definition) bool {
	if s.Method == exhaustive {
		total, ok := def.Size(s.sizes()...)
		if ok {
			s.design = s.everything(total)
		}
		return ok
	}
	if _, ok := def.Size(s.Starts, len(s.candidates[s.movers[0]])); !ok {
		return false
	}
	seed := random.Seed(def.Scenario.Spec().Seed).Named("placement")
	s.origins = []placement{s.nearest(s.start)}
	for i := 1; i < s.Starts; i++ {
		s.origins = append(s.origins, s.random(seed.At(i)))
	}
	first := []placement{s.start}
	for _, origin := range s.origins {
		first = append(first, s.moves(origin, s.movers[0])...)
	}
	s.design = listed(distinct(first))
	return true
}

// Design implements [sweep.Study].
func (s *study) Design() sweep.Design { return s.designOf(s.design) }

// FurtherPoints implements [sweep.Searcher].
func (s *study) FurtherPoints() int {
	pass, all := 0, 1.0
	for _, n := range s.sizes() {
		pass, all = pass+n-1, all*float64(n)
	}
	tried := int(min(float64(len(s.origins)*typicalPasses*pass), all))
	return max(tried-s.design.len, 0) + s.Finalists*finalEffort
}

// Conclude implements [sweep.Study].
func (s *study) Conclude(ctx context.Context, ev *sweep.Evaluator) (*sweep.Conclusion, error) {
	f := newFindings(s, ev)
	for _, step := range []func(context.Context) error{f.explore, f.descend, f.rank, f.checkYear, f.refine, f.inspect} {
		if err := step(ctx); err != nil {
			return nil, err
		}
	}
	assessment, err := s.risk.Assess(ctx, ev, s.objective, f.riskFinalists())
	if err != nil {
		return nil, err
	}
	return f.conclusion(assessment), nil
}

// shortObjectives are accepted beside the metrics' own names.
var shortObjectives = map[string]string{
	"losses": derLosses, "der_losses": derLosses, "feeder_losses": feederLosses, "welfare": welfare,
}

func newObjective(def *sweep.Definition, name string) objective.Objective {
	if full, ok := shortObjectives[strings.ReplaceAll(name, "-", "_")]; ok {
		name = full
	}
	if _, known := metric.Find(name); !known {
		def.Errorf("objective", "%q is not an objective: name a metric, such as %s, %s, %s or a provider's revenue or npv", name, derLosses, feederLosses, welfare)
		return objective.Objective{}
	}
	return objective.New(def, "objective", name, "")
}
