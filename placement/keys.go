package placement

import (
	"context"
	"slices"

	"cdasweep/internal/config"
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
	s.readCandidates(def, opts.Candidates)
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

func (s *space) readCandidates(def *sweep.Definition, given *config.Node) {
	shared := make([]int, len(s.feeder.Buses()))
	for bus := range shared {
		shared[bus] = bus
	}
	if given != nil && given.Kind != config.Table {
		shared = s.readBuses(def, "candidates", given)
	}
	s.candidates = slices.Repeat([][]int{shared}, len(s.providers))
	if given == nil || given.Kind != config.Table {
		return
	}
	for i, name := range given.Keys {
		option := config.Join("candidates", name)
		buses := s.readBuses(def, option, given.Items[i])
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

// readBuses reads one bus name or a list of them.
func (s *space) readBuses(def *sweep.Definition, option string, given *config.Node) []int {
	names := []*config.Node{given}
	if given.Kind == config.List {
		names = given.Items
	}
	if len(names) == 0 {
		def.Errorf(option, "the list is empty: name at least one bus, or leave the key out for all")
	}
	var buses []int
	for _, name := range names {
		if bus, ok := s.feeder.Index(name.Plain()); ok {
			buses = append(buses, bus)
		} else {
			def.Errorf(option, "the feeder has no bus %q: %s", name.Plain(), suggest.Hint(name.Plain(), s.feeder.Buses()))
		}
	}
	slices.Sort(buses)
	return slices.Compact(buses)
}
