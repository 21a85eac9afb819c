package auction

import (
	"context"
	"math"
	"slices"
)

// A search is the progress made on one round. It moves through a fixed
// sequence of states, of which Options only picks the last.
type search struct {
	round   Round
	whole   problem
	sources []int     // by bid id: its index in round.Bids
	slop    float64   // a relative allowance above the rounding error of any sum here
	price   []float64 // the offers' prices in the whole problem

	result Allocation
	chosen []int32 // the ids of result's bids

	tree  tree
	rents descent

	steps, repackSteps, rentSteps int64
}

// beats reports whether the best allocation is as good as anything with this bound.
func (s *search) beats(bound float64) bool { return bound <= s.result.Value*(1+Resolution/2) }

// open reports whether more work could tighten the result.
func (s *search) open() bool { return len(s.tree.leaves) > 0 && !s.beats(s.result.Bound) }

// prove takes note of a bound on the whole round.
func (s *search) prove(bound float64) {
	s.result.Bound = min(s.result.Bound, max(bound, s.result.Value)*(1+s.slop))
}

// A solver advances searches. It holds the memory that they share.
type solver struct {
	*search // the one being advanced

	pricer pricer
	sack   knapsack
	visits int // steps taken outside those two

	part     problem
	verdicts []verdict
	choice   []int32 // by consumer: the bid that a trial allocation accepts, or none

	order        []int32   // offers, in the order of filling
	marked       []bool    // by offer
	shaved       []bool    // by offer: it was overfilled, so it is filled with a margin
	sold         []float64 // by offer
	trialIDs     []int32
	trialSources []int

	rent     []float64 // by consumer
	takers   []int32   // by consumer: how many offers' knapsacks took it
	discount []float64 // by offer
	sizes    []item
}

// begin starts a search of r with prices and a first allocation, the better
// of two unless the first is close enough.
func (v *solver) begin(ctx context.Context, s *search, r Round) {
	v.search = s
	s.round = r
	s.slop = float64(1000+min(r.Consumers, len(r.Bids))) * 0x1p-51
	s.sources = s.whole.load(&s.round, s.slop, s.sources[:0])
	s.result = Allocation{Accepted: s.result.Accepted[:0], Bound: math.Inf(1)}
	s.chosen = s.chosen[:0]
	s.rents = descent{rent: s.rents.rent[:0]}
	s.steps, s.repackSteps, s.rentSteps = 0, 0, 0

	v.pricer.solve(ctx, &s.whole)
	s.price = append(s.price[:0], v.pricer.price...)
	priced := s.whole.priceBound(s.price)
	s.prove(priced)
	v.orderBySize(&s.whole, s.price)
	s.prove(v.fill(ctx, &s.whole, s.price, priced))
	if len(v.order) > 1 && s.result.Value < (1-closeEnough)*s.result.Bound {
		slices.Reverse(v.order)
		s.prove(v.fill(ctx, &s.whole, s.price, priced))
	}
	s.tree.plant(s.result.Bound)
	v.charge()
}

// Most rounds need a node or two of the tree at most. One that has used
// warmUp steps gives these shares of further ones to the other two moves.
const (
	warmUp      = 30_000
	repackShare = 0.3
	rentShare   = 0.25
)

// advance makes one move in an open search and returns the steps that it took.
func (v *solver) advance(ctx context.Context, s *search) int64 {
	v.search = s
	v.visits += 2 * len(s.whole.bids)
	before := s.steps
	switch due := float64(s.steps - warmUp); {
	case len(s.tree.nodes) > 1 && float64(s.repackSteps) < repackShare*due:
		v.repack(ctx)
		s.repackSteps += v.charge()
	case len(s.tree.nodes) > 1 && float64(s.rentSteps) < rentShare*due:
		v.descend()
		s.rentSteps += v.charge()
	default:
		v.branch(ctx)
		v.charge()
	}
	return s.steps - before
}

// charge books the steps taken since the last call to the search.
func (v *solver) charge() int64 {
	steps := int64(v.visits + v.pricer.steps + v.sack.steps)
	v.visits, v.pricer.steps, v.sack.steps = 0, 0, 0
	v.steps += steps
	return steps
}

// toleranceOfGap is the part of a round's present gap by which the knapsacks
// of one bound or allocation may together fall short.
const toleranceOfGap = 0.2

// pack solves the loaded knapsack, one of those of the offers that have these
// prices, and returns its bound. It takes more care as the search goes on.
func (v *solver) pack(room, margin float64, price []float64) float64 {
	scarce := 0
	for _, p := range price {
		if p > 0 {
			scarce++
		}
	}
	tolerance := toleranceOfGap * (v.result.Bound - v.result.Value) / float64(max(scarce, 1))
	return v.sack.solve(room, margin, tolerance, int(min(20_000+v.steps/4, 1<<22)))
}

// record keeps p's settled bids with v.choice if they beat the best allocation.
// The search's rooms are wider than the limits, in a large round by more than
// Overfill, so this is where those are enforced: an overfilled offer is marked
// as shaved, and record reports whether it marked one.
func (v *solver) record(p *problem) (shaved bool) {
	v.trialIDs = append(v.trialIDs[:0], p.settled...)
	value := p.settledValue
	for _, j := range v.choice {
		if j != none {
			v.trialIDs = append(v.trialIDs, p.bids[j].id)
			value += p.bids[j].value
		}
	}
	if value <= v.result.Value {
		return false
	}
	v.trialSources = v.trialSources[:0]
	for _, id := range v.trialIDs {
		v.trialSources = append(v.trialSources, v.sources[id])
	}
	slices.Sort(v.trialSources)

	v.sold, value = filled(v.sold, len(p.room), 0), 0
	for _, j := range v.trialSources {
		b := &v.round.Bids[j]
		v.sold[b.Offer] += b.KWh
		value += b.Value
	}
	better := value > v.result.Value
	for k, limit := range v.round.Limits {
		if v.sold[k] > limit*(1+Overfill) {
			better, shaved = false, shaved || !v.shaved[k]
			v.shaved[k] = true
		}
	}
	if better {
		v.result.Value, v.result.Bound = value, max(v.result.Bound, value)
		v.result.Accepted = append(v.result.Accepted[:0], v.trialSources...)
		v.chosen = append(v.chosen[:0], v.trialIDs...)
	}
	return shaved
}
