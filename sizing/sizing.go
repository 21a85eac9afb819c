// Package sizing finds how large a provider should be (the paper's Fig. 6).
//
// The study simulates a grid of generator and battery sizes, and reports what
// each further kW and kWh earns and where that flattens. Given costs, it also
// appraises each size over its life, in the auction and on the feed-in
// tariff, and ranks the sizes within a budget. Costs reach no simulation, so
// no size is simulated again when they change.
package sizing

import (
	"context"
	"slices"

	"cdasweep/internal/label"
	"cdasweep/internal/risk"
	"cdasweep/internal/spec"
	"cdasweep/model"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

type study struct {
	provider   *spec.Provider
	scenario   *spec.Scenario
	words      label.Words
	grid       grid
	investment *investment // nil if there are no costs
	rankBy     measure
	plan       *risk.Plan
	rounds     int // of refinement

	// released is set for a folder of the first release, whose answer must stand.
	// That release ranked sizes that break a feeder limit, with a warning, and
	// gave no IRR where there were several roots.
	released bool
}

// Design lists the points of the grid.
func (s *study) Design() sweep.Design {
	return s.batch(s.grid.len(), s.grid.at, s.grid.values[generator])
}

// batch lists n sizes in the auction and then, if there are costs, their
// generators on the feed-in tariff.
func (s *study) batch(n int, at func(int) size, generators []float64) sweep.Design {
	if s.investment == nil {
		generators = nil
	}
	return sweep.Design{Len: n + len(generators), At: func(i int) sweep.Point {
		if i < n {
			return s.point(at(i))
		}
		return s.feedInPoint(generators[i-n])
	}}
}

func (s *study) point(z size) sweep.Point {
	var p sweep.Point
	for _, d := range s.grid.parts {
		p.Set = append(p.Set, scenario.Number(s.provider.Key(dimensions[d].key), z[d]))
	}
	return p
}

// feedInPoint serves every battery size, since on the tariff a battery lies idle.
func (s *study) feedInPoint(generatorKW float64) sweep.Point {
	p := s.point(size{generator: generatorKW})
	p.Market = model.FIT
	return p
}

// Conclude evaluates the grid, refines it if asked, and ranks the sizes.
func (s *study) Conclude(ctx context.Context, ev *sweep.Evaluator) (*sweep.Conclusion, error) {
	sizes := make([]size, s.grid.len())
	for i := range sizes {
		sizes[i] = s.grid.at(i)
	}
	candidates, err := s.evaluate(ctx, ev, sizes, 0)
	if err == nil {
		candidates, err = s.refine(ctx, ev, candidates)
	}
	if err != nil {
		return nil, err
	}
	f := s.rank(candidates)
	if f.assessment, err = s.plan.Assess(ctx, ev, f.aim(), f.finalists()); err != nil {
		return nil, err
	}
	c := &sweep.Conclusion{
		Answer: f.opening(), Warnings: append(f.feederWarnings(), f.financeWarnings()...), Ranking: f.ranking,
		Summary: f.summary(), Figures: f.financeFigures(),
	}
	c.Axes, c.Extra, c.Results = f.results()
	if err := f.decide(ctx, ev, c); err != nil {
		return nil, err
	}
	f.addTables(c)
	c.Answer = append(c.Answer, f.comparisons()...)
	f.assessment.AddTo(c)
	c.Answer = append(c.Answer, f.shape()...)
	c.Figures = slices.Concat(c.Figures, f.riskFigures(), f.revenueFigures())
	if f.lead != nil {
		c.Monthly = &sweep.Monthly{Row: f.lead.row, Label: s.describe(f.lead.size), Metrics: []string{s.metric("revenue")}}
	}
	return c, nil
}

// evaluate simulates the sizes in one batch, and appraises and scores them.
func (s *study) evaluate(ctx context.Context, ev *sweep.Evaluator, sizes []size, round int) ([]*candidate, error) {
	generators := make([]float64, len(sizes))
	for i, z := range sizes {
		generators[i] = z[generator]
	}
	slices.Sort(generators)
	generators = slices.Compact(generators)
	rows, err := ev.Evaluate(ctx, s.batch(len(sizes), func(i int) size { return sizes[i] }, generators))
	if err != nil {
		return nil, err
	}
	candidates := make([]*candidate, len(sizes))
	for i, z := range sizes {
		c := &candidate{size: z, round: round, row: rows[i]}
		if s.investment != nil {
			at, _ := slices.BinarySearch(generators, z[generator])
			c.feedInRow = rows[len(sizes)+at]
			c.cda, c.fit = s.appraise(z, c.row), s.appraise(z, c.feedInRow)
		}
		c.score = s.score(c)
		candidates[i] = c
	}
	return candidates, nil
}

// metric returns the full name of one of the provider's metrics.
func (s *study) metric(name string) string { return s.provider.Name + "." + name }
