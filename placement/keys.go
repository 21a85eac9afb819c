package placement

import (
	"context"
	"slices"

	"cdasweep/internal/config"
	"cdasweep/internal/siting"
	"cdasweep/internal/suggest"
	"cdasweep/sweep"
)

// newSpace returns nil if there is no space, for a reason that it or the scenario reports.
func newSpace(ctx context.Context, def *sweep.Definition, opts *options) *space {
	s := &space{providers: def.Scenario.Spec().Providers, exclusive: opts.OnePerBus}
	s.chooseMovers(def, opts)
	var err error
	if s.feeder, err = def.Scenario.Feeder(ctx); err != nil {
		return nil
	}
	s.readCandidates(ctx, def, opts.Candidates)
	if s.start, err = def.Scenario.ProviderBuses(ctx); err != nil || !def.Sound() {
		return nil
	}
	for j, bus := range s.start {
		if !slices.Contains(s.movers, j) {
			s.candidates[j] = []int{bus}
		}
	}
	if s.nearest(s.start) == nil {
		def.Errorf("one_per_bus", "the providers cannot all have a bus of their own: add candidates, or move fixed providers apart")
		return nil
	}
	return s
}

func (s *space) chooseMovers(def *sweep.Definition, opts *options) {
	for _, name := range opts.Providers {
		if def.Provider("providers", name) != nil && slices.Contains(opts.Fixed, name) {
			def.Errorf("fixed", "%s is also among the providers to move: list it once", name)
		}
	}
	for _, name := range opts.Fixed {
		def.Provider("fixed", name)
	}
	for j, p := range s.providers {
		if (!def.Has("providers") || slices.Contains(opts.Providers, p.Name)) && !slices.Contains(opts.Fixed, p.Name) {
			s.movers = append(s.movers, j)
		}
	}
	if s.movers == nil && def.Sound() {
		def.Errorf("providers", "no provider is free to move: name at least one, and leave it out of fixed")
	}
}

func (s *space) readCandidates(ctx context.Context, def *sweep.Definition, given *config.Node) {
	shared := given
	if given != nil && given.Kind == config.Table {
		shared = nil
	}
	s.candidates = make([][]int, len(s.providers))
	for _, j := range s.movers {
		if s.candidates[j] = siting.Candidates(ctx, def, s.feeder, "candidates", shared, s.providers[j].Name); !def.Sound() {
			break // the next provider would repeat the problem
		}
	}
	if shared == given {
		return
	}
	for i, name := range given.Keys {
		option := config.Join("candidates", name)
		buses := siting.Candidates(ctx, def, s.feeder, option, given.Items[i], name)
		switch j := slices.Index(s.providers.Names(), name); {
		case j < 0:
			def.Errorf(option, "unknown provider %q: %s", name, suggest.Hint(name, s.providers.Names()))
		case !slices.Contains(s.movers, j):
			def.Errorf(option, "%s is fixed, so it has no use for candidates: remove them, or let it move", name)
		default:
			s.candidates[j] = buses
		}
	}
}
