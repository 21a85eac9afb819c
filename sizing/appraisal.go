package sizing

import (
	"context"
	"math"

	"cdasweep/internal/appraisal"
	"cdasweep/internal/cashflow"
	"cdasweep/model"
	"cdasweep/sweep"
)

// investment holds the options that only an appraisal has.
type investment struct {
	budget  float64 // the largest outlay; +Inf if there is none
	swing   float64 // the share by which the tornado moves each assumption
	whatIfs bool    // simulate the best plant with a rival, with less demand and with exports unpaid
}

// project returns the project of a size that had the given totals over the period.
func (s *study) project(z size, totals model.Metrics) cashflow.Project {
	return cashflow.Of(s.scenario, s.provider, z.priced(), totals)
}

// priced returns the size as an appraisal takes it.
func (z size) priced() cashflow.Size {
	z = z.built()
	return cashflow.Size{GeneratorKW: z[generator], BatteryKWh: z[capacity], BatteryKW: z[power]}
}

// appraise returns nil for a row without a result.
func (s *study) appraise(z size, row *sweep.Row) *cashflow.Metrics {
	if !row.OK() {
		return nil
	}
	m := s.project(z, row.Metrics).Table().Metrics()
	if s.released && len(m.IRRs) > 1 {
		m.IRR = nil
	}
	return &m
}

func (s *study) capital(z size) float64 {
	p := s.project(z, model.Metrics{})
	return p.Costs.Capital(p.Size)
}

func (s *study) outlay(z size) float64 {
	p := s.project(z, model.Metrics{})
	return p.Costs.Outlay(p.Size)
}

func (s *study) hasBudget() bool { return s.investment != nil && !math.IsInf(s.investment.budget, 1) }

// affordable allows for rounding, so that a plant may cost exactly the budget.
func (s *study) affordable(z size) bool {
	return !s.hasBudget() || s.outlay(z) <= s.investment.budget*(1+1e-12)
}

// caveat follows any text that shows money scaled up to a year.
func (s *study) caveat() string { return appraisal.Caveat(s.scenario) }

func (s *study) exampleCosts() bool { return s.investment != nil && s.provider.Costs.Example }

// decide adds all that is said of the leading plant alone.
func (f *findings) decide(ctx context.Context, ev *sweep.Evaluator, c *sweep.Conclusion) error {
	if f.investment == nil || f.lead == nil {
		return nil
	}
	choice := appraisal.Choice{
		Scenario: ev.Definition().Scenario, Provider: f.provider.Name, Row: f.lead.row, FeedIn: f.lead.feedInRow,
		Released: f.released, Swing: f.investment.swing, NoWhatIfs: !f.investment.whatIfs || anyMissing(f.candidates),
	}
	choice.ChosenBy = f.scoreName()
	if f.hasBudget() {
		choice.ChosenBy += " within a budget of " + f.words.Money(f.investment.budget)
	}
	if f.assessment != nil {
		choice.Spread = &appraisal.Spread{NPVs: f.assessment.Samples(f.metric("npv")), Basis: f.assessment.Basis}
	} else if f.replicated() { // an earlier release's folder
		choice.Spread = &appraisal.Spread{NPVs: f.samples(f.lead, f.npv())}
	}
	return appraisal.Decide(ctx, ev, c, choice)
}
