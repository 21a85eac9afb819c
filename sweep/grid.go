package sweep

import (
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"
	"gonum.org/v1/gonum/stat/samplemv"

	"cdasweep/internal/config"
	"cdasweep/internal/random"
	"cdasweep/internal/suggest"
	"cdasweep/scenario"
)

// Layout is how a Grid combines its axes.
type Layout string

// The layouts.
const (
	Product        Layout = "product"         // every combination; the last axis changes fastest
	Linked         Layout = "linked"          // the i-th value of every axis together
	OneAtATime     Layout = "one-at-a-time"   // the base scenario, then each axis alone
	LatinHypercube Layout = "latin-hypercube" // seeded samples that cover each axis evenly
)

// GridOptions are the keys of a grid study. Embed them in the options given
// to Definition.Decode.
type GridOptions struct {
	Axes    *config.Node `toml:"axes"`
	Layout  Layout       `toml:"design" oneof:"product|linked|one-at-a-time|latin-hypercube"`
	Linked  *config.Node `toml:"linked"` // axes of a product that move together: a list of keys, or of such lists
	Samples int          `toml:"samples" range:"[1,inf)"`
}

// Grid is the design of the plain grid study: axes over any scenario keys.
type Grid struct {
	Layout Layout
	Axes   []Axis
	Groups [][]int // indices of the axes that move together; most are alone
	Design Design

	base *scenario.Scenario
}

// NewGrid reads a grid study's axes. It returns nil if it has no design.
func NewGrid(def *Definition, opts GridOptions) *Grid {
	g := &Grid{Layout: opts.Layout, base: def.Scenario}
	switch {
	case g.Layout != "":
	case opts.Samples > 0:
		g.Layout = LatinHypercube
	default:
		g.Layout = Product
	}
	if def.Has("samples") != (g.Layout == LatinHypercube) {
		def.Errorf("samples", `samples and design = "latin-hypercube" go together: give both or neither`)
	}
	if opts.Linked != nil && g.Layout != Product {
		def.Errorf("linked", "only the axes of a product can be linked: remove linked or design")
	}
	if g.Axes = def.Axes("axes", g.Layout == LatinHypercube); g.Axes == nil || !g.group(def, opts.Linked) {
		return nil
	}
	switch g.Layout {
	case OneAtATime:
		g.oneAtATime(def)
	case LatinHypercube:
		g.sample(def, opts.Samples)
	default:
		g.product(def)
	}
	if g.Design.Len == 0 {
		return nil
	}
	return g
}

// Names lists the axes' keys.
func (g *Grid) Names() []string {
	names := make([]string, len(g.Axes))
	for i, a := range g.Axes {
		names[i] = a.Key
	}
	return names
}

// Cells returns a point's value on each axis.
func (g *Grid) Cells(p Point) []Cell {
	cells := make([]Cell, len(g.Axes))
	if g.Layout == OneAtATime { // an axis at rest has the point's own value, since a default may follow another axis
		own := g.base.With(p.Set...)
		for i, a := range g.Axes {
			cells[i] = valueOf(own, a.Key)
		}
	}
	for _, s := range p.Set {
		cells[slices.IndexFunc(g.Axes, func(a Axis) bool { return a.Key == s.Key })] = CellOf(s)
	}
	return cells
}

// group sorts the axes into those that move together.
func (g *Grid) group(def *Definition, linked *config.Node) bool {
	before, names := len(def.decoder.Problems), g.Names()
	links := readLinks(def, linked)
	if g.Layout == Linked {
		links = [][]string{names}
	}
	leader := make([]int, len(g.Axes)) // 1 + the link that each axis is in
	for l, keys := range links {
		for _, key := range keys {
			switch at := slices.Index(names, key); {
			case at < 0:
				def.Errorf("linked", "%q is not an axis: %s", key, suggest.Hint(key, names))
			case leader[at] != 0:
				def.Errorf("linked", "%s is linked twice: put it in one list", key)
			default:
				leader[at] = l + 1
			}
		}
	}
	for i, a := range g.Axes {
		at := slices.IndexFunc(g.Groups, func(group []int) bool { return leader[i] != 0 && leader[group[0]] == leader[i] })
		if at < 0 {
			g.Groups = append(g.Groups, []int{i})
			continue
		}
		if first := g.Axes[g.Groups[at][0]]; first.Len() != a.Len() {
			def.Errorf("axes", "%s has %d values and %s has %d: give linked axes equally many", first.Key, first.Len(), a.Key, a.Len())
		}
		g.Groups[at] = append(g.Groups[at], i)
	}
	return len(def.decoder.Problems) == before
}

func readLinks(def *Definition, linked *config.Node) (links [][]string) {
	if linked != nil && len(linked.Items) > 0 && linked.Items[0].Kind != config.List {
		linked = &config.Node{Kind: config.List, Items: []*config.Node{linked}}
	}
	def.decoder.Decode(def.key("linked"), linked, &links)
	return links
}

func (g *Grid) product(def *Definition) {
	lengths := make([]int, len(g.Groups))
	for i, group := range g.Groups {
		lengths[i] = g.Axes[group[0]].Len()
	}
	points, _ := def.Size(lengths...)
	g.Design = Design{points, func(i int) Point {
		set := make([]scenario.Setting, len(g.Axes))
		for at, group := range slices.Backward(g.Groups) {
			for _, axis := range group {
				set[axis] = g.Axes[axis].At(i % lengths[at])
			}
			i /= lengths[at]
		}
		return Point{Set: set}
	}}
}

func (g *Grid) oneAtATime(def *Definition) {
	total := 1
	for _, a := range g.Axes {
		total += a.Len()
	}
	points, _ := def.Size(total)
	g.Design = Design{points, func(i int) Point {
		i--
		for _, a := range g.Axes {
			if 0 <= i && i < a.Len() {
				return Point{Set: []scenario.Setting{a.At(i)}}
			}
			i -= a.Len()
		}
		return Point{}
	}}
}

func (g *Grid) sample(def *Definition, samples int) {
	if _, ok := def.Size(samples); !ok || samples == 0 {
		return
	}
	source := random.Seed(def.Scenario.Spec().Seed).Named("latin-hypercube").Rand()
	shares := mat.NewDense(samples, len(g.Axes), nil)
	samplemv.LatinHypercube{Q: distmv.NewUnitUniform(len(g.Axes), source), Src: source}.Sample(shares)
	g.Design = Design{samples, func(i int) Point {
		set := make([]scenario.Setting, len(g.Axes))
		for axis, a := range g.Axes {
			set[axis] = a.Quantile(shares.At(i, axis))
		}
		return Point{Set: set}
	}}
}
