package provider

import "math"

// network is a minimum-cost circulation, solved by the primal network simplex
// method (Ahuja, Magnanti and Orlin, Network Flows, chapter 11). Its spanning
// tree is kept strongly feasible, so the method cannot cycle: the root can
// always send more flow to every node.
type network struct {
	nodes []node
	tree  tree
	arcs  []arc
	scan  int     // where the search for an entering arc resumes
	total float64 // the sum of the lower bounds, as a scale for rounding
}

const (
	root int32 = 0
	none int32 = -1
)

// cost is ordered by money, then by tie.
type cost struct{ money, tie int64 }

func (a cost) plus(b cost) cost   { return cost{a.money + b.money, a.tie + b.tie} }
func (a cost) minus(b cost) cost  { return cost{a.money - b.money, a.tie - b.tie} }
func (a cost) times(k int64) cost { return cost{a.money * k, a.tie * k} }
func (a cost) less(b cost) bool   { return a.money < b.money || a.money == b.money && a.tie < b.tie }

// penalty is the cost of an artificial arc: more than any path of real ones.
var penalty = cost{money: 1 << 50}

// The two ways to send flow through an arc.
const (
	forward  = 0
	backward = 1
)

type arc struct {
	from, to int32
	cost     cost
	// state is 1 at the lower bound, -1 at the upper and 0 in the tree.
	state int64
	// room is how much more can be sent each way. Keeping both means that an
	// arc reaches a bound exactly, whatever the rounding.
	room [2]float64
}

type node struct {
	potential cost
	arc       int32 // to the parent
	down      int32 // the way through arc that leads from the parent to here
	depth     int32
	excess    float64 // what the arcs' lower bounds bring in, less what they take out
}

func (n *network) reset() {
	*n = network{nodes: n.nodes[:0], tree: n.tree[:0], arcs: n.arcs[:0]}
	n.addNode()
}

func (n *network) addNode() int32 {
	n.nodes = append(n.nodes, node{})
	n.tree = append(n.tree, link{parent: none, child: none})
	return int32(len(n.nodes) - 1)
}

// addArc adds an arc that carries between low and high, and returns its index,
// or none if that leaves nothing to decide.
func (n *network) addArc(from, to int32, low, high float64, c cost) int32 {
	n.nodes[from].excess -= low
	n.nodes[to].excess += low
	n.total += math.Abs(low)
	if !(high > low) {
		return none
	}
	n.arcs = append(n.arcs, arc{from: from, to: to, cost: c, state: 1, room: [2]float64{forward: high - low}})
	return int32(len(n.arcs) - 1)
}

// flow returns what an arc carries above its lower bound.
func (n *network) flow(a int32) float64 {
	if a == none {
		return 0
	}
	return n.arcs[a].room[backward]
}

// solve finds the cheapest circulation and reports whether there is one.
// No cycle of unbounded arcs may have a negative cost.
func (n *network) solve() bool {
	given := len(n.arcs)
	n.plant()
	block := max(8, int(math.Sqrt(float64(given))))
	for a := n.entering(given, block); a != none; a = n.entering(given, block) {
		n.pivot(a)
	}
	unmet := 0.0
	for _, a := range n.arcs[given:] {
		unmet += a.room[backward]
	}
	return unmet <= 1e-9*(1+n.total)
}

// plant makes the first tree: an artificial arc joins each node to the root
// and carries its excess.
func (n *network) plant() {
	for v := root + 1; int(v) < len(n.nodes); v++ {
		nd := &n.nodes[v]
		a := arc{from: root, to: v, cost: penalty, room: [2]float64{math.Inf(1), math.Abs(nd.excess)}}
		nd.down, nd.potential = forward, penalty
		if nd.excess > 0 {
			a.from, a.to = v, root
			nd.down, nd.potential = backward, penalty.times(-1)
		}
		nd.arc, nd.depth = int32(len(n.arcs)), 1
		n.arcs = append(n.arcs, a)
		n.tree.attach(v, root)
	}
}

// reduced returns the cost of sending a unit forward through a and back through the tree.
func (n *network) reduced(a *arc) cost {
	return a.cost.plus(n.nodes[a.from].potential).minus(n.nodes[a.to].potential)
}

// entering returns the most profitable arc in the next block of the given arcs
// that has one, or none at the optimum.
func (n *network) entering(given, block int) int32 {
	best, bestCost := none, cost{}
	i := n.scan
	for left := given; left > 0 && best == none; {
		end := min(i+block, given)
		left -= end - i
		for ; i < end; i++ {
			a := &n.arcs[i]
			if c := n.reduced(a).times(a.state); c.less(bestCost) {
				best, bestCost = int32(i), c
			}
		}
		if i == given {
			i = 0
		}
	}
	n.scan = i
	return best
}

// pivot sends as much as it can round the cycle that arc in closes: down the
// tree to tail, through the arc to head, and up again. The arc that then
// blocks the cycle leaves the tree.
func (n *network) pivot(in int32) {
	a := &n.arcs[in]
	tail, head, way := a.from, a.to, int32(forward)
	if a.state < 0 {
		tail, head, way = head, tail, backward
	}
	apex := n.apex(tail, head)

	// Of several blocking arcs, the first after the apex keeps the tree strongly feasible.
	amount, cut, cutAboveTail := a.room[way], none, false
	for v := head; v != apex; v = n.tree[v].parent {
		if room := n.arcs[n.nodes[v].arc].room[1-n.nodes[v].down]; room < amount {
			amount, cut = room, v
		}
	}
	for v := tail; v != apex; v = n.tree[v].parent {
		if room := n.arcs[n.nodes[v].arc].room[n.nodes[v].down]; room <= amount {
			amount, cut, cutAboveTail = room, v, true
		}
	}

	if amount > 0 {
		a.send(way, amount)
		for v := head; v != apex; v = n.tree[v].parent {
			n.arcs[n.nodes[v].arc].send(1-n.nodes[v].down, amount)
		}
		for v := tail; v != apex; v = n.tree[v].parent {
			n.arcs[n.nodes[v].arc].send(n.nodes[v].down, amount)
		}
	}

	switch {
	case cut == none:
		a.state = -a.state
	case cutAboveTail:
		n.regraft(cut, tail, head, in, 1-way)
	default:
		n.regraft(cut, head, tail, in, way)
	}
}

func (a *arc) send(way int32, amount float64) {
	a.room[way] -= amount
	a.room[1-way] += amount
}

// apex returns the deepest common ancestor of u and v.
func (n *network) apex(u, v int32) int32 {
	for u != v {
		if n.nodes[u].depth > n.nodes[v].depth {
			u = n.tree[u].parent
		} else {
			v = n.tree[v].parent
		}
	}
	return u
}

// regraft cuts off the subtree of node cut and hangs it by its node top from
// parent, through arc in, whose way down leads to top.
func (n *network) regraft(cut, top, parent, in, down int32) {
	out := &n.arcs[n.nodes[cut].arc]
	out.state = 1
	if out.room[forward] == 0 {
		out.state = -1
	}
	n.arcs[in].state = 0
	shift := n.reduced(&n.arcs[in])
	if down == backward {
		shift = shift.times(-1)
	}

	// The path from top to cut turns upside down.
	for v := top; ; {
		nd := &n.nodes[v]
		above, aboveArc, aboveDown := n.tree[v].parent, nd.arc, nd.down
		n.tree.detach(v)
		n.tree.attach(v, parent)
		nd.arc, nd.down = in, down
		if v == cut {
			break
		}
		v, parent, in, down = above, v, aboveArc, 1-aboveDown
	}
	n.relabel(top, shift)
}

// relabel shifts the potentials of v's subtree and renews its depths.
func (n *network) relabel(v int32, shift cost) {
	nd := &n.nodes[v]
	nd.potential = nd.potential.plus(shift)
	nd.depth = n.nodes[n.tree[v].parent].depth + 1
	for c := n.tree[v].child; c != none; c = n.tree[c].next {
		n.relabel(c, shift)
	}
}
