package grid

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"cdasweep/figures"
	"cdasweep/internal/label"
	"cdasweep/sweep"
)

// cut is a run of points along one axis, or along axes that are linked, with
// every other axis held still.
type cut struct {
	axes   []int  // into the grid's
	name   string // for a sentence
	title  string // of what the steps measure, with the unit
	points []int  // into the design, in the order of the steps
	own    int    // the point at which the cut crosses the others

	// steps has Values, in ascending order, where the first axis's are
	// distinct numbers, and Names otherwise.
	steps figures.Dimension
}

// cutsThrough returns a cut for each axis that varies. In a product they pass
// through the anchor; one at a time they start from the base scenario. A
// sample has none.
func cutsThrough(g *sweep.Grid, words label.Words, anchor int) []cut {
	var cuts []cut
	switch g.Layout {
	case sweep.LatinHypercube:
	case sweep.OneAtATime:
		first := 1 // after the base scenario
		for i, a := range g.Axes {
			cuts = append(cuts, newCut(g, words, []int{i}, first, 1, 0))
			first += a.Len()
		}
	default:
		stride := g.Design.Len
		for _, group := range g.Groups {
			n := g.Axes[group[0]].Len()
			if stride /= n; n > 1 {
				cuts = append(cuts, newCut(g, words, group, anchor-anchor/stride%n*stride, stride, anchor))
			}
		}
	}
	return cuts
}

// newCut returns the cut whose points, in the order written, are first, first+stride, ...
func newCut(g *sweep.Grid, words label.Words, axes []int, first, stride, own int) cut {
	lead := g.Axes[axes[0]]
	order, values := make([]int, lead.Len()), make([]float64, lead.Len())
	numeric := !strings.HasSuffix(lead.Key, ".bus") // a bus has a name, even if that is a number
	for i := range order {
		v, ok := sweep.CellOf(lead.At(i)).Float()
		order[i], values[i], numeric = i, v, numeric && ok
	}
	var names, titles []string
	for _, axis := range axes {
		q := words.Key(g.Axes[axis].Key)
		names, titles = append(names, q.Phrase()), append(titles, q.Title())
	}
	c := cut{axes: axes, name: names[0], own: own}
	if len(axes) > 1 {
		c.name += " (linked)"
	}
	if sorted := slices.Compact(slices.Sorted(slices.Values(values))); numeric && len(sorted) == len(values) {
		slices.SortFunc(order, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
		c.title = titles[0]
		c.steps = figures.Dimension{Label: c.title, Values: sorted}
		if len(axes) > 1 {
			c.steps.Label += ", linked with " + label.List(names[1:])
		}
	} else {
		c.title = strings.Join(titles, " / ")
		c.steps = figures.Dimension{Label: c.title, Names: stepNames(g, axes)}
	}
	for _, i := range order {
		c.points = append(c.points, first+i*stride)
	}
	return c
}

// stepNames spells out each step of linked axes.
func stepNames(g *sweep.Grid, axes []int) []string {
	names := make([]string, g.Axes[axes[0]].Len())
	for i := range names {
		var parts []string
		for _, axis := range axes {
			parts = append(parts, sweep.CellOf(g.Axes[axis].At(i)).String())
		}
		names[i] = strings.Join(parts, " / ")
	}
	return names
}

func (c cut) stepName(i int) string {
	if c.steps.Names != nil {
		return c.steps.Names[i]
	}
	return brief(c.steps.Values[i])
}

// brief writes a number to six digits, or a larger one to its units.
// results.csv has every digit.
func brief(v float64) string {
	if math.Abs(v) >= 1e5 {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', 6, 64)
}

// position returns where the i-th step lies on a chart's axis.
func (c cut) position(i int) float64 {
	if c.steps.Names != nil {
		return float64(i)
	}
	return c.steps.Values[i]
}

// movedTo returns the parallel cut through another point of a product, one
// that differs from the cut's own point only in other axes.
func (c cut) movedTo(point int) cut {
	c.points = slices.Clone(c.points)
	for i := range c.points {
		c.points[i] += point - c.own
	}
	c.own = point
	return c
}
