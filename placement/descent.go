package placement

import (
	"context"
	"slices"
)

// path is one descent. A pass moves each provider in turn to its best bus.
// Once a pass has gained nothing the descent ends, unless a swap gains.
type path struct {
	steps []step // the first is the origin
	pass  int
	turn  int // index into the movers; one past them is the turn of the swaps
	moved bool
	ended bool
}

// step is where a descent stood after one turn.
type step struct {
	pass int
	move string
	*trial
}

func (p *path) at() *trial { return p.steps[len(p.steps)-1].trial }

// descend runs the descents in step, so that each batch serves them all and
// no placement is simulated twice.
func (s *search) descend(ctx context.Context) error {
	for _, origin := range s.origins {
		s.paths = append(s.paths, &path{steps: []step{{move: "start", trial: s.lookUp(origin)}}, pass: 1})
	}
	for active := slices.Clone(s.paths); len(active) > 0; active = slices.DeleteFunc(active, func(p *path) bool { return p.ended }) {
		options := make([][]placement, len(active))
		for i, p := range active {
			options[i] = s.optionsOf(p)
		}
		untried := slices.DeleteFunc(slices.Concat(options...), func(p placement) bool { return s.lookUp(p) != nil })
		if err := s.try(ctx, listed(distinct(untried))); err != nil {
			return err
		}
		for i, p := range active {
			s.advance(p, options[i])
		}
	}
	return nil
}

func (s *search) optionsOf(p *path) []placement {
	if p.turn == len(s.movers) {
		return s.exchanges(p.at().placement)
	}
	return s.moves(p.at().placement, s.movers[p.turn])
}

// advance takes the best of a turn's options, if it is strictly better, and moves on to the next turn.
func (s *search) advance(p *path, options []placement) {
	best := p.at()
	for _, option := range options {
		t := s.lookUp(option)
		if t.missing() {
			p.ended = true // where the descent would go is not known
			return
		}
		if compareTrials(t, best) < 0 {
			best, p.moved = t, true
		}
	}
	move := "swap"
	if p.turn < len(s.movers) {
		move = "move " + s.providers[s.movers[p.turn]].Name
	}
	p.steps = append(p.steps, step{p.pass, move, best})

	p.turn++
	switch {
	case p.turn < len(s.movers):
	case p.moved:
		p.pass, p.turn, p.moved = p.pass+1, 0, false
	case p.turn > len(s.movers) || !s.Swaps || len(s.movers) < 2:
		p.ended = true
	}
}
