package appraisal

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"cdasweep/figures"
	"cdasweep/internal/cashflow"
	"cdasweep/internal/label"
	"cdasweep/sweep"
)

// discountRate is the one assumption that is the investor's choice, and so no risk.
const discountRate = "Discount rate"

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
	{"Replacement cost", func(p *cashflow.Project, k float64) {
		p.Costs.ReplacementShare *= k
		p.Costs.InverterPerKW *= k
	}},
	{"Salvage", func(p *cashflow.Project, k float64) { p.Costs.SalvageShare *= k }},
	{"Grant", func(p *cashflow.Project, k float64) {
		p.Costs.Grant *= k
		p.Costs.GrantShare *= k
	}},
	{"Degradation", func(p *cashflow.Project, k float64) { p.Costs.Degradation *= k }},
	{"Battery life", func(p *cashflow.Project, k float64) {
		scaleYears(&p.Costs.BatteryLifeYears, k)
		p.Costs.BatteryLifeCycles *= k
	}},
	{"Inverter life", func(p *cashflow.Project, k float64) { scaleYears(&p.Costs.InverterLifeYears, k) }},
	{"Life", func(p *cashflow.Project, k float64) { scaleYears(&p.Terms.LifeYears, k) }},
	{discountRate, func(p *cashflow.Project, k float64) { p.Terms.DiscountRate *= k }},
	{"Inflation of costs", func(p *cashflow.Project, k float64) { p.Terms.Inflation *= k }},
	{"Price escalation", func(p *cashflow.Project, k float64) { p.Terms.PriceEscalation *= k }},
	{"Tax rate", func(p *cashflow.Project, k float64) {
		if p.Terms.Tax != nil {
			p.Terms.Tax = new(*p.Terms.Tax)
			p.Terms.Tax.Rate *= k
		}
	}},
	{"Interest rate", func(p *cashflow.Project, k float64) {
		if p.Terms.Debt != nil {
			p.Terms.Debt = new(*p.Terms.Debt)
			p.Terms.Debt.Rate *= k
		}
	}},
}

// scaleYears keeps a life whole and above 0. A life of 0, which has no end, stays 0.
func scaleYears(years *int, k float64) {
	*years = max(int(math.Round(float64(*years)*k)), min(*years, 1))
}

// swings returns the plant's NPV with each assumption lower and higher, the
// widest first. Assumptions that make no difference are left out.
func (p *plant) swings() (swings []figures.Swing) {
	for _, a := range assumptions {
		npv := func(k float64) float64 {
			project := p.project
			a.scale(&project, k)
			return project.Table().NPV()
		}
		if low, high := npv(1-p.Swing), npv(1+p.Swing); low != high {
			swings = append(swings, figures.Swing{Name: a.name, Low: low, High: high})
		}
	}
	slices.SortStableFunc(swings, func(a, b figures.Swing) int {
		return cmp.Compare(math.Abs(b.High-b.Low), math.Abs(a.High-a.Low))
	})
	return swings
}

// adverseSwings words the worse side of each swing as a setback.
func (p *plant) adverseSwings() (setbacks []sweep.Setback) {
	for _, s := range p.swings() {
		npv, side := s.Low, "lower"
		if strings.HasSuffix(strings.ToLower(s.Name), "life") {
			side = "shorter"
		}
		if s.High < s.Low {
			npv, side = s.High, map[string]string{"lower": "higher", "shorter": "longer"}[side]
		}
		if s.Name != discountRate && npv < p.returns.NPV {
			setbacks = append(setbacks, sweep.Setback{
				Name: strings.ReplaceAll(strings.ToLower(s.Name), " ", "_"), Event: fmt.Sprintf("%s is %s %s", s.Name, label.Percent(p.Swing), side), NPV: npv,
			})
		}
	}
	return setbacks
}

func (p *plant) sensitivityTable() sweep.Table {
	t := sweep.Table{
		Name:    "sensitivity",
		Caption: fmt.Sprintf("NPV of %s, with each assumption %s lower and higher%s", p.sizes(), label.Percent(p.Swing), Caveat(p.spec)),
		Columns: []string{"assumption", "change", "npv_lower", "npv", "npv_higher", "basis"},
	}
	for _, s := range p.swings() {
		t.Rows = append(t.Rows, []sweep.Cell{
			sweep.Text(s.Name), sweep.Number(p.Swing), sweep.Number(s.Low), sweep.Number(p.returns.NPV), sweep.Number(s.High), p.basisCell(),
		})
	}
	return t
}

func (p *plant) tornado() sweep.Figure {
	plant, swing := p.sizes()+Caveat(p.spec), label.Percent(p.Swing)
	return sweep.Figure{
		Name: "tornado", Caption: fmt.Sprintf("NPV of %s with one assumption at a time %s lower and higher.", plant, swing), Note: Footnote(p.provider),
		Drawing: figures.Tornado{
			Title: "Sensitivity of " + plant, Label: p.words.Column("npv").Title(), Base: p.returns.NPV, Swings: p.swings(),
			LowName: swing + " lower", HighName: swing + " higher",
		},
	}
}
