package auction

import "math"

const (
	// A dive's knapsacks prove nothing, so they may leave this share of the
	// round's gap open, and each stops after so many steps.
	diveTolerance = 0.15
	diveSteps     = 4000

	// A dive prefers a pattern with a large share and few bids, since an offer
	// that holds many adapts more easily later. Noise makes dives differ.
	shareOfABid = 0.05
	shareNoise  = 0.3

	fewestEmptied, mostEmptied = 3, 5
)

// dive looks for a better allocation. It gives one offer after another its
// likeliest pattern, with a pass of column generation for the rest in between.
// By turns it starts from the leaf with the highest bound, and from the best
// allocation with a few offers emptied.
func (v *solver) dive() {
	m := &v.master
	v.dives++
	fromLeaf := v.dives%2 == 1
	if fromLeaf {
		v.enter(v.patterns.leaves[0].id)
	} else {
		v.enter(0)
		v.emptySomeOffers()
	}
	tolerance := diveTolerance * (v.result.Bound - v.result.Value)
	for depth := 0; m.restrict(v.verdicts); depth++ {
		switch {
		case m.offers == 0:
			v.recordSettled()
			return
		case m.offers == 1: // no other offer can use a consumer, so none is charged a rent
			clear(m.rent)
			m.pass(tolerance/4, diveSteps)
		case depth > 0 || !fromLeaf:
			m.rebalance()
			if v.beats(m.pass(tolerance, diveSteps)) {
				return
			}
			m.rebalance()
		}
		k, c := v.likeliestPattern(depth)
		for _, j := range m.open[k] {
			v.verdicts[j] = rejected
		}
		for _, e := range m.of(c) {
			v.verdicts[e.bid] = accepted
		}
	}
}

// emptySomeOffers decides all bids as the best allocation does, except in a few
// offers drawn at random.
func (v *solver) emptySomeOffers() {
	bids := v.whole.bids
	v.marked = filled(v.marked, len(v.price), false)
	wanted := fewestEmptied + v.random(-1, mostEmptied-fewestEmptied+1)
	for draw := 2; draw < 30 && wanted > 0; draw++ {
		if k := bids[v.random(-draw, len(bids))].offer; !v.marked[k] {
			v.marked[k] = true
			wanted--
		}
	}
	for j := range bids {
		if !v.marked[bids[j].offer] {
			v.verdicts[j] = rejected
		}
	}
	for _, j := range v.chosen {
		if !v.marked[bids[j].offer] {
			v.verdicts[j] = accepted
		}
	}
}

// likeliestPattern returns the pattern that a dive fixes next, and its offer.
// For the last offer that is simply the most valuable.
func (v *solver) likeliestPattern(depth int) (offer int, likeliest *pattern) {
	const levels = 100
	m := &v.master
	most, draw := math.Inf(-1), depth<<16
	for k, patterns := range m.patterns {
		for i := range patterns {
			c := &patterns[i]
			score := c.value
			if m.offers > 1 {
				if c.share == 0 {
					continue
				}
				draw++
				score = c.share*(1+shareNoise*float64(v.random(draw, levels))/levels) - shareOfABid*float64(len(m.of(c)))
			}
			if score > most {
				offer, likeliest, most = k, c, score
			}
		}
	}
	return offer, likeliest
}

// recordSettled keeps the master's accepted bids if they beat the best allocation.
func (v *solver) recordSettled() {
	v.choice = v.choice[:0]
	v.record(&problem{settled: v.master.settled, settledValue: v.master.settledValue})
}
