package opendss

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
	"strconv"
	"strings"

	"cdasweep/model/feeder"
)

// regulatorBand is how near 1 a transformer's ratio must be for it to count as a regulator.
const regulatorBand = 0.02

type spanKind int

const (
	conductor spanKind = iota
	step               // a transformer between voltage levels
	link               // a regulator, series reactor or series capacitor, which is given no impedance
)

// span is a connection of the single-line feeder.
type span struct {
	kind     spanKind
	ends     [2]terminal
	phases   []int      // at the first end
	ohms     complex128 // at the voltage of the first end
	ratingA  float64
	ratio    float64 // the second end's voltage over the first's
	from, to *bus    // once it points away from the source
}

// bus is a bus of the single-line feeder.
type bus struct {
	name     string
	kv       float64
	level    *bus // the first bus of the stretch at this voltage
	lines    int  // in the stretch, if this is its first bus
	feed     *span
	branches []*span // that feed other buses
	load     complex128
	loaded   bool
}

// reduction turns a circuit into a single-line feeder.
type reduction struct {
	touching   map[string][]*span // by bus key
	buses      map[string]*bus    // by bus key
	tree, ties []*span            // the tree from the source outwards
}

// reduce returns the single-line feeder, and each bus's nominal voltage by its key.
func (b *builder) reduce() (*Model, map[string]float64) {
	r := &reduction{touching: map[string][]*span{}, buses: map[string]*bus{}}
	for _, s := range b.spans() {
		for _, end := range s.ends {
			r.touching[end.key()] = append(r.touching[end.key()], s)
		}
	}
	grid := b.heads[0]
	root := &bus{name: grid.end.bus, kv: grid.kv}
	root.level, r.buses[grid.end.key()] = root, root
	r.walk(root)
	for _, h := range b.heads[1:] { // a source that feeds a network of its own joins the first behind the scenes
		if _, live := b.buses[h.end.key()]; live && r.buses[h.end.key()] == nil {
			r.walk(r.extend(&span{kind: link, ends: [2]terminal{grid.end, h.end}, ratio: h.kv / grid.kv, from: root}))
		}
	}
	if _, live := b.buses[grid.end.key()]; !live || len(r.tree) == 0 {
		b.problems = append(b.problems, grid.at.errorf("the source feeds no line at its bus %q: set the circuit's bus1, or close the switch there", grid.end.bus))
		return nil, nil
	}
	m := &Model{SourcePU: b.Sources[0].PU}
	for _, d := range b.devices {
		switch at := r.buses[d.ends[0].key()]; {
		case at == nil || d.loads == nil:
		case d.Generation:
			m.Generation = append(m.Generation, feeder.Load{Bus: at.name, KW: -real(d.served), KVAr: -imag(d.served)})
		default:
			at.load, at.loaded = at.load+d.served, true
		}
	}
	for at := root; len(at.branches) == 1 && at.branches[0].kind != conductor && !at.loaded && len(at.branches[0].to.branches) > 0; at = at.branches[0].to {
		at.branches[0].ohms = 0 // the balanced power flow holds the substation's secondary side stiff
	}
	m.Network, m.LoadBuses = r.network(root, b.positions), root.loadBuses(nil)
	if _, err := feeder.New(m.Network); err != nil {
		b.problems = append(b.problems, grid.at.errorf("%w", err))
	}
	nominalKV := map[string]float64{}
	for key, at := range r.buses {
		nominalKV[key] = tidy(at.kv)
	}
	return m, nominalKV
}

// spans lists the connections that carry a live phase from one bus to another.
func (b *builder) spans() (all []*span) {
	named := func(node int) bool { return node != 0 && b.Buses[b.Nodes[node].Bus].Name != "" }
	isPhase := func(node int) bool {
		return named(node) && slices.Contains(b.circuit.Phases(b.Nodes[node].Bus), b.Nodes[node].Number)
	}
	for i, e := range b.Elements {
		from := b.origins[i]
		if t, ok := from.device.(*transformer); ok {
			terminals := slices.Collect(slices.Chunk(e.Nodes, t.phases+1))
			for w := 1; w < t.count; w++ {
				s := &span{kind: step, ends: [2]terminal{t.windings[0].end, t.windings[w].end}, ohms: t.ohms(w), ratio: t.lineKV(w) / t.lineKV(0)}
				if math.Abs(s.ratio-1) <= regulatorBand {
					s.kind, s.ratio, s.ohms = link, 1, 0
				}
				isOtherHalf := s.ends[1].key() == t.windings[w-1].end.key() // of a centre-tapped winding
				if !isOtherHalf && slices.ContainsFunc(terminals[0], isPhase) && slices.ContainsFunc(terminals[w], isPhase) {
					all = append(all, s)
				}
			}
			continue
		}
		s := &span{kind: link, ends: from.ends, ratio: 1}
		if from.class == "line" {
			s.kind, s.ohms, s.ratingA = conductor, from.ohms, e.RatingA
		}
		for c, n := 0, len(e.Nodes)/2; c < n; c++ {
			if isPhase(e.Nodes[c]) && isPhase(e.Nodes[n+c]) {
				s.phases = append(s.phases, b.Nodes[e.Nodes[c]].Number)
			}
		}
		if e.Series && s.phases != nil && s.ends[1].bus != "" {
			all = append(all, s)
		}
	}
	return all
}

// walk follows the spans outwards from a bus.
func (r *reduction) walk(start *bus) {
	for queue := []*bus{start}; len(queue) > 0; queue = queue[1:] {
		key := strings.ToLower(queue[0].name)
		for _, s := range r.touching[key] {
			if s.from != nil {
				continue
			}
			if s.from = queue[0]; s.ends[0].key() != key {
				s.ends[0], s.ends[1] = s.ends[1], s.ends[0]
				s.ohms, s.ratio = s.ohms*complex(s.ratio*s.ratio, 0), 1/s.ratio
			}
			switch s.to = r.buses[s.ends[1].key()]; {
			case s.to == nil:
				queue = append(queue, r.extend(s))
			case s.to == s.from:
			case s.to.feed != nil && s.to.feed.from == s.from:
				s.to.feed.combine(s)
			default:
				r.ties = append(r.ties, s)
			}
		}
	}
}

// extend adds a span to the tree, and returns the new bus at its end.
func (r *reduction) extend(s *span) *bus {
	s.to = &bus{name: s.ends[1].bus, kv: s.from.kv * s.ratio, level: s.from.level, feed: s}
	if s.ratio != 1 {
		s.to.level = s.to
	} else if s.kind == conductor {
		s.to.level.lines++
	}
	r.buses[s.ends[1].key()], r.tree, s.from.branches = s.to, append(r.tree, s), append(s.from.branches, s)
	return s.to
}

// combine folds in another span between the same buses: other phases of one line, or a parallel path.
func (s *span) combine(other *span) {
	had, added := complex(float64(len(s.phases)), 0), complex(float64(len(other.phases)), 0)
	switch {
	case s.ohms == 0 || other.ohms == 0 || s.ohms == -other.ohms:
		s.ohms, s.ratingA, s.kind = 0, 0, max(s.kind, other.kind)
	case s.kind == conductor && other.kind == conductor && !slices.ContainsFunc(other.phases, func(p int) bool { return slices.Contains(s.phases, p) }):
		s.ohms, s.ratingA = (had*s.ohms+added*other.ohms)/(had+added), min(s.ratingA, other.ratingA)
		s.phases = append(s.phases, other.phases...)
	default: // the rating is the current at which the first of the two is full
		drop := min(s.ratingA*cmplx.Abs(s.ohms), other.ratingA*cmplx.Abs(other.ohms))
		s.ohms = 1 / (1/s.ohms + 1/other.ohms)
		s.ratingA = drop / cmplx.Abs(s.ohms)
	}
}

// network writes the spans out, with all impedances and ratings referred to
// the voltage of the stretch that has the most lines.
func (r *reduction) network(root *bus, positions map[string]feeder.Position) feeder.Network {
	main, buses := root, []*bus{root}
	for _, s := range r.tree {
		if buses = append(buses, s.to); s.to.level.lines > main.lines {
			main = s.to.level
		}
	}
	lines := func(spans []*span) (all []feeder.Line) {
		for _, s := range spans {
			ratio := main.kv / s.from.kv
			all = append(all, feeder.Line{
				From: s.from.name, To: s.to.name,
				ROhm: real(s.ohms) * ratio * ratio, XOhm: imag(s.ohms) * ratio * ratio, RatingA: s.ratingA / ratio,
			})
		}
		return all
	}
	n := feeder.Network{Root: root.name, NominalKV: tidy(main.kv), Lines: lines(r.tree), Ties: lines(r.ties)}
	for _, b := range buses {
		if b.loaded {
			n.Loads = append(n.Loads, feeder.Load{Bus: b.name, KW: real(b.load), KVAr: imag(b.load)})
		}
		if p, ok := positions[strings.ToLower(b.name)]; ok {
			n.Positions = append(n.Positions, feeder.Position{Bus: b.name, X: p.X, Y: p.Y})
		}
	}
	return n
}

// loadBuses appends the loaded buses from b outwards, depth first and by name.
// The two sides of a link count as one bus, so that a regulator's second name
// does not change where a seed puts the consumers.
func (b *bus) loadBuses(names []string) []string {
	var beyond []*bus
	for same := []*bus{b}; len(same) > 0; same = same[1:] {
		if same[0].loaded {
			names = append(names, same[0].name)
		}
		for _, s := range same[0].branches {
			if s.kind == link {
				same = append(same, s.to)
			} else {
				beyond = append(beyond, s.to)
			}
		}
	}
	slices.SortFunc(beyond, func(x, y *bus) int { return cmp.Or(len(x.name)-len(y.name), strings.Compare(x.name, y.name)) })
	for _, next := range beyond {
		names = next.loadBuses(names)
	}
	return names
}

// tidy drops the rounding error that transformer ratios leave in a voltage.
func tidy(kv float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(kv, 'g', 10, 64), 64) // any formatted float parses
	return rounded
}
