package placement

import (
	"context"
	"slices"

	"cdasweep/internal/search"
)

// path is one descent: its origin, and where it stood after each turn.
type path []step

type step struct {
	pass int
	move string
	*trial
}

func (p path) at() *trial { return p[len(p)-1].trial }

// descend moves each provider in turn to its best bus, from every origin. Once
// a pass has gained nothing a descent ends, unless a swap gains.
func (s *findings) descend(ctx context.Context) error { return s.descendFrom(ctx, s.origins, nil) }

// descendFrom lets confirm, if it is set, rule out some of each turn's options.
func (s *findings) descendFrom(ctx context.Context, origins []placement, confirm func(context.Context, []*trial) error) error {
	d := search.Descent[placement]{
		Turns: len(s.movers), Reserve: s.Swaps && len(s.movers) > 1,
		Options: func(at placement, turn int) []placement {
			if turn == len(s.movers) {
				return s.exchanges(at)
			}
			return s.moves(at, s.movers[turn])
		},
		Try: func(ctx context.Context, all []placement) error {
			untried := slices.DeleteFunc(slices.Clone(all), func(p placement) bool { return s.lookUp(p) != nil })
			if err := s.try(ctx, listed(distinct(untried))); err != nil || confirm == nil {
				return err
			}
			var options []*trial
			for _, p := range distinct(slices.Clone(all)) {
				options = append(options, s.lookUp(p))
			}
			return confirm(ctx, options)
		},
		Standing: func(p placement) search.Standing { return s.lookUp(p).Standing },
	}
	descents, err := d.Run(ctx, origins)
	for _, steps := range descents {
		var p path
		for _, at := range steps {
			p = append(p, step{at.Pass, s.moveName(at), s.lookUp(at.At)})
		}
		s.paths = append(s.paths, p)
	}
	return err
}

func (s *findings) moveName(at search.Step[placement]) string {
	switch {
	case at.Pass == 0:
		return "start"
	case at.Turn == len(s.movers):
		return "swap"
	}
	return "move " + s.providers[s.movers[at.Turn]].Name
}
