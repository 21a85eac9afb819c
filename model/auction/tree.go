package auction

// A tree divides a round's allocations by verdicts on single bids or consumers.
type tree struct {
	nodes  []node
	leaves queue   // the nodes still to explore, highest bound first
	closed float64 // the highest bound of a node that was not divided
	steps  int64   // spent on it
}

// A node holds the allocations of its parent that agree with one more verdict.
type node struct {
	parent, bid int32
	verdict     verdict

	// In a patternTree only.
	blend, passes int32   // where its column generation stands, and after how many passes
	lowest        float64 // the best bound of those passes
}

// plant starts a tree of one node.
func (t *tree) plant(bound float64) {
	t.nodes, t.leaves, t.closed, t.steps = t.nodes[:0], t.leaves[:0], 0, 0
	t.grow(node{parent: none}, bound)
}

func (t *tree) grow(n node, bound float64) {
	t.leaves.push(entry{-bound, int32(len(t.nodes))})
	t.nodes = append(t.nodes, n)
}

// divide gives a node two children, by opposite verdicts on a bid.
func (t *tree) divide(parent, bid int32, yes, no verdict, bound float64) {
	blend := t.nodes[parent].blend
	t.grow(node{parent: parent, bid: bid, verdict: yes, blend: blend}, bound)
	t.grow(node{parent: parent, bid: bid, verdict: no, blend: blend}, bound)
}

func (t *tree) bound() float64 {
	if len(t.leaves) == 0 {
		return t.closed
	}
	return max(t.closed, -t.leaves[0].key)
}
