package provider

import (
	"errors"
	"math"
	"slices"
)

// gainNetwork is a minimum-cost flow in which each arc delivers a fixed multiple
// of what it takes, its gain. It is solved by the generalised network simplex
// method (Ahuja, Magnanti and Orlin, Network Flows, chapter 15).
//
// Every node but the root must balance, and has one arc of the basis as its own.
// The other end of that arc is its parent. Following the parents from any node
// leads to the root, or into a loop whose gains do not multiply to 1.
type gainNetwork struct {
	nodes []gainNode
	tree  tree
	arcs  []gainArc

	level   int     // the aim being minimised
	scan    int     // where the search for an entering arc resumes
	walks   int32   // counts the walks along parents, to mark the nodes on each
	touched []int32 // the nodes whose arcs the entering arc moves
}

// The aims, in order. Each is minimised among the best flows of those before it.
const (
	imbalance = iota
	money
	ties
	aims
)

type gainArc struct {
	from, to    int32
	gain        float64
	flow, width float64 // above the lower bound, and the most that may be
	cost        [aims]float64
	// free is 1 at the lower bound and -1 at the upper. It is 0 in the basis,
	// and for an arc that an earlier aim holds at its bound.
	free float64
}

type gainNode struct {
	arc       int32   // to the parent
	potential float64 // what a unit is worth here
	excess    float64 // what the arcs' lower bounds bring in, less what they take out

	walk     int32   // the last walk that came by
	arriving float64 // the surplus that this walk brought
	change   float64 // in its arc's flow, for each unit that the entering arc moves
}

// Tolerances. Those of costs are shares of the largest cost.
const (
	gainsNothing = 1e-12 // a reduced cost too small to pursue
	isTied       = 1e-9  // a reduced cost that leaves an arc free for the next aim
	noChange     = 1e-10 // a change that is only what rounding leaves of two that cancel
)

var errNoSchedule = errors.New("no schedule keeps every store within its limits")

func (n *gainNetwork) reset() {
	*n = gainNetwork{nodes: n.nodes[:0], tree: n.tree[:0], arcs: n.arcs[:0], touched: n.touched[:0]}
	n.addNode()
}

func (n *gainNetwork) addNode() int32 {
	n.nodes = append(n.nodes, gainNode{arc: none})
	n.tree = append(n.tree, link{child: none})
	return int32(len(n.nodes) - 1)
}

// addArc adds an arc that takes between low and high, and returns its index, or
// none if that leaves nothing to decide. The costs are for each unit taken.
func (n *gainNetwork) addArc(from, to int32, gain, low, high, price, tie float64) int32 {
	n.nodes[from].excess -= low
	n.nodes[to].excess += low * gain
	if !(high > low) || from == to {
		return none
	}
	n.arcs = append(n.arcs, gainArc{from: from, to: to, gain: gain, width: high - low, cost: [aims]float64{money: price, ties: tie}, free: 1})
	return int32(len(n.arcs) - 1)
}

// suggest offers an arc, or none, as node v's in the first basis, unless v has one.
// Following the suggested arcs must lead to the root. They save about a pivot each.
func (n *gainNetwork) suggest(v, arc int32) {
	if n.nodes[v].arc == none {
		n.nodes[v].arc = arc
	}
}

// flow returns what an arc takes above its lower bound.
func (n *gainNetwork) flow(a int32) float64 {
	if a == none {
		return 0
	}
	return clamp(n.arcs[a].flow, 0, n.arcs[a].width)
}

// solve finds the best flow. No cycle of unbounded arcs may have a negative cost.
func (n *gainNetwork) solve() error {
	given := len(n.arcs)
	if total := n.plant(); total > 0 {
		if err := n.minimise(imbalance, given); err != nil {
			return err
		}
		for i := given; i < len(n.arcs); i++ {
			if n.arcs[i].flow > 1e-9*(1+total) {
				return errNoSchedule
			}
			n.arcs[i].flow, n.arcs[i].width = 0, 0
		}
	}
	if err := n.minimise(money, given); err != nil {
		return err
	}
	least := isTied * n.largestCost()
	for i := range n.arcs[:given] {
		if a := &n.arcs[i]; math.Abs(n.reduced(a)) > least {
			a.free = 0
		}
	}
	return n.minimise(ties, given)
}

// plant makes the first basis. A node that has an excess, or no suggested arc, is
// joined to the root by an artificial one that carries it. It returns their total.
func (n *gainNetwork) plant() (total float64) {
	for v := root + 1; int(v) < len(n.nodes); v++ {
		excess := n.nodes[v].excess
		if own := n.nodes[v].arc; own != none && excess == 0 {
			a := &n.arcs[own]
			a.free = 0
			n.attach(v, a.from+a.to-v, own)
			continue
		}
		a := gainArc{from: root, to: v, gain: 1, flow: math.Abs(excess), cost: [aims]float64{imbalance: 1}}
		if excess != 0 {
			a.width = math.Inf(1)
		}
		if excess > 0 {
			a.from, a.to = v, root
		}
		n.arcs = append(n.arcs, a)
		n.attach(v, root, int32(len(n.arcs)-1))
		total += a.flow
	}
	return total
}

func (n *gainNetwork) largestCost() (largest float64) {
	for i := range n.arcs {
		if c := math.Abs(n.arcs[i].cost[n.level]); c > largest {
			largest = c
		}
	}
	return largest
}

// minimise pivots until none of the first given arcs can improve the aim.
func (n *gainNetwork) minimise(aim, given int) error {
	n.level = aim
	n.priceAll()
	least := gainsNothing * n.largestCost()
	stalled := 0 // pivots since any flow moved
	for range 1000 + 200*len(n.arcs) {
		// After a long stall Bland's rule takes over, which cannot cycle.
		bland := stalled > 2*len(n.nodes)
		in := n.entering(given, least, bland)
		if in == none {
			return nil
		}
		if stalled++; n.pivot(in, bland) > 0 {
			stalled = 0
		}
	}
	return errors.New("the planner did not converge: try --solver highs")
}

// reduced returns the cost of sending a unit through a and balancing it through the basis.
func (n *gainNetwork) reduced(a *gainArc) float64 {
	return a.cost[n.level] + n.nodes[a.from].potential - a.gain*n.nodes[a.to].potential
}

// entering returns the most profitable arc in the next block that has one that
// gains over least, or none. Under Bland's rule it is the first such arc.
func (n *gainNetwork) entering(given int, least float64, bland bool) int32 {
	best, i, block := none, n.scan, 16+given/64
	if bland {
		i, block = 0, 1
	}
	for left := given; left > 0 && best == none; {
		end := min(i+block, given)
		left -= end - i
		for ; i < end; i++ {
			a := &n.arcs[i]
			if gain := -a.free * n.reduced(a); gain > least {
				best, least = int32(i), gain
			}
		}
		if i == given {
			i = 0
		}
	}
	n.scan = i
	return best
}

// pivot moves arc in off its bound until it, or an arc of the basis, reaches
// one, and returns how far it moved. The arc that blocked leaves the basis.
func (n *gainNetwork) pivot(in int32, bland bool) float64 {
	a := &n.arcs[in]
	n.touched = n.touched[:0]
	n.balance(a.from, -a.free)
	fromTail := len(n.touched)
	n.balance(a.to, a.free*a.gain)

	amount, cut := a.width, none
	for _, v := range n.touched {
		nd := &n.nodes[v]
		if math.Abs(nd.change) < noChange {
			continue
		}
		room := n.arcs[nd.arc].flow
		if nd.change > 0 {
			room = n.arcs[nd.arc].width - room
		}
		if room = max(room, 0) / math.Abs(nd.change); room < amount || bland && room == amount && cut != none && nd.arc < n.nodes[cut].arc {
			amount, cut = room, v
		}
	}
	var rising bool
	if cut != none {
		rising = n.nodes[cut].change > 0
	}
	for _, v := range n.touched {
		nd := &n.nodes[v]
		n.arcs[nd.arc].flow += amount * nd.change
		nd.change = 0
	}
	if cut == none {
		a.rest(a.free > 0)
		return amount
	}
	a.flow, a.free = a.flow+amount*a.free, 0
	n.arcs[n.nodes[cut].arc].rest(rising)
	if slices.Contains(n.touched[:fromTail], cut) {
		n.regraft(cut, a.from, a.to, in)
	} else {
		n.regraft(cut, a.to, a.from, in)
	}
	return amount
}

// rest puts the arc exactly on a bound.
func (a *gainArc) rest(upper bool) {
	a.flow, a.free = 0, 1
	if upper {
		a.flow, a.free = a.width, -1
	}
}

// balance adds to the nodes' changes what the basis must do to take a surplus away from v.
func (n *gainNetwork) balance(v int32, surplus float64) {
	n.walks++
	for v != root && n.nodes[v].walk != n.walks {
		n.nodes[v].walk, n.nodes[v].arriving = n.walks, surplus
		n.touched = append(n.touched, v)
		v, surplus = n.passOn(v, surplus)
	}
	if v == root {
		return
	}
	// What came back round the loop goes round again and again: a geometric series.
	surplus /= 1 - surplus/n.nodes[v].arriving
	for u, surplus := n.passOn(v, surplus); u != v; {
		u, surplus = n.passOn(u, surplus)
	}
}

// passOn removes a surplus from v through its arc, and returns where it then lies.
func (n *gainNetwork) passOn(v int32, surplus float64) (parent int32, passed float64) {
	nd := &n.nodes[v]
	a := &n.arcs[nd.arc]
	if a.from == v {
		nd.change += surplus
		return a.to, surplus * a.gain
	}
	nd.change -= surplus / a.gain
	return a.from, surplus / a.gain
}
