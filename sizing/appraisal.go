package sizing

import (
	"math"

	"cdasweep/internal/cashflow"
	"cdasweep/internal/label"
	"cdasweep/internal/spec"
	"cdasweep/model"
	"cdasweep/sweep"
)

// investment holds the options that only an appraisal has.
type investment struct {
	budget float64 // the largest outlay; +Inf if there is none
	swing  float64 // the share by which the tornado moves each assumption
}

// project returns the project of a size that had the given totals over the period.
func (s *study) project(z size, totals model.Metrics) cashflow.Project {
	z = z.built()
	return cashflow.Of(s.scenario, s.provider, cashflow.Size{GeneratorKW: z[generator], BatteryKWh: z[capacity], BatteryKW: z[power]}, totals)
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

// inWholeYears tells whether a period holds every season equally often.
func inWholeYears(p spec.Period) bool { return cashflow.Years(p) == math.Round(cashflow.Years(p)) }

// scaledUp tells whether a year's money comes from fewer days than a year has.
func scaledUp(p spec.Period) bool { return p.Sampled() || p.Days < 365 }

// basis says what a year's money rests on.
func (s *study) basis() string {
	switch p := s.scenario.Period; {
	case p.Sampled() && cashflow.Years(p) == 1:
		return s.words.Sampling()
	case p.Sampled():
		return s.words.Sampling() + " of " + label.Int(p.Days)
	case p.Days < 365:
		return "scaled up from " + label.Count(p.Days, "day")
	case cashflow.Years(p) == 1:
		return "a whole year"
	default:
		return "the yearly mean of " + label.Count(p.Days, "day")
	}
}

// caveat follows any text that shows money scaled up to a year.
func (s *study) caveat() string {
	if !scaledUp(s.scenario.Period) {
		return ""
	}
	return " (" + s.basis() + ")"
}

// exampleNote marks what rests on costs that their file calls examples.
const exampleNote = "The costs are examples."

func (s *study) exampleCosts() bool { return s.investment != nil && s.provider.Costs.Example }
