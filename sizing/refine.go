package sizing

import (
	"context"
	"math"
	"slices"
	"strconv"

	"cdasweep/sweep"
)

// refine adds sizes around the best one. Each round tries the sizes halfway to
// its neighbours, in every combination, and so halves the spacing. It never
// leaves the grid's range, and tries nothing over the budget.
func (s *study) refine(ctx context.Context, ev *sweep.Evaluator, candidates []*candidate) ([]*candidate, error) {
	known := s.grid // with every value tried so far
	tried := map[size]bool{}
	for _, c := range candidates {
		tried[c.size.built()] = true
	}
	for round := 1; round <= s.rounds; round++ {
		best := s.bestBuilt(each(s.order(candidates), func(i int) *candidate { return candidates[i] }))
		if best == nil || slices.ContainsFunc(candidates, func(c *candidate) bool { return c.row.Status == sweep.Missing }) {
			break
		}
		local := known.around(best.size)
		var sizes []size
		for i := range local.len() {
			if z := local.at(i); s.affordable(z) && !tried[z.built()] {
				sizes, tried[z.built()] = append(sizes, z), true
			}
		}
		more, err := s.evaluate(ctx, ev, sizes, round)
		if err != nil {
			return nil, err
		}
		candidates = append(candidates, more...)
		for d := range known.values {
			known.values[d] = slices.Compact(slices.Sorted(slices.Values(slices.Concat(known.values[d], local.values[d]))))
		}
	}
	return candidates, nil
}

// around returns the grid of a size and the values halfway to its neighbours.
func (g *grid) around(z size) grid {
	local := *g
	for d, at := range g.nearest(z) {
		values := g.values[d]
		local.values[d] = slices.Compact(each(values[max(at-1, 0):min(at+2, len(values))], func(v float64) float64 {
			return halfway(values[at], v)
		}))
	}
	return local
}

// halfway returns the mean of two numbers, free of floating-point dust.
func halfway(a, b float64) float64 {
	if a == b {
		return a
	}
	v, _ := strconv.ParseFloat(strconv.FormatFloat((a+b)/2, 'g', 12, 64), 64)
	return v
}

// FurtherPoints implements sweep.Searcher.
func (s *study) FurtherPoints() int {
	return s.rounds * (int(math.Pow(3, float64(len(s.grid.varying())))) - 1)
}
