package search

import (
	"context"
	"slices"
)

// Descent is coordinate descent over points of type P. A pass has several
// turns, and each turn moves to the best of its options if that is strictly
// better. The descent ends after a pass that gains nothing.
type Descent[P any] struct {
	Turns int
	// Reserve adds one more turn, numbered Turns, after a pass that gained
	// nothing. It suits moves that are many or seldom useful.
	Reserve bool

	Options  func(at P, turn int) []P
	Try      func(ctx context.Context, points []P) error // may be given a point again
	Standing func(P) Standing                            // of a point that was tried
}

// Step is where a descent stood after one turn. The origin is pass 0.
type Step[P any] struct {
	Pass, Turn int
	At         P
}

// path is one descent under way.
type path[P any] struct {
	steps        []Step[P]
	pass, turn   int
	moved, ended bool
}

func (p *path[P]) at() P { return p.steps[len(p.steps)-1].At }

// Run descends from each of the origins, which must have been tried, and
// returns the steps of each descent. They advance together, so that one batch serves them all.
func (d Descent[P]) Run(ctx context.Context, origins []P) ([][]Step[P], error) {
	paths := make([]*path[P], len(origins))
	for i, origin := range origins {
		paths[i] = &path[P]{steps: []Step[P]{{At: origin}}, pass: 1}
	}
	for active := slices.Clone(paths); len(active) > 0; active = slices.DeleteFunc(active, func(p *path[P]) bool { return p.ended }) {
		options := make([][]P, len(active))
		for i, p := range active {
			options[i] = d.Options(p.at(), p.turn)
		}
		batch := slices.Concat(options...)
		if err := d.Try(ctx, batch); err != nil {
			return nil, err
		}
		if slices.ContainsFunc(batch, func(p P) bool { return d.Standing(p).Missing }) {
			break
		}
		for i, p := range active {
			d.advance(p, options[i])
		}
	}
	steps := make([][]Step[P], len(paths))
	for i, p := range paths {
		steps[i] = p.steps
	}
	return steps, nil
}

// advance takes the best of a turn's options and moves on to the next turn.
func (d Descent[P]) advance(p *path[P], options []P) {
	best := p.at()
	for _, option := range options {
		if Compare(d.Standing(option), d.Standing(best)) < 0 {
			best, p.moved = option, true
		}
	}
	p.steps = append(p.steps, Step[P]{p.pass, p.turn, best})

	p.turn++
	switch {
	case p.turn < d.Turns:
	case p.moved:
		p.pass, p.turn, p.moved = p.pass+1, 0, false
	case p.turn > d.Turns || !d.Reserve:
		p.ended = true
	}
}
