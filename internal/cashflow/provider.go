package cashflow

import (
	"math"
	"slices"

	"cdasweep/internal/metric"
	"cdasweep/internal/spec"
	"cdasweep/model"
	"cdasweep/model/provider"
)

// Appraised lists the providers that a scenario gives the means to appraise:
// it has a [finance] table, and they have costs.
func Appraised(s *spec.Scenario) []*spec.Provider {
	var appraised []*spec.Provider
	for i := range s.Providers {
		if s.Finance.Given && s.Providers[i].Costs.Given {
			appraised = append(appraised, &s.Providers[i])
		}
	}
	return appraised
}

// SizeOf returns what must be paid for of a provider. A battery without capacity has no power.
func SizeOf(p *spec.Provider) Size {
	if p.Battery.CapacityKWh == 0 {
		return Size{GeneratorKW: p.GeneratorKW}
	}
	return Size{p.GeneratorKW, p.Battery.CapacityKWh, p.Battery.PowerKW}
}

// IsNothing tells whether a size is no plant at all. A station without PV is still a station.
func IsNothing(p *spec.Provider, size Size) bool { return p.Type != provider.Station && size == Size{} }

// Of returns the project of a provider at a size, which had the given totals
// over the scenario's period. Building nothing has no fixed costs.
func Of(s *spec.Scenario, p *spec.Provider, size Size, totals model.Metrics) Project {
	years := Years(s.Period)
	project := Project{
		Terms: termsOf(&s.Finance), Size: size,
		Revenue:      totals.Get(p.Name+".revenue") / years,
		GeneratedKWh: totals.Get(p.Name+".generated_kwh") / years,
	}
	if cycles := totals.Get(p.Name + ".cycles"); cycles > 0 {
		project.Cycles = cycles / years
	}
	if !IsNothing(p, size) {
		project.Costs = Costs(p.Costs.CostKeys)
	}
	return project
}

func termsOf(f *spec.Finance) Terms {
	terms := Terms{LifeYears: f.LifeYears, DiscountRate: f.DiscountRate, Inflation: f.Inflation, PriceEscalation: f.PriceEscalation}
	if t := f.Tax; t != nil {
		terms.Tax = &Tax{
			Rate: t.Rate, DepreciationShares: t.Depreciation.Shares, DepreciationYears: t.Depreciation.Years,
			Offset: t.Losses == "offset", CreditShare: t.CreditShare, CreditBasisShare: t.CreditBasisShare,
		}
	}
	if f.Debt != nil {
		terms.Debt = new(Debt(*f.Debt))
	}
	return terms
}

// Years returns a period's length in years. Leap days make no difference to a
// whole number of them.
func Years(p spec.Period) float64 {
	if whole := math.Round(float64(p.Days) / 365.25); math.Abs(float64(p.Days)-365.25*whole) < 1 {
		return whole
	}
	return float64(p.Days) / 365
}

// MetricNames lists the metrics that [WithMetrics] adds, such as "solar.npv".
func MetricNames(s *spec.Scenario) []string {
	var names []string
	for _, p := range Appraised(s) {
		for _, m := range reported(s) {
			names = append(names, p.Name+"."+m.Name)
		}
	}
	return names
}

// reported leaves out the metrics of a loan, which come last, if there is no loan.
func reported(s *spec.Scenario) metric.Table {
	if s.Finance.Debt == nil {
		return metric.Appraisal[:metric.Debt]
	}
	return metric.Appraisal
}

// WithMetrics returns a period's totals followed by each appraised provider's
// returns. They are NaN for a provider with a part that has no price.
func WithMetrics(s *spec.Scenario, totals model.Metrics) model.Metrics {
	names := MetricNames(s)
	if names == nil {
		return totals
	}
	all := model.Metrics{Names: slices.Concat(totals.Names, names), Values: slices.Clip(totals.Values)}
	for _, p := range Appraised(s) {
		values := slices.Repeat([]float64{math.NaN()}, len(metric.Appraisal))
		if p.MissingPrice() == "" {
			Of(s, p, SizeOf(p), totals).Table().fill(values)
		}
		all.Values = append(all.Values, values[:len(reported(s))]...)
	}
	return all
}

// fill writes the metrics that exist at their places in [metric.Appraisal].
func (t Table) fill(values []float64) {
	m := t.Metrics()
	for at, v := range map[int]*float64{
		metric.NPV: &m.NPV, metric.IRR: m.IRR, metric.Payback: m.PaybackYears, metric.DiscountedPayback: m.DiscountedPaybackYears,
		metric.LCOE: m.LCOE, metric.ProjectNPV: &m.ProjectNPV, metric.ProjectIRR: m.ProjectIRR,
		metric.Capital: &t[0].Capital, metric.Outlay: new(t[0].Capital - t[0].Grant), metric.Debt: &t[0].Loan, metric.MinDSCR: m.MinDSCR,
	} {
		if v != nil {
			values[at] = *v
		}
	}
}
