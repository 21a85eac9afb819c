package opendss

import (
	"slices"

	"cdasweep/model/feeder/circuit"
)

// reach says why a bus or node that is missing from the circuit is missing.
type reach struct {
	written map[nodeKey]int // the nodes of all enabled elements, live or not
	joined  map[string]bool // the buses that a source would reach if everything were closed and enabled
}

// prune marks the nodes that no source reaches, and drops the elements and buses that have no other.
func (b *builder) prune() reach {
	r := reach{written: b.nodes, joined: b.joinedBuses()}
	live := b.liveNodes()
	liveBus := make([]bool, len(b.Buses))
	for i, node := range b.Nodes[1:] {
		liveBus[node.Bus] = liveBus[node.Bus] || live[i+1]
	}
	all, elements, origins := b.Description, b.Elements, b.origins
	b.Buses, b.Nodes, b.Elements, b.origins = nil, all.Nodes[:1:1], nil, nil
	b.buses, b.nodes, b.made = map[string]int{}, map[nodeKey]int{}, map[*element][]int{}
	renumbered := map[int]int{circuit.Ground: circuit.Ground}
	keep := func(nodes []int) {
		for i, old := range nodes {
			if _, known := renumbered[old]; !known {
				renumbered[old] = b.copyNode(all.Buses[all.Nodes[old].Bus].Name, all.Nodes[old].Number, liveBus[all.Nodes[old].Bus])
				b.Nodes[renumbered[old]].Dead = !live[old]
			}
			nodes[i] = renumbered[old]
		}
	}
	for _, s := range b.Sources {
		keep(s.From)
		keep(s.To)
	}
	for i, e := range elements {
		// A neutral conductor is not live, but both of its buses are.
		if slices.ContainsFunc(e.Nodes, func(n int) bool { return live[n] }) ||
			!slices.ContainsFunc(e.Nodes, func(n int) bool { return n != circuit.Ground && !liveBus[all.Nodes[n].Bus] }) {
			keep(e.Nodes)
			b.made[origins[i].element] = append(b.made[origins[i].element], len(b.Elements))
			b.Elements, b.origins = append(b.Elements, e), append(b.origins, origins[i])
		}
	}
	for bus, dead := range all.Buses {
		switch key := (terminal{bus: dead.Name}).key(); {
		case liveBus[bus] || key == "":
		case r.joined[key]:
			b.notes.add("left out, as open or disabled elements cut them off", "bus "+dead.Name)
		default:
			b.warnings.add("left out, as they form an island with no path to the source", "bus "+dead.Name)
		}
	}
	return r
}

// copyNode adds a node. One at a bus that is not live keeps no name, so that nothing can connect to it.
func (b *builder) copyNode(bus string, number int, live bool) int {
	if bus != "" && live {
		return b.node(terminal{bus: bus}, number)
	}
	b.Nodes, b.Buses = append(b.Nodes, circuit.Node{Bus: len(b.Buses), Number: number}), append(b.Buses, circuit.Bus{})
	return len(b.Nodes) - 1
}

// liveNodes follows the conductors and coils from the sources.
func (b *builder) liveNodes() []bool {
	next := map[int][]int{}
	link := func(from, to int) {
		if from != circuit.Ground && to != circuit.Ground {
			next[from] = append(next[from], to)
		}
	}
	for _, e := range b.Elements {
		for i, n := 0, len(e.Nodes)/2; e.Windings == nil && i < n; i++ {
			link(e.Nodes[i], e.Nodes[n+i])
			if e.Series { // the star point of a capacitor bank feeds no dead phase
				link(e.Nodes[n+i], e.Nodes[i])
			}
		}
		for _, w := range e.Windings {
			for phase, coil := range w.Coils {
				for _, other := range e.Windings {
					for _, end := range other.Coils[phase] {
						link(e.Nodes[coil[0]], e.Nodes[end])
						if e.Nodes[coil[0]] == circuit.Ground {
							link(e.Nodes[coil[1]], e.Nodes[end])
						}
					}
				}
			}
		}
	}
	var start []int
	for _, s := range b.Sources {
		start = slices.Concat(start, s.From, s.To)
	}
	live := make([]bool, len(b.Nodes))
	for node := range flood(start, next) {
		live[node] = node != circuit.Ground
	}
	return live
}

func (b *builder) joinedBuses() map[string]bool {
	next := map[string][]string{}
	for _, e := range b.elements {
		ends := e.ends[:]
		if t, ok := e.device.(*transformer); ok {
			ends = nil
			for _, w := range t.windings[:t.count] {
				ends = append(ends, w.end)
			}
		}
		for _, end := range ends[1:] {
			if first := ends[0].key(); first != "" && end.bus != "" {
				next[first], next[end.key()] = append(next[first], end.key()), append(next[end.key()], first)
			}
		}
	}
	var start []string
	for _, h := range b.heads {
		start = append(start, h.end.key())
	}
	return flood(start, next)
}

// flood returns all that can be reached from the start.
func flood[T comparable](start []T, next map[T][]T) map[T]bool {
	seen := map[T]bool{}
	for queue := slices.Clone(start); len(queue) > 0; queue = queue[1:] {
		if !seen[queue[0]] {
			seen[queue[0]] = true
			queue = append(queue, next[queue[0]]...)
		}
	}
	return seen
}
