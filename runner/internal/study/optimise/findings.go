package optimise

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"cdasweep/internal/appraisal"
	"cdasweep/internal/cashflow"
	"cdasweep/internal/label"
	"cdasweep/internal/objective"
	"cdasweep/internal/risk"
	"cdasweep/internal/search"
	"cdasweep/internal/spec"
	"cdasweep/sweep"
)

// findings are the study with the results of its search.
type findings struct {
	*study
	*search.Outcome
	tried  []*trial // in the order tried
	whole  []*trial // those of them that cover the whole period
	ranked []*trial // those of whole that may win, best first
	limits []objective.Limit
}

// trial is a point with its row.
type trial struct {
	search.Trial
	row      *sweep.Row
	screened bool
}

// Conclude searches, assesses the finalists' risk, and appraises the best point's plant.
func (s *study) Conclude(ctx context.Context, ev *sweep.Evaluator) (*sweep.Conclusion, error) {
	f := &findings{study: s, limits: s.limitsAt(s.optimiser.Guess)}
	optimiser := s.optimiser
	optimiser.Evaluate = f.evaluator(ev, 0)
	if s.screenDays > 0 {
		optimiser.Screen = f.evaluator(ev, s.screenDays)
	}
	var err error
	if f.Outcome, err = optimiser.Run(ctx); err != nil {
		return nil, err
	}
	f.rank()
	assessment, err := s.risk.Assess(ctx, ev, s.aim, f.chooseFinalists(), s.required...)
	if err != nil {
		return nil, err
	}
	c := &sweep.Conclusion{Answer: f.opening(), Warnings: f.warnings(), Summary: f.summary(assessment), Monthly: f.monthly()}
	f.addResults(c)
	if err := f.decide(ctx, ev, c, assessment); err != nil {
		return nil, err
	}
	assessment.AddTo(c)
	c.Answer, c.Figures = append(c.Answer, f.searchLines()...), append(c.Figures, f.figures()...)
	if f.exampleCosts() {
		c.Answer[0] += " " + appraisal.ExampleNote
		for i := range c.Figures {
			c.Figures[i].Note = cmp.Or(c.Figures[i].Note, appraisal.ExampleNote)
		}
	}
	return c, nil
}

// evaluator returns the search's way to simulate points on so many representative days.
func (f *findings) evaluator(ev *sweep.Evaluator, days int) search.Evaluate {
	return func(ctx context.Context, points []search.Point) ([]search.Result, error) {
		rows, err := ev.Evaluate(ctx, f.design(points, days))
		results := make([]search.Result, len(rows))
		for i, row := range rows {
			limits := f.limitsAt(points[i])
			results[i] = search.Result{Standing: f.aim.Judge(row, limits), Overshoots: overshoots(f.limits, limits, row)}
			f.tried = append(f.tried, &trial{search.Trial{Point: points[i], Result: results[i]}, row, days > 0})
		}
		return results, err
	}
}

// rank orders the trials that may win. Of equal ones, that tried first leads.
func (f *findings) rank() {
	f.whole = slices.DeleteFunc(slices.Clone(f.tried), func(t *trial) bool { return t.screened })
	f.ranked = slices.DeleteFunc(slices.Clone(f.whole), func(t *trial) bool { return t.Verdict != search.Feasible })
	slices.SortStableFunc(f.ranked, func(a, b *trial) int { return search.Compare(a.Standing, b.Standing) })
}

// recommends tells whether the search is finished and has a point worth taking.
func (f *findings) recommends() bool { return f.Centre != nil && !f.buildNothing() }

// chooseFinalists returns the best point and real alternatives to it. Each is
// the point furthest from those already chosen, among the nearly best or, if
// those are too few, among the next best.
func (f *findings) chooseFinalists() (finalists []risk.Finalist) {
	if !f.recommends() {
		return nil
	}
	near := len(f.near())
	pool := slices.Clone(f.ranked[:min(max(near, f.finalists), len(f.ranked))])
	var chosen []*trial
	remoteness := func(t *trial) float64 {
		least := 1.0
		for _, c := range chosen {
			least = min(least, f.optimiser.Space.Distance(t.Point, c.Point))
		}
		return least
	}
	for len(chosen) < f.finalists && len(pool) > 0 {
		next := 0
		for i, t := range pool {
			if remoteness(t) > remoteness(pool[next]) {
				next = i
			}
		}
		finalists = append(finalists, risk.Finalist{Name: f.describe(pool[next].Point), Rows: []*sweep.Row{pool[next].row}})
		chosen, pool = append(chosen, pool[next]), slices.Delete(pool, next, next+1)
	}
	return finalists
}

// near lists the ranked trials within search.NearShare of the best.
func (f *findings) near() []*trial {
	return slices.DeleteFunc(slices.Clone(f.ranked), func(t *trial) bool { return !t.Near(f.Best) })
}

// decide adds the decision on the best point's plant, if it has costs.
func (f *findings) decide(ctx context.Context, ev *sweep.Evaluator, c *sweep.Conclusion, assessment *risk.Assessment) error {
	if f.Centre == nil || f.plant == "" {
		return nil
	}
	choice := appraisal.Choice{
		Scenario: f.scenario, Provider: f.plant, Row: f.ranked[0].row,
		ChosenBy: strings.TrimPrefix(f.aim.Phrase(), f.plant+"'s "),
	}
	var conditions []string
	for _, l := range f.required {
		bound := f.words.Value(l.Metric, l.Bound)
		switch name := strings.TrimPrefix(f.words.Metric(l.Metric).Phrase(), f.plant+"'s "); {
		case l.Key == budgetKey:
			choice.ChosenBy += " within a budget of " + bound
		case l.Upper:
			conditions = append(conditions, name+" at most "+bound)
		default:
			conditions = append(conditions, name+" at least "+bound)
		}
	}
	if conditions != nil {
		choice.ChosenBy += ", with " + label.List(conditions)
	}
	if assessment != nil {
		choice.Spread = &appraisal.Spread{NPVs: assessment.Samples(f.plant + ".npv"), Basis: assessment.Basis}
	}
	return appraisal.Decide(ctx, ev, c, choice)
}

// exampleCosts tells whether the choice rests on costs that their file calls examples.
func (s *study) exampleCosts() bool {
	return slices.ContainsFunc(cashflow.Appraised(s.scenario.Spec()), func(p *spec.Provider) bool { return p.Costs.Example && s.appraises(p) })
}
