package auction

import (
	"context"
	"math"

	"cdasweep/internal/random"
)

const (
	fewestReopened = 3 // offers; more by turns, and after more stages
	reopenPasses   = 2
	reopenWidth    = 20 // for each stage that the round has had

	// A reopening ends once its bound shows that it can gain less than this share of the gap.
	worthReopening = 0.05
	// A move between offers is cheap at this share of the price bound's gap for one offer.
	cheapMove = 0.2
)

// reopen empties a few of the best allocation's offers, and clears them again as
// a round of their own (large neighbourhood search). Their new prices and rents
// allow for all that the other offers hold, so a narrow guide nearly solves it.
func (v *solver) reopen(ctx context.Context) {
	w, p := v.whole, &v.reopened
	v.reopenings++
	v.markOffers(min(len(w.room)-1, fewestReopened+v.reopenings%3+v.stages/2))
	v.visits += 2 * len(w.bids)
	v.verdicts = resize(v.verdicts, len(w.bids))
	for j, b := range w.bids {
		switch {
		case v.marked[b.offer]:
			v.verdicts[j] = undecided
		case v.choice[b.consumer] == int32(j):
			v.verdicts[j] = accepted
		default:
			v.verdicts[j] = rejected
		}
	}
	if !p.narrow(&w.problem, v.verdicts) {
		return
	}
	v.pricer.price = filled(v.pricer.price, len(w.room), 0)
	for k, marked := range v.marked {
		if marked {
			v.pricer.price[k] = w.price[k]
		}
	}
	v.pricer.adjust(ctx, &p.problem)
	p.setPrices(v.pricer.price)

	worthwhile := worthReopening * v.gap()
	if v.beats(p.priced-worthwhile) || !v.findCore(p) {
		return
	}
	if bound := v.findRents(ctx, p, reopenPasses, p.priced); !v.beats(bound - worthwhile) {
		v.seek(ctx, p, reopenWidth*v.stages, v.focusOn(p, bound, 0, true, false))
	}
}

// markOffers draws some offers, and sets v.choice to the best allocation. The
// first is likely to be one that loses much against the price bound, and the
// others to be ones that can cheaply trade consumers with those before.
func (v *solver) markOffers(n int) {
	w := v.whole
	v.choice = filled(v.choice, int(w.consumers()), none)
	for _, j := range v.chosen {
		v.choice[w.bids[j].consumer] = j
	}
	v.pullByLoss()
	v.marked = filled(v.marked, len(w.room), false)
	for drawn := range n {
		seed := random.Seed(v.reopenings).At(drawn)
		next, most := none, math.Inf(-1)
		for k, pull := range v.pull {
			if luck := float64(uint64(seed.At(k))); !v.marked[k] && (pull+1/huge)*luck > most {
				next, most = k, (pull+1/huge)*luck
			}
		}
		v.marked[next] = true
		if drawn == 0 {
			clear(v.pull)
		}
		v.pullByTrade(next)
	}
}

// pullByLoss sets each offer's pull to its part of the price bound less the value
// that it holds. A consumer who is not served counts for its favourite offer.
func (v *solver) pullByLoss() {
	w := v.whole
	v.pull = resize(v.pull, len(w.room))
	for k, room := range w.room {
		v.pull[k] = w.price[k] * room
	}
	for i, j := range v.choice {
		b := w.favourite(int32(i), w.price)
		gain := max(0, b.surplus(w.price))
		if j != none {
			b = &w.bids[j]
			gain -= b.value
		}
		v.pull[b.offer] += gain
	}
}

// pullByTrade adds to each offer's pull up to 1 for each consumer who could move
// between it and offer k, and less the more that the move would cost.
func (v *solver) pullByTrade(k int) {
	w := v.whole
	v.visits += len(w.bids) / 4
	cheap := cheapMove * (w.priced - v.result.Value) / float64(len(w.room))
	ease := func(from, to int32) float64 {
		return cheap / (cheap + max(0, w.bids[from].surplus(w.price)-w.bids[to].surplus(w.price)))
	}
	for _, j := range w.byOffer[k] {
		switch held := v.choice[w.bids[j].consumer]; held {
		case none:
		case j:
			for other, end := w.span(w.bids[j].consumer); other < end; other++ {
				v.pull[w.bids[other].offer] += ease(j, other)
			}
		default:
			v.pull[w.bids[held].offer] += ease(held, j)
		}
	}
}
