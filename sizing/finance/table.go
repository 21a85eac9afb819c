package finance

import "cdasweep/internal/cashflow"

// Year is a row of a cash-flow table, in the money of that year.
type Year struct {
	GeneratedKWh float64

	Revenue, Grant, Salvage      float64 // received
	Capital, Upkeep, Replacement float64 // paid, as positive numbers

	Net                  float64 // received less paid
	DiscountFactor       float64 // the present value of 1
	Cumulative           float64 // of Net, up to this year
	CumulativeDiscounted float64 // of Net × DiscountFactor
}

// Table is a cash-flow table, indexed by year. Year 0 is the start.
type Table []Year

// NPV returns the net present value. It is cheaper than [Table.Metrics].
func (t Table) NPV() float64 {
	if len(t) == 0 {
		return 0
	}
	return t[len(t)-1].CumulativeDiscounted
}

// Metrics are the measures of an investment. One that does not exist is nil.
type Metrics struct {
	NPV float64
	// IRR is the internal rate of return: the only one of IRRs, or else the only positive one.
	IRR *float64
	// IRRs are all the rates at which the NPV is zero, in ascending order.
	IRRs []float64
	// PaybackYears and DiscountedPaybackYears are as in [Flows.Payback].
	PaybackYears, DiscountedPaybackYears *float64
	// LCOE is the levelised cost per kWh: the present value of all flows but
	// the revenue, over that of the energy generated.
	LCOE *float64
}

// Metrics appraises the table.
func (t Table) Metrics() Metrics {
	general := make(cashflow.Table, len(t))
	for n, y := range t {
		general[n] = cashflow.Year{
			GeneratedKWh: y.GeneratedKWh, Revenue: y.Revenue, Grant: y.Grant, Salvage: y.Salvage,
			Capital: y.Capital, Upkeep: y.Upkeep, Replacement: y.Replacement,
			Net: y.Net, DiscountFactor: y.DiscountFactor, Cumulative: y.Cumulative, CumulativeDiscounted: y.CumulativeDiscounted,
		}
	}
	m := general.Metrics()
	return Metrics{m.NPV, m.IRR, m.IRRs, m.PaybackYears, m.DiscountedPaybackYears, m.LCOE}
}
