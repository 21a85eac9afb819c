package provider

import (
	"context"
	"fmt"
	"math"
	"slices"
)

// solveOneWay solves p so that no store charges and discharges in one hour.
// Each hour in which the linear optimum does both is fixed to the direction in
// which the charge moved, and p is solved again. The netted schedule is still
// allowed, so p stays feasible; each pass fixes a new hour, so the loop ends.
// A battery on market dispatch has its directions chosen by a search instead.
func (d *day) solveOneWay(ctx context.Context, p *Problem) (*Schedule, error) {
	for pass := 0; ; pass++ {
		schedule, err := d.solve(ctx, p)
		if err != nil {
			return nil, fmt.Errorf("planning a %s: %w", p.Kind, err)
		}
		if !fixDirections(p, schedule) {
			return schedule, nil
		}
		if pass == 0 && p.Stores[0].Cyclic {
			if err := searchDirections(ctx, p); err != nil {
				return nil, err
			}
		}
	}
}

// fixDirections fixes the hours in which a store moves both ways, and reports whether there were any.
func fixDirections(p *Problem, schedule *Schedule) (fixed bool) {
	for i, steps := range schedule.Steps {
		s := &p.Stores[i]
		for k, step := range steps {
			if net := netDirection(p.wiring(), s, step); net != EitherWay && s.Directions[k] == EitherWay {
				s.Directions[k], fixed = net, true
			}
		}
	}
	return fixed
}

// netDirection returns the way that the charge moves in a step that both charges
// and discharges, and EitherWay for any other step.
func netDirection(w wiring, s *Store, step Step) Direction {
	switch added, taken := w.change(s, step); {
	case min(added, taken) <= noise*min(s.PowerKW, s.MaxKWh):
		return EitherWay
	case taken > added*(1+noise):
		return DischargeOnly
	}
	return ChargeOnly
}

// searchDirections looks for better directions for the one store of p. Where
// buying costs less than exporting earns, a battery does best to take turns at
// each, and the net directions of the linear optimum miss that.
//
// The search is a branch and bound on the hours that move both ways. If that is
// too long to finish, it is repeated on a few hours at a time, with the other
// hours held as in the best schedule so far.
func searchDirections(ctx context.Context, p *Problem) error {
	const allHoursSolves, window, windowSolves = 100, 6, 20
	directions := p.Stores[0].Directions
	s := directionSearch{problem: p, most: math.Inf(-1)}
	clear(directions)
	err := s.branch(ctx, allHoursSolves)
	if finished := s.solvesLeft > 0; !finished {
		for from := 0; from < 2*len(directions) && err == nil; from += window / 2 {
			copy(directions, s.best)
			for k := range window {
				directions[(from+k)%len(directions)] = EitherWay
			}
			err = s.branch(ctx, windowSolves)
		}
	}
	copy(directions, s.best)
	return err
}

// directionGap is the share of revenue below which the search looks for no gain.
const directionGap = 2e-4

// directionSearch holds the best one-way schedule found for a problem with one store.
type directionSearch struct {
	problem    *Problem
	best       []Direction
	most       float64 // its revenue
	solvesLeft int
}

func (s *directionSearch) branch(ctx context.Context, solves int) error {
	s.solvesLeft = solves
	return s.descend(ctx)
}

// descend tries both directions for the first hour that moves both ways, the net one first.
func (s *directionSearch) descend(ctx context.Context) error {
	p, store := s.problem, &s.problem.Stores[0]
	if s.solvesLeft--; s.solvesLeft < 0 && s.best != nil {
		return nil
	}
	schedule, err := Native(ctx, p)
	if err != nil {
		return err
	}
	revenue := p.Revenue(schedule)
	if revenue-directionGap*math.Abs(revenue) <= s.most { // fixing further hours can only earn less
		return nil
	}
	for k, step := range schedule.Steps[0] {
		if net := netDirection(p.wiring(), store, step); net != EitherWay {
			for _, store.Directions[k] = range []Direction{net, ChargeOnly + DischargeOnly - net} {
				if err := s.descend(ctx); err != nil {
					return err
				}
			}
			store.Directions[k] = EitherWay
			return nil
		}
	}
	s.most, s.best = revenue, slices.Clone(store.Directions)
	return nil
}
