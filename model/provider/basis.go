package provider

// This file keeps the basis of a gainNetwork: each node's arc, parent and potential.

// regraft replaces the arc of node cut by arc in, which hangs top from parent.
// The path from top to cut turns round.
func (n *gainNetwork) regraft(cut, top, parent, in int32) {
	for v := top; ; {
		above, aboveArc := n.tree[v].parent, n.nodes[v].arc
		n.tree.detach(v)
		n.attach(v, parent, in)
		if v == cut {
			break
		}
		v, parent, in = above, v, aboveArc
	}
	if n.loopAbove(top) == top {
		n.priceLoop(top)
	} else {
		n.price(top)
	}
	n.priceBelow(top, top)
}

// loopAbove follows the parents from v, and returns the root or the first node of a loop.
func (n *gainNetwork) loopAbove(v int32) int32 {
	for n.walks++; v != root && n.nodes[v].walk != n.walks; v = n.tree[v].parent {
		n.nodes[v].walk = n.walks
	}
	return v
}

// priceAll gives every node the potential at which its arc has no reduced cost.
func (n *gainNetwork) priceAll() {
	n.priceBelow(root, none)
	for v := root + 1; int(v) < len(n.nodes); v++ {
		// Each loop has a node whose parent has a higher number.
		if n.tree[v].parent > v && n.loopAbove(v) == v {
			n.priceLoop(v)
			n.priceBelow(v, v)
		}
	}
}

// fromParent returns the terms of: v's potential = offset + factor × its parent's.
func (n *gainNetwork) fromParent(v int32) (offset, factor float64) {
	a := &n.arcs[n.nodes[v].arc]
	if a.from == v {
		return -a.cost[n.level], a.gain
	}
	factor = 1 / a.gain
	return a.cost[n.level] * factor, factor
}

func (n *gainNetwork) price(v int32) {
	offset, factor := n.fromParent(v)
	n.nodes[v].potential = offset + factor*n.nodes[n.tree[v].parent].potential
}

// priceLoop prices a node of a loop, by going round until its potential is stated in terms of itself.
func (n *gainNetwork) priceLoop(v int32) {
	offset, factor := n.fromParent(v)
	for u := n.tree[v].parent; u != v; u = n.tree[u].parent {
		o, f := n.fromParent(u)
		offset, factor = offset+factor*o, factor*f
	}
	n.nodes[v].potential = offset / (1 - factor)
}

// priceBelow prices v's descendants, and stops where a loop leads back to top.
func (n *gainNetwork) priceBelow(v, top int32) {
	for c := n.tree[v].child; c != none; c = n.tree[c].next {
		if c != top {
			n.price(c)
			n.priceBelow(c, top)
		}
	}
}

// attach hangs v from parent by an arc.
func (n *gainNetwork) attach(v, parent, arc int32) {
	n.tree.attach(v, parent)
	n.nodes[v].arc = arc
}
