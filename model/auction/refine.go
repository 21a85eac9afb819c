package auction

import "math"

// A patternTree is a tree whose nodes are bounded by column generation, which
// makes the search branch and price.
type patternTree struct {
	tree
	// blends[0] is the root's. The other nodes write theirs in turn over the
	// oldest, which is safe because any blend is a valid start for any node.
	blends []blend
	latest int32
}

const (
	passesAMove = 2
	rootPasses  = 8 // the least before the root is divided

	// A node is divided once a move closes less than this share of its gap.
	stalled = 0.1
	// passTolerance is the share of a node's gap that its knapsacks may leave unproven.
	passTolerance = 0.03

	// A round keeps up to mostBlends, and fewer if it has so many bids that they
	// would cover more than mostBlendedBids in all.
	mostBlends      = 64
	mostBlendedBids = 200_000

	// servedFirst weighs the doubt whether a consumer is served at all against the
	// doubt about one of its bids.
	servedFirst = 2
)

// plantPatterns starts the pattern tree from the best allocation.
func (v *solver) plantPatterns() {
	t := &v.patterns
	t.plant(v.result.Bound)
	t.blends, t.latest = resize(t.blends, min(mostBlends, 2+mostBlendedBids/len(v.whole.bids))), 0
	t.blends[0].start(&v.whole, v.price, v.chosen)
	v.grain = v.whole.findGrain()
	v.prices.steps = 0 // the two trees start level
}

// enter loads the master with a node's blend and sets v.verdicts to the node's.
func (v *solver) enter(id int32) {
	t, m := &v.patterns, &v.master
	m.load(&v.whole, &t.blends[t.nodes[id].blend], max(v.priced, v.result.Bound)-v.result.Value)
	v.verdicts = filled(v.verdicts, len(v.whole.bids), undecided)
	for n := t.nodes[id]; n.parent != none; n = t.nodes[n.parent] {
		switch i := v.whole.bids[n.bid].consumer; n.verdict {
		case served:
			m.required[i] = true
		case unserved:
			v.whole.rejectAll(v.verdicts, i)
		default:
			v.verdicts[n.bid] = n.verdict
		}
	}
}

// refine gives a few passes to the leaf of the pattern tree with the highest
// bound. It then closes the leaf, divides it, or leaves it for more passes.
func (v *solver) refine() {
	t := &v.patterns
	leaf := t.leaves.pop()
	v.enter(leaf.id)
	if v.master.restrict(v.verdicts) {
		v.tighten(leaf.id, -leaf.key)
	}
	v.prove(t.bound())
}

func (v *solver) tighten(id int32, bound float64) {
	t, m := &v.patterns, &v.master
	n := &t.nodes[id]
	before := n.lowest
	if n.passes == 0 {
		n.lowest = math.Inf(1)
		if id > 0 {
			m.rebalance()
			t.latest = 1 + t.latest%int32(len(t.blends)-1)
			n.blend = t.latest
		}
	}
	for range passesAMove {
		n.passes++
		n.lowest = min(n.lowest, m.pass(passTolerance*(bound-v.result.Value), v.knapsackSteps()))
		if bound = min(bound, n.lowest); v.beats(bound) {
			break
		}
		m.rebalance()
	}
	t.blends[n.blend].set(&m.blend)

	improving := n.passes > passesAMove && before-n.lowest > stalled*(bound-v.result.Value)
	switch {
	case v.beats(bound):
		t.closed = max(t.closed, bound)
	case m.offers == 0:
		v.recordSettled()
		t.closed = max(t.closed, m.settledValue)
	case improving || id == 0 && n.passes < rootPasses:
		t.leaves.push(entry{-bound, id})
	default:
		bid, yes, no := v.mostDoubtful()
		t.divide(id, bid, yes, no, bound)
	}
}

// mostDoubtful returns the open bid on which to divide the master's part, and the
// two verdicts. It is one that is large and that the blend accepts about half of,
// or whose consumer it serves about half of.
func (v *solver) mostDoubtful() (bid int32, yes, no verdict) {
	m := &v.master
	v.share = filled(v.share, len(v.whole.bids), 0)
	for _, patterns := range m.patterns {
		for i := range patterns {
			for _, e := range m.of(&patterns[i]) {
				v.share[e.bid] += patterns[i].share
			}
		}
	}
	const sizeAlone = 1e-9 // decides where the blend leaves no doubt
	most := math.Inf(-1)
	for _, bids := range m.open {
		for _, j := range bids {
			b, share := &v.whole.bids[j], v.share[j]
			size, cover := b.kwh*b.kwh, m.cover[b.consumer]
			if doubt := size * (share*(1-share) + sizeAlone); doubt > most {
				bid, yes, no, most = j, accepted, rejected, doubt
			}
			atMargin := share > 0 && m.rent[b.consumer] == 0 && !m.required[b.consumer]
			if doubt := servedFirst * size * cover * (1 - cover); atMargin && doubt > most {
				bid, yes, no, most = j, served, unserved, doubt
			}
		}
	}
	return bid, yes, no
}
