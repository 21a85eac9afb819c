// Package feeder models a radial distribution feeder by its balanced,
// single-line equivalent.
//
// A [Network] is the plain description, from a file or from [Builtin]. [New]
// checks that it is a tree and numbers its buses. The resulting [Feeder] gives
// the path resistances behind the market's delivery losses (eq. 7) and solves
// the balanced AC power flow. Package circuit solves a feeder phase by phase.
package feeder

import (
	"cmp"
	"errors"
	"slices"
	"strings"
)

// Line is a series impedance between two buses, in ohms per phase.
type Line struct {
	From, To   string
	ROhm, XOhm float64
	RatingA    float64 // current limit; 0 means none
}

// Load is a constant-power load, summed over the phases. Negative values inject.
type Load struct {
	Bus      string
	KW, KVAr float64
}

// Position is where a bus is drawn, in any unit, with Y pointing up.
type Position struct {
	Bus  string
	X, Y float64
}

// Network describes a feeder before it is checked.
type Network struct {
	Root      string  // the source bus; "" means the one bus that is never a To
	NominalKV float64 // line to line; 0 means unknown
	Lines     []Line  // a tree
	Ties      []Line  `json:",omitempty"` // further lines between its buses, each of which closes a loop
	Loads     []Load
	Positions []Position
}

// Feeder is a checked radial network. It is safe for concurrent use, and the
// slices that its methods return must not be changed.
//
// Buses are numbered depth first from the root, which is 0, taking branches in
// the order of their names. The numbers therefore depend neither on the order
// of the lines nor on their direction, and a bus always follows its parent.
type Feeder struct {
	network Network
	buses   []string
	index   map[string]int
	folded  map[string][]int // by name in lower case
	parent  []int
	mesh    *mesh // nil without ties
}

// New checks n and returns its feeder, or every problem found. A problem that
// one line causes is a [*LineError]. Positions of unknown buses are dropped.
func New(n Network) (*Feeder, error) {
	if len(n.Lines) == 0 {
		return nil, errors.New("the feeder has no lines: give at least one")
	}
	g, errs := newGraph(n.Lines)
	root, rootErrs := g.checkRoot(n.Root)
	errs = slices.Concat(checkValues(n), errs, rootErrs, g.checkLoads(n.Loads), g.checkTies(n.Ties))
	if len(errs) > 0 {
		return nil, errors.Join(errs...)
	}

	f := &Feeder{
		network: Network{Root: root, NominalKV: n.NominalKV},
		index:   make(map[string]int, len(g.buses)),
		folded:  make(map[string][]int, len(g.buses)),
	}
	f.number(g, root)
	f.network.Loads = f.loadsByBus(n.Loads)
	f.network.Positions = f.positionsByBus(n.Positions)
	if len(n.Ties) > 0 {
		f.network.Ties = slices.Clone(n.Ties)
		f.mesh = f.newMesh()
	}
	return f, nil
}

// number walks the tree depth first and records buses and lines as it meets them.
func (f *Feeder) number(g *graph, root string) {
	stack := []Line{{To: root}}
	for len(stack) > 0 {
		feed := stack[len(stack)-1]
		stack = stack[:len(stack)-1]

		f.index[feed.To] = len(f.buses)
		lower := strings.ToLower(feed.To)
		f.folded[lower] = append(f.folded[lower], len(f.buses))
		f.buses = append(f.buses, feed.To)
		if feed.To == root {
			f.parent = append(f.parent, -1)
		} else {
			f.parent = append(f.parent, f.index[feed.From])
			f.network.Lines = append(f.network.Lines, feed)
		}

		branches := g.leaving[feed.To]
		slices.SortFunc(branches, func(a, b Line) int { return compareNames(b.To, a.To) })
		for _, l := range branches {
			if l.To != feed.From {
				stack = append(stack, l)
			}
		}
	}
}

// loadsByBus sums the loads of each bus, in an order that the input's does not affect.
func (f *Feeder) loadsByBus(loads []Load) []Load {
	var sums []Load
	for _, l := range slices.SortedFunc(slices.Values(loads), f.compareLoads) {
		if last := len(sums) - 1; last >= 0 && sums[last].Bus == l.Bus {
			sums[last].KW += l.KW
			sums[last].KVAr += l.KVAr
		} else {
			sums = append(sums, l)
		}
	}
	return sums
}

// positionsByBus keeps the last position given for each bus.
func (f *Feeder) positionsByBus(positions []Position) []Position {
	byBus := make([]Position, len(f.buses))
	for _, p := range positions {
		if i, ok := f.Index(p.Bus); ok {
			byBus[i] = Position{Bus: f.buses[i], X: p.X, Y: p.Y}
		}
	}
	return slices.DeleteFunc(byBus, func(p Position) bool { return p.Bus == "" })
}

// Buses returns the bus names by number.
func (f *Feeder) Buses() []string { return f.buses }

// Index returns the number of the named bus. Case matters only between buses
// whose names differ in nothing else.
func (f *Feeder) Index(bus string) (int, bool) {
	if i, ok := f.index[bus]; ok {
		return i, true
	}
	if matches := f.folded[strings.ToLower(bus)]; len(matches) == 1 {
		return matches[0], true
	}
	return 0, false
}

// Parent returns the number of the bus that feeds the given one, or -1 for the root.
func (f *Feeder) Parent(bus int) int { return f.parent[bus] }

// Lines returns the lines pointing away from the root: line i feeds bus i+1.
func (f *Feeder) Lines() []Line { return f.network.Lines }

// Network returns the feeder's description in canonical form: the root named,
// and lines, loads and positions in bus order, at most one of each a bus.
func (f *Feeder) Network() Network { return f.network }

// Resistances returns the resistance in ohms of the path from one bus to every
// bus, reusing dst if it is large enough. Where ties give several paths, it is
// their effective resistance. It takes time linear in the buses.
func (f *Feeder) Resistances(from int, dst []float64) []float64 {
	const unknown = -1
	dst = resize(dst, len(f.buses))
	if f.mesh != nil {
		return f.mesh.resistances(from, dst)
	}
	for i := range dst {
		dst[i] = unknown
	}
	lines := f.network.Lines
	dst[from] = 0
	for b := from; b > 0; b = f.parent[b] {
		dst[f.parent[b]] = dst[b] + lines[b-1].ROhm
	}
	for b := 1; b < len(dst); b++ {
		if dst[b] == unknown {
			dst[b] = dst[f.parent[b]] + lines[b-1].ROhm
		}
	}
	return dst
}

func resize[T any](s []T, n int) []T {
	return slices.Grow(s[:0], n)[:n]
}

// compareNames puts shorter names first, so that bus 9 comes before bus 10.
func compareNames(a, b string) int {
	return cmp.Or(cmp.Compare(len(a), len(b)), strings.Compare(a, b))
}

func (f *Feeder) compareLoads(a, b Load) int {
	return cmp.Or(cmp.Compare(f.index[a.Bus], f.index[b.Bus]), cmp.Compare(a.KW, b.KW), cmp.Compare(a.KVAr, b.KVAr))
}
