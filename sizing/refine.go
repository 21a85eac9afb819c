package sizing

import (
	"context"
	"math"
	"slices"

	"cdasweep/internal/appraisal"
	"cdasweep/internal/search"
	"cdasweep/sweep"
)

// refine adds sizes around the best one. Each round tries the sizes halfway to
// its neighbours, in every combination, and so halves the spacing. It never
// leaves the grid's range, and tries nothing over the budget.
func (s *study) refine(ctx context.Context, ev *sweep.Evaluator, candidates []*candidate) ([]*candidate, error) {
	tried := map[size]bool{}
	for _, c := range candidates {
		tried[c.size.built()] = true
	}
	centre := func() []float64 {
		best := s.bestBuilt(each(s.order(candidates), func(i int) *candidate { return candidates[i] }))
		if best == nil || anyMissing(candidates) {
			return nil
		}
		return best.size[:]
	}
	err := search.Halve(ctx, s.grid.values[:], s.rounds, centre, func(ctx context.Context, round int, points [][]float64) error {
		var sizes []size
		for _, point := range points {
			if z := s.grid.withPower(size(point)); s.affordable(z) && !tried[z.built()] {
				sizes, tried[z.built()] = append(sizes, z), true
			}
		}
		more, err := s.evaluate(ctx, ev, sizes, round)
		candidates = append(candidates, more...)
		return err
	})
	return candidates, err
}

func anyMissing(candidates []*candidate) bool {
	return slices.ContainsFunc(candidates, func(c *candidate) bool { return c.row.Status == sweep.Missing })
}

// FurtherPoints implements sweep.Searcher.
func (s *study) FurtherPoints() int {
	points := s.rounds * (int(math.Pow(3, float64(len(s.grid.varying())))) - 1)
	if s.investment != nil && s.investment.whatIfs {
		points += appraisal.FurtherPoints
	}
	return points
}
