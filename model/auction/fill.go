package auction

import (
	"cmp"
	"context"
	"slices"
)

// orderBySize lines up the offers that have bids, smallest first, since a
// larger one adapts more easily to the consumers left. Offers without a price
// have room to spare and come last.
func (v *solver) orderBySize(p *problem, price []float64) {
	v.order = p.listOffers(v.order)
	slices.SortStableFunc(v.order, func(a, b int) int {
		if (price[a] == 0) != (price[b] == 0) {
			return cmp.Compare(price[b], price[a])
		}
		return cmp.Compare(p.room[a], p.room[b])
	})
}

// fill records the allocation that comes of filling the offers in v.order one
// by one. It takes the bound that the prices prove for p and returns a tighter
// one, in which the first offer's bids are whole.
func (v *solver) fill(ctx context.Context, p *problem, price []float64, bound float64) float64 {
	v.shaved = filled(v.shaved, len(p.room), false)
	for again := false; ; again = true {
		v.marked = filled(v.marked, len(p.room), false)
		v.choice = filled(v.choice, int(p.consumers()), none)
		for i, k := range v.order {
			if ctx.Err() != nil {
				return bound
			}
			if loss := v.fillOffer(p, price, k); i == 0 && !again {
				bound -= loss
			}
		}
		if !v.record(p) {
			return bound
		}
	}
}

// fillOffer gives offer k its best choice of the consumers not yet served,
// counting against each the surplus that a later offer would give it. It marks
// the offer and returns how much less than with divisible bids it can earn.
func (v *solver) fillOffer(p *problem, price []float64, k int) (loss float64) {
	v.marked[k] = true
	v.visits += len(p.byOffer[k])
	v.sack.reset()
	divisible, last, gain := price[k]*p.room[k], int32(none), 0.0
	for _, j := range p.byOffer[k] {
		b := &p.bids[j]
		if v.choice[b.consumer] != none {
			continue
		}
		forgone := 0.0
		for o, end := p.span(b.consumer); o < end; o++ {
			if other := &p.bids[o]; !v.marked[other.offer] {
				forgone = max(forgone, other.surplus(price))
			}
		}
		if b.consumer != last { // of several bids for one offer, prices count the best
			divisible, last, gain = divisible+gain, b.consumer, 0
		}
		gain = max(gain, b.surplus(price)-forgone)
		v.sack.add(j, b.kwh, b.value-forgone)
	}
	room := p.room[k]
	if v.shaved[k] {
		room *= 1 - 2*v.slop
	}
	whole := v.pack(room, price[k], price)
	for _, it := range v.sack.items {
		if it.taken {
			v.choice[p.bids[it.bid].consumer] = it.bid
		}
	}
	return max(0, divisible+gain-whole)
}

const (
	// toleranceOfGap is the part of a round's present gap by which the knapsacks
	// of one allocation may together fall short.
	toleranceOfGap = 0.2

	// A crowded round's first allocation is soon beaten, so its knapsacks get few steps.
	crowdedSteps = 1500
)

// pack solves the loaded knapsack, one of those of the offers that have these
// prices, and returns its bound. It takes more care as the search goes on.
func (v *solver) pack(room, margin float64, price []float64) float64 {
	scarce := 0
	for _, p := range price {
		if p > 0 {
			scarce++
		}
	}
	steps := int(min(knapsackSteps+v.steps/4, 1<<22))
	if v.steps == 0 && v.whole.crowded() && v.whole.consumers() < manyConsumers {
		steps = crowdedSteps
	}
	return v.sack.solve(room, margin, toleranceOfGap*v.gap()/float64(max(scarce, 1)), steps)
}
