package appraisal

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"cdasweep/internal/label"
)

// answer words the decision for the terminal.
func (p *plant) answer() []string {
	lines := []string{p.costLine(), p.returnsLine()}
	if !p.Released {
		lines = append(lines, p.financingLine(), p.setbackLine(), p.chargeLine())
	}
	return slices.DeleteFunc(lines, func(line string) bool { return line == "" })
}

func (p *plant) costLine() string {
	cost := p.words.Money(p.outlay())
	if p.outlay() < p.project.Costs.Capital(p.project.Size) {
		cost += " after the grant"
	}
	return fmt.Sprintf("That plant costs %s and earns %s in its first year%s.", cost, p.words.Money(p.project.Revenue), Caveat(p.spec))
}

// financed tells whether the owner's returns differ from the project's.
func (p *plant) financed() bool { return p.project.Terms.Tax != nil || p.project.Terms.Debt != nil }

func (p *plant) returnsLine() string {
	years := func(v float64) string { return label.Fixed(v, 1) + " years" }
	m, terms := p.returns, p.project.Terms
	irr := named("IRR", m.IRR, label.Percent)
	switch {
	case m.IRR == nil && m.MinDSCR != nil && p.project.Table()[0].Net >= 0:
		irr += " (the loan pays the whole outlay)"
	case len(m.IRRs) < 2:
	case m.IRR == nil:
		irr = "several IRRs (" + percentages(m.IRRs) + ")"
	default:
		irr += " (the NPV is also zero at " + percentages(m.IRRs[:len(m.IRRs)-1]) + ")"
	}
	parts := []string{
		"NPV " + p.words.Money(m.NPV), irr, named("payback", m.PaybackYears, years), named("discounted payback", m.DiscountedPaybackYears, years),
		named("LCOE", m.LCOE, func(v float64) string { return label.Fixed(v, 4) + " " + p.spec.Currency + "/kWh" }),
	}
	basis := label.Count(terms.LifeYears, "year") + " at " + label.Percent(terms.DiscountRate)
	if p.financed() {
		basis += ", " + p.afterWhat()
	}
	return fmt.Sprintf("Over %s: %s%s.", basis, strings.Join(parts, ", "), Caveat(p.spec))
}

// named words a measure that may not exist, as "IRR 9%" or "no IRR".
func named(name string, v *float64, format func(float64) string) string {
	if v == nil {
		return "no " + name
	}
	return name + " " + format(*v)
}

func (p *plant) financingLine() string {
	if !p.financed() {
		return ""
	}
	m := p.returns
	text := fmt.Sprintf("Before tax and debt: NPV %s, %s", p.words.Money(m.ProjectNPV), named("IRR", m.ProjectIRR, label.Percent))
	if m.MinDSCR != nil {
		text += fmt.Sprintf(". Earnings cover the payments on a loan of %s at least %s times", p.words.Money(p.project.Table()[0].Loan), label.Fixed(*m.MinDSCR, 2))
	}
	return text + Caveat(p.spec) + "."
}

func (p *plant) setbackLine() string {
	var parts []string
	for _, s := range p.setbacks {
		if s.Simulated {
			parts = append(parts, p.words.Money(s.NPV)+" if "+strings.ToLower(s.Event))
		}
	}
	if parts == nil {
		return ""
	}
	return "Its NPV is " + label.List(parts) + Caveat(p.spec) + "."
}

func (p *plant) chargeLine() string {
	switch p.breakEven.kind {
	case neverPays:
		return ""
	case alwaysPays:
		return "It has no break-even network charge, because it pays without local sales" + Caveat(p.spec) + "."
	default:
		return "Its break-even network charge is " + p.breakEvenFact().Value + " on local sales" + Caveat(p.spec) + "."
	}
}

// notableWaste is the share of a plant's offers that may earn nothing without a warning.
const notableWaste = 0.1

// warnings lists what could mislead a reader about this plant.
func (p *plant) warnings() (warnings []string) {
	warn := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	sold, unsold := p.yearly(p.Row, "sold_kwh"), p.yearly(p.Row, "unsold_kwh")
	if share := unsold / (sold + unsold); share > notableWaste && !p.exportsPaid() && p.FeedIn.Get(p.Provider+".planned_revenue") > 0 {
		warn(`%s of the energy offered by %s is unsold and earns nothing: if it could be exported at the feed-in tariff, set market.unsold = "export"`,
			label.Percent(share), p.sizes())
	}
	if cover := p.returns.MinDSCR; cover != nil && *cover < 1-1e-9 {
		warn("in its tightest year %s earns only %s of the payment on its loan, and the owner must pay the rest: borrow less, or for longer",
			p.sizes(), label.Percent(math.Max(*cover, 0)))
	}
	return warnings
}
