package scenario

import (
	"context"
	"fmt"
	"slices"

	"cdasweep/internal/config"
	"cdasweep/internal/digest"
	"cdasweep/internal/inputs"
	"cdasweep/internal/label"
	"cdasweep/internal/random"
	"cdasweep/model"
	"cdasweep/scenario/internal/dataset"
)

// resolver builds one Input, and goes on past a problem to find the others.
type resolver struct {
	*Scenario
	ctx      context.Context
	seed     random.Seed
	calendar *calendar // nil if the period is at fault
	network  *network  // nil if the feeder is at fault
	in       *Input
	problems config.Problems

	writtenBuses map[string]string // see unknownBus
}

// Resolve checks the scenario and gathers its data. Replicates above 0 draw
// the community and the synthetic weather anew. The error lists every problem found.
func (s *Scenario) Resolve(ctx context.Context, replicate int) (*Input, error) {
	r := s.resolver(ctx, replicate)
	s.data.Lock()
	defer s.data.Unlock()
	sp, in := s.spec, r.in
	r.calendar, r.network = r.resolveCalendar(), r.resolveFeeder()
	in.price = r.series("grid.price", &sp.Grid.Price, gridPrice)
	in.emissions = r.series("grid.emissions", &sp.Grid.Emissions, gridEmissions)
	if _, constant := sp.Grid.ExportPrice.Constant(); !constant {
		in.feedInTariff = r.series("grid.feed_in_tariff", &sp.Grid.ExportPrice, gridPrice)
	}
	if charge, constant := sp.Market.NetworkCharge.Constant(); !constant || charge != 0 {
		in.networkCharge = r.series("market.network_charge", &sp.Market.NetworkCharge, gridPrice)
	}
	r.resolveConsumers()
	r.resolveProviders()
	r.resolvePowerFlow()
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if len(r.problems) > 0 {
		return nil, r.problems
	}
	r.warnOfUnitSlips()
	in.calendar, in.feeder, in.seed = r.calendar, r.network.feeder, r.seed
	in.solver = model.Solver{Gap: sp.Solver.Gap, Effort: sp.Solver.Effort}
	if sp.Solver.Name == "highs" {
		in.solver = model.Solver{Gap: sp.Solver.Gap, HiGHS: sp.Solver.Command, TimeLimit: sp.Solver.TimeLimit()}
	}
	if err := r.chooseDays(); err != nil {
		return nil, err
	}
	return in, nil
}

func (s *Scenario) resolver(ctx context.Context, replicate int) *resolver {
	in := &Input{spec: s.spec, Sources: make([]Source, 0, 8+2*len(s.spec.Providers))}
	return &resolver{Scenario: s, ctx: ctx, seed: s.seed(replicate), in: in, problems: slices.Clone(s.problems)}
}

// sound tells whether the keys at and under key decoded without a problem.
func (r *resolver) sound(key string) bool { return !r.Scenario.problems.Touches(key) }

func (r *resolver) errorf(key, format string, args ...any) {
	r.problems.Add(r.tree.Problemf(key, format, args...))
}

func (r *resolver) warnf(format string, args ...any) {
	r.in.Warnings = append(r.in.Warnings, fmt.Sprintf(format, args...))
}

// note records where an input came from.
func (r *resolver) note(key string, synthetic bool, info dataset.Info) {
	source := Source{Key: key, Synthetic: synthetic || info.Synthetic}
	for _, fact := range info.Facts {
		source.Facts = append(source.Facts, label.SpellOut(fact))
	}
	for _, f := range info.Files {
		source.Files = append(source.Files, File(f))
	}
	r.in.Sources = append(r.in.Sources, source)
	r.in.Warnings = append(r.in.Warnings, info.Warnings...)
}

func facts(lines ...string) dataset.Info { return dataset.Info{Facts: lines} }

// request identifies a reading of files: the key that names them, the keys
// that describe them, and whatever else the result depends on.
func request(key string, source any, more ...any) digest.Sum {
	return digest.Of(append([]any{originalKey(key), config.EncodeGiven(source).String()}, more...)...)
}

// readFiles answers a request once a run. It returns nil after recording problems at key.
func readFiles[T any](r *resolver, key string, req digest.Sum, read func() (*T, error)) *T {
	value, err := inputs.Read(r.data, req, read)
	r.problems.AddAt(r.tree.Locate(key+".file"), key, err)
	return value
}
