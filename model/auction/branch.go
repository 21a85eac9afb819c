package auction

import (
	"context"
	"math"
)

// A tree divides a round's allocations by verdicts on single bids.
type tree struct {
	nodes  []node
	leaves queue   // the nodes still to explore, highest bound first
	closed float64 // the highest bound of a node that was not divided
}

// A node holds the allocations of its parent that agree with one more verdict.
type node struct {
	parent, bid int32
	verdict     verdict
}

// plant starts a tree of one node.
func (t *tree) plant(bound float64) {
	t.nodes, t.leaves, t.closed = t.nodes[:0], t.leaves[:0], 0
	t.grow(node{parent: none}, bound)
}

func (t *tree) grow(n node, bound float64) {
	t.leaves.push(entry{-bound, int32(len(t.nodes))})
	t.nodes = append(t.nodes, n)
}

func (t *tree) bound() float64 {
	if len(t.leaves) == 0 {
		return t.closed
	}
	return max(t.closed, -t.leaves[0].key)
}

// branch explores the leaf with the highest bound, and closes or divides it.
func (v *solver) branch(ctx context.Context) {
	t := &v.tree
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
			t.grow(node{leaf.id, bid, accepted}, bound)
			t.grow(node{leaf.id, bid, rejected}, bound)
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
