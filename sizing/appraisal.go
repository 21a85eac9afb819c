package sizing

import (
	"math"

	"cdasweep/internal/label"
	"cdasweep/internal/spec"
	"cdasweep/model"
	"cdasweep/sizing/finance"
	"cdasweep/sweep"
)

// investment is what turns revenue into cash flows.
type investment struct {
	terms  finance.Terms
	costs  finance.Costs
	budget float64 // the largest outlay; +Inf if there is none
	swing  float64 // the share by which the tornado moves each assumption
}

// plant returns the project of a size, without its earnings.
func (s *study) plant(z size) finance.Project {
	z = z.built()
	p := finance.Project{
		Terms: s.investment.terms,
		Size:  finance.Size{GeneratorKW: z[generator], BatteryKWh: z[capacity], BatteryKW: z[power]},
	}
	if !s.isNothing(z) { // building nothing incurs no fixed costs
		p.Costs = s.investment.costs
	}
	return p
}

// project returns the project of a size that had the given totals over the period.
func (s *study) project(z size, totals model.Metrics) finance.Project {
	p, years := s.plant(z), yearsIn(s.scenario.Period)
	p.Revenue = totals.Get(s.metric("revenue")) / years
	p.GeneratedKWh = totals.Get(s.metric("generated_kwh")) / years
	return p
}

// appraise returns nil for a row without a result.
func (s *study) appraise(z size, row *sweep.Row) *finance.Metrics {
	if !row.OK() {
		return nil
	}
	return new(s.project(z, row.Metrics).Table().Metrics())
}

func (s *study) capital(z size) float64 {
	p := s.plant(z)
	return p.Costs.Capital(p.Size)
}

func (s *study) outlay(z size) float64 {
	p := s.plant(z)
	return p.Costs.Outlay(p.Size)
}

func (s *study) hasBudget() bool { return s.investment != nil && !math.IsInf(s.investment.budget, 1) }

// affordable allows for rounding, so that a plant may cost exactly the budget.
func (s *study) affordable(z size) bool {
	return !s.hasBudget() || s.outlay(z) <= s.investment.budget*(1+1e-12)
}

// yearsIn returns a period's length in years. Leap days make no difference to
// a whole number of them.
func yearsIn(p spec.Period) float64 {
	if whole := math.Round(float64(p.Days) / 365.25); math.Abs(float64(p.Days)-365.25*whole) < 1 {
		return whole
	}
	return float64(p.Days) / 365
}

// inWholeYears tells whether a period holds every season equally often.
func inWholeYears(p spec.Period) bool { return yearsIn(p) == math.Round(yearsIn(p)) }

// scaledUp tells whether a year's money comes from fewer days than a year has.
func scaledUp(p spec.Period) bool { return p.Sampled() || p.Days < 365 }

// basis says what a year's money rests on.
func (s *study) basis() string {
	switch p := s.scenario.Period; {
	case p.Sampled() && yearsIn(p) == 1:
		return s.words.Sampling()
	case p.Sampled():
		return s.words.Sampling() + " of " + label.Int(p.Days)
	case p.Days < 365:
		return "scaled up from " + label.Count(p.Days, "day")
	case yearsIn(p) == 1:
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
