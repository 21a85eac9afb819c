// Package hosting is the study of how large a provider can be at each bus of
// the feeder. model.Hosting does the search. docs/studies/hosting.md is the manual.
package hosting

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"cdasweep/internal/config"
	"cdasweep/internal/siting"
	"cdasweep/internal/spec"
	"cdasweep/model"
	"cdasweep/model/feeder"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

type options struct {
	Provider   string       `toml:"provider"`
	Candidates *config.Node `toml:"candidates"`
	MaxKW      float64      `toml:"max_kw" range:"[0.01,1e7]"` // where the search stops
}

type study struct {
	options
	spec     *spec.Scenario
	scenario *scenario.Scenario
	everyDay []scenario.Setting // what the study changes in the scenario
	provider *spec.Provider
	feeder   *feeder.Feeder
	buses    []int
}

// New builds a hosting study.
func New(ctx context.Context, def *sweep.Definition) sweep.Study {
	s := &study{options: options{MaxKW: 100_000}, scenario: def.Scenario, spec: def.Scenario.Spec()}
	def.Decode(&s.options)
	if !s.spec.Feeder.Limited() {
		def.Errorf("", "the feeder has no limit to keep to: set one, like feeder.max_voltage_pu = 1.05")
	}
	s.provider = def.Provider("provider", s.Provider)
	var err error
	if s.feeder, err = def.Scenario.Feeder(ctx); err != nil || s.provider == nil {
		return nil
	}
	s.buses = siting.Candidates(ctx, def, s.feeder, "candidates", s.Candidates, s.provider.Name)
	if _, ok := def.Size(len(s.buses)); !ok || !def.Sound() || len(s.buses) == 0 {
		return nil
	}
	s.everyDay = []scenario.Setting{
		scenario.Number("period.representative_days", 0),
		scenario.Text(s.provider.Key("bus"), s.feeder.Buses()[s.buses[0]]),
	}
	return s
}

// Design is the base case. The capacities are no points.
func (s *study) Design() sweep.Design { return sweep.Points(siting.BaseCase(s.everyDay...)) }

// FurtherPoints implements [sweep.Searcher]: a bus costs about as much as a point.
func (s *study) FurtherPoints() int { return len(s.buses) }

// capacity is the result at one bus.
type capacity struct {
	bus            int
	kw             float64 // NaN if it is not known
	limit, element string
	at             time.Time // zero unless an hour binds
}

// The limits that are no keys of the feeder.
const (
	ceiling  = "max_kw"
	unsolved = "unsolved"
)

// findings are what a study concludes from.
type findings struct {
	*study
	base       *sweep.Row
	day        *model.Day // the first
	capacities []capacity
}

// Conclude implements [sweep.Study].
func (s *study) Conclude(ctx context.Context, ev *sweep.Evaluator) (*sweep.Conclusion, error) {
	rows, err := ev.Evaluate(ctx, s.Design())
	if err != nil {
		return nil, err
	}
	days, starts, err := s.days(ctx)
	if err != nil {
		return nil, err
	}
	f := &findings{study: s, base: rows[0], day: days[0]}
	for _, bus := range s.buses {
		f.capacities = append(f.capacities, capacity{bus: bus, kw: math.NaN()})
	}
	switch {
	case f.base.Get("unsolved_hours") > 0: // no size can be said to keep the limits
		for i := range f.capacities {
			f.capacities[i].limit, f.capacities[i].at = unsolved, f.base.BreachAt
		}
	case f.base.OK():
		err = f.search(ctx, ev, days, starts)
	}
	return f.conclusion(), err
}

// days returns every day of every replicate, and their starts.
func (s *study) days(ctx context.Context) (days []*model.Day, starts []time.Time, err error) {
	whole := s.scenario.With(s.everyDay...)
	for replicate := range s.spec.Replicates {
		in, err := whole.Resolve(ctx, replicate)
		if err != nil {
			return nil, nil, err
		}
		for i := range in.Len() {
			days, starts = append(days, in.Day(i, model.CDA)), append(starts, in.Start(i))
		}
	}
	return days, starts, nil
}

var measured = []string{"kw", "check", "day", "hour"}

func (f *findings) search(ctx context.Context, ev *sweep.Evaluator, days []*model.Day, starts []time.Time) error {
	h, err := model.NewHosting(days, slices.Index(f.spec.Providers.Names(), f.provider.Name))
	if err != nil {
		return err
	}
	var names []string
	for _, bus := range f.buses {
		names = append(names, fmt.Sprintf("hosting %q at %q up to %v kW over %d days", f.provider.Name, f.feeder.Buses()[bus], f.MaxKW, len(days)))
	}
	results, _, err := ev.MeasureAll(ctx, names, len(days), func(ctx context.Context, i int) (model.Metrics, error) {
		c, err := h.At(ctx, f.buses[i], f.MaxKW)
		if !c.Bound {
			return model.Metrics{Names: measured[:1], Values: []float64{c.KW}}, err
		}
		return model.Metrics{Names: measured, Values: []float64{c.KW, float64(c.Check), float64(c.Day), float64(c.Hour)}}, err
	})
	if err != nil {
		return err
	}
	describe := h.Describe()
	for i, m := range results {
		c := &f.capacities[i]
		switch c.kw = m.Get("kw"); len(m.Values) {
		case 1:
			c.limit = ceiling
		case len(measured):
			c.limit, c.element = describe(model.Capacity{Check: int(m.Get("check"))})
			c.limit, c.at = cmp.Or(c.limit, unsolved), starts[int(m.Get("day"))].Add(time.Duration(m.Get("hour"))*time.Hour)
		}
	}
	return nil
}
