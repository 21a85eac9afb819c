package auction

import (
	"cmp"
	"context"
	"slices"

	"cdasweep/internal/random"
)

// orderBySize lines up the offers that have bids, smallest first, since a
// larger one adapts more easily to the consumers left. Offers without a price
// have room to spare and come last.
func (v *solver) orderBySize(p *problem, price []float64) {
	v.listOffers(p)
	slices.SortStableFunc(v.order, func(a, b int32) int {
		if (price[a] == 0) != (price[b] == 0) {
			return cmp.Compare(price[b], price[a])
		}
		return cmp.Compare(p.room[a], p.room[b])
	})
}

// orderAtRandom lines up the offers that have bids in a new order each move.
func (v *solver) orderAtRandom(p *problem) {
	v.listOffers(p)
	for i := range v.order {
		j := v.random(i, i+1)
		v.order[i], v.order[j] = v.order[j], v.order[i]
	}
}

func (v *solver) listOffers(p *problem) {
	v.order = v.order[:0]
	for k, bids := range p.byOffer {
		if len(bids) > 0 {
			v.order = append(v.order, int32(k))
		}
	}
}

// random returns this move's i-th draw from 0 to n-1.
func (v *solver) random(i, n int) int {
	return int(uint64(random.Seed(v.steps).At(i)) % uint64(n))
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
func (v *solver) fillOffer(p *problem, price []float64, k int32) (loss float64) {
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
		room = max(0, room-2*v.slop*v.round.Limits[k])
	}
	whole := v.pack(room, price[k], price)
	for _, it := range v.sack.items {
		if it.taken {
			v.choice[p.bids[it.bid].consumer] = it.bid
		}
	}
	return max(0, divisible+gain-whole)
}
