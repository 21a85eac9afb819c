package auction

import (
	"context"
	"errors"
	"fmt"
)

// A Clearer clears rounds, reusing its memory from one call to the next. The
// zero value is ready. It serves one goroutine at a time, and no result depends
// on earlier calls.
type Clearer struct {
	solver      solver
	searches    []search
	allocations []Allocation
}

// A step is about one visit to a bid or to a packing of a knapsack.
const (
	stepsPerRound = 20_000 // allowed for each unit of effort,
	stepsPerBid   = 20     // and these besides

	// A round is pressed beyond what the total needs until it has used patience
	// steps: a small one until it is solved, and any until its own gap is within
	// strayFactor times that of the total.
	patience    = 400_000
	smallRound  = 12 // bidders
	strayFactor = 4

	// headStart is added to the cost of a round's next move when its claim is
	// weighed, so that among cheap moves the widest gap simply wins.
	headStart = 10_000
)

// Clear solves eq. 4 for one round. The allocation is valid until the next
// call. Clear fails if r or o is out of range, or if ctx ends first.
func (c *Clearer) Clear(ctx context.Context, r *Round, o Options) (Allocation, error) {
	all, err := c.ClearAll(ctx, []Round{*r}, o)
	if err != nil {
		return Allocation{}, err
	}
	return all[0], nil
}

// ClearAll is like [Clearer.Clear] for several rounds, such as those of a day.
// The gap applies to their total and the effort is pooled, going where it
// tightens that total most, which is several times quicker than proving the gap
// for each. A round whose own gap is over four times o.Gap gets some attention
// even if the total does not need it.
func (c *Clearer) ClearAll(ctx context.Context, rounds []Round, o Options) ([]Allocation, error) {
	if err := check(rounds, o); err != nil {
		return nil, err
	}
	c.searches = resize(c.searches, len(rounds))
	var budget int64
	for i, r := range rounds {
		s := &c.searches[i]
		c.solver.begin(ctx, s, r)
		for s.whole.consumers() <= smallRound && s.open() && s.steps < patience && ctx.Err() == nil {
			c.solver.advance(ctx, s)
		}
		budget += int64(o.Effort)*(stepsPerRound+stepsPerBid*int64(len(s.whole.bids))) - s.steps
	}
	for budget > 0 && ctx.Err() == nil {
		s, gap := c.neediest()
		if s == nil || gap <= o.Gap {
			break
		}
		budget -= c.solver.advance(ctx, s)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	c.allocations = c.allocations[:0]
	for i := range c.searches {
		c.allocations = append(c.allocations, c.searches[i].allocation())
	}
	return c.allocations, nil
}

func check(rounds []Round, o Options) error {
	errs := o.check()
	for i := range rounds {
		if err := rounds[i].check(); err != nil && len(rounds) > 1 {
			errs = errors.Join(errs, fmt.Errorf("round %d: %w", i, err))
		} else if err != nil {
			errs = errors.Join(errs, err)
		}
	}
	return errs
}

// neediest returns the search to advance next, nil if none is open, and the
// least Gap at which the work could stop now.
func (c *Clearer) neediest() (next *search, gap float64) {
	var (
		stray                        *search
		value, bound, most, strayGap float64
	)
	for i := range c.searches {
		s := &c.searches[i]
		value += s.result.Value
		bound += s.result.Bound
		if !s.open() {
			continue
		}
		left := s.result.Bound - s.result.Value
		if claim := left / float64(headStart+s.nextCost()); claim > most {
			next, most = s, claim
		}
		if g := left / s.result.Bound / strayFactor; g > strayGap && s.steps < patience {
			stray, strayGap = s, g
		}
	}
	if gap = (bound - value) / bound; strayGap > gap {
		return stray, strayGap
	}
	return next, gap
}
