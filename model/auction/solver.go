package auction

import (
	"context"
	"math"
	"slices"
)

// A solver advances searches. It holds the memory that they share.
type solver struct {
	*search // the one being advanced

	pricer pricer
	sack   knapsack
	master master
	beam   beam
	visits int // steps taken outside those four

	reopened part
	ranks    []entry // consumers, in the order of a core
	ranked   []bid
	verdicts []verdict
	choice   []int32 // by consumer: the bid that a trial allocation accepts, or none

	order        []int     // offers, in the order of filling
	marked       []bool    // by offer
	shaved       []bool    // by offer: it was overfilled, so it is filled with a margin
	sold, pull   []float64 // by offer
	trialIDs     []int32
	trialSources []int
}

// begin starts a search of r with prices and a first allocation. It takes
// the better of two, unless the first is close enough or beams will soon beat both.
func (v *solver) begin(ctx context.Context, s *search, r Round) {
	v.search = s
	s.round = r
	s.slop = float64(1000+min(r.Consumers, len(r.Bids))) * 0x1p-51
	s.branches = s.branches[:0]
	s.whole = s.newBranch(0)
	s.branches, s.highest = s.branches[:1], s.whole
	s.sources = s.whole.load(&s.round, s.slop, s.sources[:0])
	s.result = Allocation{Accepted: s.result.Accepted[:0], Bound: math.Inf(1)}
	s.chosen = s.chosen[:0]
	s.stages, s.reopenings, s.steps, s.reopenSteps = 0, 0, 0, 0

	b := s.whole
	v.pricer.solve(ctx, &b.problem)
	b.restart(&v.pricer, math.Inf(1))
	s.takeStock()
	v.orderBySize(&b.problem, b.price)
	b.bound = v.fill(ctx, &b.problem, b.price, b.priced)
	s.takeStock()
	if len(v.order) > 1 && !b.crowded() && s.result.Value < (1-closeEnough)*s.result.Bound {
		slices.Reverse(v.order)
		b.bound = min(b.bound, v.fill(ctx, &b.problem, b.price, b.priced))
		s.takeStock()
	}
	v.charge()
}

// reopenShare is the share of a round's steps that go to reopenings, once it has had a stage.
const reopenShare = 0.3

// advance makes one move in an open search and returns the steps that it took.
func (v *solver) advance(ctx context.Context, s *search) (steps int64) {
	v.search = s
	v.shaved = resize(v.shaved, len(s.whole.room))
	reopen := s.stages > 0 && len(s.whole.room) > 2 && float64(s.reopenSteps) < reopenShare*float64(s.steps)
	if reopen {
		v.reopen(ctx)
	} else {
		v.work(ctx, s.highest)
	}
	s.takeStock()
	if steps = v.charge(); reopen {
		s.reopenSteps += steps
	}
	return steps
}

// charge books the steps taken since the last call to the search.
func (v *solver) charge() int64 {
	steps := int64(v.visits + v.pricer.steps + v.sack.steps + v.master.steps + v.master.sack.steps + v.beam.steps)
	v.visits, v.pricer.steps, v.sack.steps, v.master.steps, v.master.sack.steps, v.beam.steps = 0, 0, 0, 0, 0, 0
	v.steps += steps
	return steps
}
