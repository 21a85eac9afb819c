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
	priced  float64   // the bound that they prove
	grain   float64   // of which most bids are multiples, or 0

	result Allocation
	chosen []int32 // the ids of result's bids

	// Each tree bounds the whole round. The first is better where a few large
	// offers have like prices, the second where the offers are many or small.
	prices   tree
	patterns patternTree // planted once the round has warmed up

	steps, diveSteps int64
	dives            int
}

// beats reports whether the best allocation is as good as anything with this bound.
func (s *search) beats(bound float64) bool { return bound <= s.result.Value*(1+Resolution/2) }

// open reports whether more work could tighten the result.
func (s *search) open() bool {
	exhausted := len(s.prices.leaves) == 0 || s.warm() && len(s.patterns.leaves) == 0
	return !exhausted && !s.beats(s.result.Bound)
}

// warm reports whether the pattern tree has been planted.
func (s *search) warm() bool { return len(s.patterns.nodes) > 0 }

// prove takes note of a bound on the whole round.
func (s *search) prove(bound float64) {
	s.result.Bound = min(s.result.Bound, max(bound, s.result.Value)*(1+s.slop))
}

// allocation returns the result, with its value added up in the order of the round's bids.
func (s *search) allocation() Allocation {
	a := Allocation{Accepted: s.result.Accepted}
	for _, j := range a.Accepted {
		a.Value += s.round.Bids[j].Value
	}
	a.Bound = max(s.result.Bound, a.Value)
	return a
}

// A solver advances searches. It holds the memory that they share.
type solver struct {
	*search // the one being advanced

	pricer pricer
	sack   knapsack
	master master
	visits int // steps taken outside those three

	part     problem
	verdicts []verdict
	choice   []int32 // by consumer: the bid that a trial allocation accepts, or none

	order        []int32   // offers, in the order of filling
	marked       []bool    // by offer
	shaved       []bool    // by offer: it was overfilled, so it is filled with a margin
	sold         []float64 // by offer
	trialIDs     []int32
	trialSources []int

	rent   []float64 // by consumer
	takers []int32   // by consumer: how many offers' knapsacks took it
	pooled []bool    // by offer
	sizes  []item
	share  []float64 // by bid: how much of it a blend accepts
}

// begin starts a search of r with prices and a first allocation. It takes
// the better of two, unless the first is close enough or dives will soon beat both.
func (v *solver) begin(ctx context.Context, s *search, r Round) {
	v.search = s
	s.round = r
	s.slop = float64(1000+min(r.Consumers, len(r.Bids))) * 0x1p-51
	s.sources = s.whole.load(&s.round, s.slop, s.sources[:0])
	s.result = Allocation{Accepted: s.result.Accepted[:0], Bound: math.Inf(1)}
	s.chosen = s.chosen[:0]
	s.patterns.nodes = s.patterns.nodes[:0]
	s.steps, s.diveSteps, s.dives = 0, 0, 0

	v.pricer.solve(ctx, &s.whole)
	s.price = append(s.price[:0], v.pricer.price...)
	s.priced = s.whole.priceBound(s.price)
	s.prove(s.priced)
	v.orderBySize(&s.whole, s.price)
	s.prove(v.fill(ctx, &s.whole, s.price, s.priced))
	if len(v.order) > 1 && !s.whole.crowded() && s.result.Value < (1-closeEnough)*s.result.Bound {
		slices.Reverse(v.order)
		s.prove(v.fill(ctx, &s.whole, s.price, s.priced))
	}
	s.prices.plant(s.result.Bound)
	v.charge()
}

const (
	// Most rounds need a node or two of the price tree at most. One that has used
	// warmUp steps turns to column generation, and a crowded one does so at once.
	warmUp = 30_000

	// Dives get this share of a round's steps, once the root has had a few passes.
	diveShare   = 0.3
	passesFirst = 6

	// A price tree whose share of the steps would be less than this gets none.
	leastShare = 0.03
)

// advance makes one move in an open search and returns the steps that it took.
func (v *solver) advance(ctx context.Context, s *search) int64 {
	v.search = s
	before := s.steps
	if !s.warm() && (s.steps >= warmUp || s.whole.crowded()) && s.whole.consumers() > smallRound {
		v.plantPatterns()
	}
	v.master.sack.grain = s.grain
	v.shaved = resize(v.shaved, len(s.price))
	v.visits += len(s.whole.bids)
	switch {
	case s.warm() && s.patterns.nodes[0].passes >= passesFirst && float64(s.diveSteps) < diveShare*float64(s.steps):
		v.dive()
		s.diveSteps += v.charge()
	case !s.warm() || s.pricesAreDue():
		v.visits += len(s.whole.bids)
		v.branch(ctx)
		s.prices.steps += v.charge()
	default:
		v.refine()
		s.patterns.steps += v.charge()
	}
	return s.steps - before
}

// pricesAreDue reports whether the price tree has had less than its share. Once
// the pattern tree's root is divided, the two share the steps inversely as the
// squares of their gaps.
func (s *search) pricesAreDue() bool {
	ratio := (s.prices.bound() - s.result.Value) / (s.patterns.bound() - s.result.Value)
	share := 1 / (1 + ratio*ratio)
	return len(s.patterns.nodes) > 1 && share > leastShare && float64(s.prices.steps) < share*float64(s.prices.steps+s.patterns.steps)
}

// charge books the steps taken since the last call to the search.
func (v *solver) charge() int64 {
	steps := int64(v.visits + v.pricer.steps + v.sack.steps + v.master.steps + v.master.sack.steps)
	v.visits, v.pricer.steps, v.sack.steps, v.master.steps, v.master.sack.steps = 0, 0, 0, 0, 0
	v.steps += steps
	return steps
}

// knapsackSteps returns the most steps that the improver may spend on a bound.
func (s *search) knapsackSteps() int { return int(min(20_000+s.steps/64, 1<<22)) }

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
	// Added up in the order of the ids, the value cannot depend on that of the round's bids.
	slices.Sort(v.trialIDs)
	v.trialSources, value = v.trialSources[:0], 0
	for _, id := range v.trialIDs {
		v.trialSources = append(v.trialSources, v.sources[id])
		value += v.whole.bids[id].value
	}
	slices.Sort(v.trialSources)

	v.sold = filled(v.sold, len(v.round.Limits), 0)
	for _, j := range v.trialSources {
		b := &v.round.Bids[j]
		v.sold[b.Offer] += b.KWh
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
