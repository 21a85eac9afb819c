package auction

import (
	"context"
	"math"
)

// branch explores the leaf of the price tree with the highest bound, and closes
// or divides it.
func (v *solver) branch(ctx context.Context) {
	t := &v.prices
	leaf := t.leaves.pop()
	v.verdicts = filled(v.verdicts, len(v.whole.bids), undecided)
	for n := t.nodes[leaf.id]; n.parent != none; n = t.nodes[n.parent] {
		v.verdicts[n.bid] = n.verdict
	}
	if v.part.narrow(&v.whole, v.verdicts) {
		bound, bid := v.explore(ctx, &v.part)
		if bound = min(bound, -leaf.key); bid == none || v.beats(bound) {
			t.closed = max(t.closed, bound)
		} else {
			t.divide(leaf.id, bid, accepted, rejected, bound)
		}
	}
	v.prove(t.bound())
}

// explore looks in p for a better allocation, cheapest test first. It returns a
// bound on any that there is, and the id of a bid on which to divide p, or none.
func (v *solver) explore(ctx context.Context, p *problem) (bound float64, bid int32) {
	v.pricer.price = append(v.pricer.price[:0], v.price...)
	v.pricer.adjust(ctx, p)
	price := v.pricer.price
	priced := p.priceBound(price)
	if v.beats(priced) {
		return priced, none
	}
	bid = v.pricer.mostDivided()
	v.verdicts = p.judge(v.verdicts, price, priced*(1+v.slop)-v.result.Value)
	if !p.narrow(p, v.verdicts) {
		return math.Inf(-1), none
	}
	priced = p.priceBound(price)

	pooled := v.pooledBound(p, price)
	if bound = min(priced, pooled); v.beats(bound) {
		return bound, none
	}
	v.rent = p.rentsAt(v.rent, price)
	split := v.splitBound(p, price, v.rent)
	if bound = min(bound, split); v.beats(bound) {
		return bound, none
	}
	// Divide where the bound that does the work is wrong.
	if bid == none || split < pooled && priced-split > split-v.result.Value {
		bid = v.mostContested(p, price, v.rent)
	}
	v.orderAtRandom(p)
	return min(bound, v.fill(ctx, p, price, priced)), bid
}
