package opendss

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"
)

// bus is a bus of the single-line feeder. Several of the circuit's may have been merged into it.
type bus struct {
	name     string
	kv       float64
	level    *bus // the first bus of the stretch at this voltage
	lines    int  // in the stretch, if this is its first bus
	feed     *span
	branches int // spans that leave it
	load     complex128
	loaded   bool
}

// span is a connection of the single-line feeder, pointing away from the source.
type span struct {
	branch
	from, to *bus
}

// reduction turns a circuit into a single-line feeder.
type reduction struct {
	*circuit
	touching map[string][]*branch // by bus key
	buses    map[string]*bus      // those that the source reaches, by bus key
	spans    []*span              // from the source outwards; those that close loops come last
	problems []error
}

// reduce builds the model. path names the master script in messages.
func (c *circuit) reduce(path string) (*Model, []error) {
	grid := c.byName["vsource.source"]
	if grid == nil {
		return nil, []error{fmt.Errorf("%s: no circuit is defined: name the master script, which has the New Circuit command", path)}
	}
	all, problems := c.branches()
	if len(problems) > 0 {
		return nil, problems
	}
	r := &reduction{circuit: c, touching: map[string][]*branch{}, buses: map[string]*bus{}}
	for i, b := range all {
		for _, end := range b.ends {
			r.touching[end.key()] = append(r.touching[end.key()], &all[i])
		}
	}
	start := terminal{bus: cmp.Or(grid.ends[0].bus, "sourcebus")}
	if r.touching[start.key()] == nil {
		return nil, []error{grid.at.errorf("no line or transformer connects to the source bus %q: set the circuit's bus1", start.bus)}
	}
	settings := grid.device.(*source)
	head := r.walk(start, settings.kv)
	known := r.checkUnreached(all, start)
	r.addLoads(known)
	network := r.network(r.trim(head))
	if len(network.Lines) == 0 {
		r.problems = append(r.problems, grid.at.errorf("the source feeds no line: define the lines, or close the switch at the source"))
	} else {
		r.check(network, grid.at)
	}
	return &Model{Network: network, SourcePU: settings.pu, Notes: c.notes.notes()}, r.problems
}

// walk follows the closed branches outwards from the source and returns its bus.
func (r *reduction) walk(start terminal, kv float64) *bus {
	head := &bus{name: start.bus, kv: kv}
	head.level = head
	var loops []*span
	done := map[*branch]bool{}
	for queue := r.claim(start, head); len(queue) > 0; queue = queue[1:] {
		from := r.buses[queue[0]]
		for _, original := range r.touching[queue[0]] {
			if original.open || original.kind == link || done[original] {
				continue
			}
			done[original] = true
			b := original.from(queue[0])
			s := &span{branch: b, from: from, to: r.buses[b.ends[1].key()]}
			switch {
			case s.to == nil:
				r.extend(s)
				queue = append(queue, r.claim(b.ends[1], s.to)...)
			case s.to == from:
				r.notes.add("left out, as both ends are on one bus", b.element.String())
			case !r.combine(s):
				loops = append(loops, s)
			}
		}
	}
	r.spans = append(r.spans, loops...)
	return head
}

// extend adds a span and the new bus at its end.
func (r *reduction) extend(s *span) {
	s.to = &bus{name: s.ends[1].bus, kv: s.from.kv * s.ratio, level: s.from.level, feed: s}
	if s.kind == step {
		s.to.level = s.to
	} else {
		s.to.level.lines++
	}
	s.from.branches++
	r.spans = append(r.spans, s)
}

// claim gives b the circuit's bus at t and all those linked to it, and returns their keys.
func (r *reduction) claim(t terminal, b *bus) []string {
	r.buses[t.key()] = b
	keys := []string{t.key()}
	for i := 0; i < len(keys); i++ {
		for _, l := range r.touching[keys[i]] {
			if far := l.from(keys[i]).ends[1]; l.kind == link && !l.open && r.buses[far.key()] == nil {
				r.buses[far.key()] = b
				keys = append(keys, far.key())
				r.notes.add("merged across regulators and series elements, whose taps and impedance are ignored",
					fmt.Sprintf("bus %s into %s (%s)", far.bus, b.name, l.element))
			}
		}
	}
	return keys
}

// combine folds s into the span between the same buses, if the two are a bank
// of transformers or different phases of one line.
func (r *reduction) combine(s *span) bool {
	first := s.to.feed
	if first == nil || first.from != s.from || first.kind != s.kind {
		return false
	}
	switch had, added := first.ends[0].nodes, s.ends[0].nodes; {
	case s.kind == step:
		first.ohms = 1 / (1/first.ohms + 1/s.ohms)
	case had&added == 0:
		n, m := complex(float64(bits.OnesCount64(had)), 0), complex(float64(bits.OnesCount64(added)), 0)
		first.ohms = (n*first.ohms + m*s.ohms) / (n + m)
		first.ratingA = min(first.ratingA, s.ratingA)
		first.ends[0].nodes |= added
	default:
		return false
	}
	r.notes.add("merged as phases of one connection", fmt.Sprintf("%s into %s", s.element, first.element))
	return true
}

// checkUnreached notes what open switches cut off and reports true islands. It returns the keys of all buses.
func (r *reduction) checkUnreached(all []branch, start terminal) map[string]bool {
	seen := map[string]bool{}
	for _, t := range r.flood(start, seen) {
		if r.buses[t.key()] == nil {
			r.notes.add("left out with their loads, as open switches cut them off", "bus "+t.bus)
		}
	}
	for _, b := range all {
		if !b.open && !seen[b.ends[0].key()] {
			var names []string
			for _, t := range r.flood(b.ends[0], seen) {
				names = append(names, t.bus)
			}
			r.problems = append(r.problems, b.element.at.errorf(
				"buses %s form an island with no path to the source: add the missing line, or disable %s and the rest", listNames(names), b.element))
		}
	}
	return seen
}

// flood returns the buses not yet seen that any branch, open or closed, connects to start.
func (r *reduction) flood(start terminal, seen map[string]bool) []terminal {
	seen[start.key()] = true
	found := []terminal{start}
	for i := 0; i < len(found); i++ {
		for _, b := range r.touching[found[i].key()] {
			if far := b.from(found[i].key()).ends[1]; !seen[far.key()] {
				seen[far.key()] = true
				found = append(found, far)
			}
		}
	}
	return found
}

func (r *reduction) addLoads(known map[string]bool) {
	for _, e := range r.elements {
		l, ok := e.device.(*load)
		if !ok {
			continue
		}
		switch b := r.buses[e.ends[0].key()]; {
		case e.disabled || e.isOpen(1):
			r.notes.add("left out as open or disabled", e.String())
		case b != nil:
			b.load += l.power() * complex(r.loadScale, 0)
			b.loaded = true
			if l.shaped {
				r.notes.add("taken as constant power, without load shapes or voltage dependence", e.String())
			}
		case !known[e.ends[0].key()]:
			r.problems = append(r.problems, e.at.errorf("%s is at bus %q, which no line reaches: correct its bus1", e, e.ends[0].bus))
		}
	}
}

// trim drops the substation's transformers and those that feed nothing, and returns the root.
func (r *reduction) trim(root *bus) *bus {
	for len(r.spans) > 1 && r.spans[0].kind == step && root.branches == 1 && !root.loaded {
		r.notes.add("left out above the root, which is taken as a stiff source", r.spans[0].element.String())
		root, r.spans = r.spans[0].to, r.spans[1:]
	}
	inLoop := map[*bus]bool{}
	for _, s := range r.spans {
		if s.to.feed != s {
			inLoop[s.from], inLoop[s.to] = true, true
		}
	}
	r.spans = slices.DeleteFunc(r.spans, func(s *span) bool {
		idle := s.kind == step && s.to.branches == 0 && !s.to.loaded && !inLoop[s.to]
		if idle {
			r.notes.add("left out, as they lie unloaded behind a transformer", fmt.Sprintf("bus %s (%s)", s.to.name, s.element))
		}
		return idle
	})
	return root
}
