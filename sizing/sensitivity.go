package sizing

import (
	"cmp"
	"math"
	"slices"

	"cdasweep/figures"
	"cdasweep/internal/cashflow"
)

// assumptions are what the tornado varies. Each multiplies its part of a project by k.
var assumptions = []struct {
	name  string
	scale func(p *cashflow.Project, k float64)
}{
	{"Revenue", func(p *cashflow.Project, k float64) { p.Revenue *= k }},
	{"Generator cost", func(p *cashflow.Project, k float64) { p.Costs.CapitalPerKW *= k }},
	{"Battery cost", func(p *cashflow.Project, k float64) {
		p.Costs.CapitalPerKWh *= k
		p.Costs.CapitalPerBatteryKW *= k
	}},
	{"Fixed cost", func(p *cashflow.Project, k float64) { p.Costs.CapitalFixed *= k }},
	{"Upkeep", func(p *cashflow.Project, k float64) {
		p.Costs.UpkeepPerKW *= k
		p.Costs.UpkeepPerKWh *= k
		p.Costs.UpkeepFixed *= k
	}},
	{"Replacement cost", func(p *cashflow.Project, k float64) { p.Costs.ReplacementShare *= k }},
	{"Salvage", func(p *cashflow.Project, k float64) { p.Costs.SalvageShare *= k }},
	{"Grant", func(p *cashflow.Project, k float64) {
		p.Costs.Grant *= k
		p.Costs.GrantShare *= k
	}},
	{"Degradation", func(p *cashflow.Project, k float64) { p.Costs.Degradation *= k }},
	{"Battery life", func(p *cashflow.Project, k float64) { scaleYears(&p.Costs.BatteryLifeYears, k) }},
	{"Life", func(p *cashflow.Project, k float64) { scaleYears(&p.Terms.LifeYears, k) }},
	{"Discount rate", func(p *cashflow.Project, k float64) { p.Terms.DiscountRate *= k }},
	{"Inflation of costs", func(p *cashflow.Project, k float64) { p.Terms.Inflation *= k }},
	{"Price escalation", func(p *cashflow.Project, k float64) { p.Terms.PriceEscalation *= k }},
}

// scaleYears keeps a life whole and above 0. No life, 0, stays so.
func scaleYears(years *int, k float64) {
	*years = max(int(math.Round(float64(*years)*k)), min(*years, 1))
}

// swings returns the leading plant's NPV with each assumption lower and higher,
// the widest first. Assumptions that make no difference are left out.
func (f *findings) swings() (swings []figures.Swing) {
	for _, a := range assumptions {
		npv := func(k float64) float64 {
			p := f.project(f.lead.size, f.lead.row.Metrics)
			a.scale(&p, k)
			return p.Table().NPV()
		}
		if low, high := npv(1-f.investment.swing), npv(1+f.investment.swing); low != high {
			swings = append(swings, figures.Swing{Name: a.name, Low: low, High: high})
		}
	}
	slices.SortStableFunc(swings, func(a, b figures.Swing) int {
		return cmp.Compare(math.Abs(b.High-b.Low), math.Abs(a.High-a.Low))
	})
	return swings
}
