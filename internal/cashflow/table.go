package cashflow

import "slices"

// Year is a row of a cash-flow table, in the money of that year.
type Year struct {
	GeneratedKWh float64

	Revenue, Grant, Salvage      float64 // received
	Capital, Upkeep, Replacement float64 // paid, as positive numbers

	Net                  float64 // the owner's: received less paid, after tax and debt
	DiscountFactor       float64 // the present value of 1
	Cumulative           float64 // of Net, up to this year
	CumulativeDiscounted float64 // of Net × DiscountFactor

	Loan, TaxCredit     float64 // received
	Interest, Principal float64 // paid to the lender
	Tax                 float64 // paid; negative where a loss saves tax elsewhere
	Depreciation        float64 // lowers the tax, and is no cash flow
}

// cost is what the plant itself costs in the year, before tax and debt.
func (y Year) cost() float64 { return y.Capital + y.Upkeep + y.Replacement - y.Grant - y.Salvage }

// ProjectNet returns the year's cash flow before tax and debt.
func (y Year) ProjectNet() float64 { return y.Revenue - y.cost() }

// Cover returns the debt service cover ratio: revenue less upkeep, over
// interest and principal. There is none in a year without a payment.
func (y Year) Cover() (ratio float64, ok bool) {
	const rounding = 1e-9
	payment := y.Interest + y.Principal
	return (y.Revenue - y.Upkeep) / payment, payment > rounding
}

// Table is a cash-flow table, indexed by year. Year 0 is the start.
type Table []Year

// settle completes a table of the plant's own flows with debt, tax and the totals.
func (t Table) settle(terms Terms) Table {
	if terms.Debt != nil {
		terms.Debt.lend(t)
	}
	if terms.Tax != nil {
		terms.Tax.levy(t)
	}
	var last Year
	for n := range t {
		y := &t[n]
		y.Net = y.ProjectNet() + y.Loan + y.TaxCredit - (y.Interest + y.Principal) - y.Tax
		y.DiscountFactor = 1 / compound(terms.DiscountRate, n)
		y.Cumulative = last.Cumulative + y.Net
		y.CumulativeDiscounted = last.CumulativeDiscounted + y.Net*y.DiscountFactor
		last = *y
	}
	return t
}

// NPV returns the owner's net present value. It is cheaper than [Table.Metrics].
func (t Table) NPV() float64 {
	if len(t) == 0 {
		return 0
	}
	return t[len(t)-1].CumulativeDiscounted
}

// Metrics are the measures of an investment. One that does not exist is nil.
// The NPV, the IRR and the paybacks are the owner's, after tax and debt.
type Metrics struct {
	NPV float64
	// IRR is the internal rate of return: the only one of IRRs, or else the
	// only positive one. An owner who borrows the whole outlay has none, unless
	// the first year loses money: there is no stake to earn a return on.
	IRR *float64
	// IRRs are all the rates at which the NPV is zero, in ascending order.
	IRRs []float64
	// PaybackYears and DiscountedPaybackYears are as in [Flows.Payback].
	PaybackYears, DiscountedPaybackYears *float64
	// LCOE is the levelised cost per kWh, before tax and debt: the present value
	// of all the plant's flows but the revenue, over that of the energy generated.
	LCOE *float64

	// ProjectNPV and ProjectIRR are before tax and debt.
	ProjectNPV float64
	ProjectIRR *float64
	// MinDSCR is the lowest [Year.Cover].
	MinDSCR *float64
}

// Metrics appraises the table.
func (t Table) Metrics() Metrics {
	net, discounted, project := make(Flows, len(t)), make(Flows, len(t)), make(Flows, len(t))
	m := Metrics{NPV: t.NPV()}
	var cost, kWh float64
	for n, y := range t {
		net[n], discounted[n], project[n] = y.Net, y.Net*y.DiscountFactor, y.ProjectNet()
		cost += y.cost() * y.DiscountFactor
		kWh += y.GeneratedKWh * y.DiscountFactor
		m.ProjectNPV += project[n] * y.DiscountFactor
		if cover, ok := y.Cover(); ok && (m.MinDSCR == nil || cover < *m.MinDSCR) {
			m.MinDSCR = &cover
		}
	}
	m.PaybackYears, m.DiscountedPaybackYears = optional(net.Payback()), optional(discounted.Payback())
	m.LCOE = optional(cost/kWh, kWh > 0)
	if noStake := len(t) > 1 && t[0].Loan > 0 && net[0] >= 0 && net[1] >= 0; !noStake {
		m.IRRs = net.IRRs()
	}
	m.IRR = chooseIRR(m.IRRs)
	if slices.Equal(net, project) {
		m.ProjectIRR = chooseIRR(m.IRRs)
	} else {
		m.ProjectIRR = chooseIRR(project.IRRs())
	}
	return m
}

// chooseIRR returns the only root, or else the only positive one. A cost of
// removal in the last year adds a second root far below zero, which means nothing.
func chooseIRR(ascending []float64) *float64 {
	n := len(ascending)
	if n == 1 || n > 1 && ascending[n-1] > 0 && ascending[n-2] <= 0 {
		return new(ascending[n-1])
	}
	return nil
}

func optional(x float64, exists bool) *float64 {
	if !exists {
		return nil
	}
	return &x
}
