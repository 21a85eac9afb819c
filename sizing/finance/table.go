package finance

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

// cost is everything but the revenue.
func (y Year) cost() float64 { return y.Capital + y.Upkeep + y.Replacement - y.Grant - y.Salvage }

// Table is a cash-flow table, indexed by year. Year 0 is the start.
type Table []Year

// with appends a year and works out its totals.
func (t Table) with(y Year, discountRate float64) Table {
	var last Year
	if len(t) > 0 {
		last = t[len(t)-1]
	}
	y.Net = y.Revenue - y.cost()
	y.DiscountFactor = 1 / compound(discountRate, len(t))
	y.Cumulative = last.Cumulative + y.Net
	y.CumulativeDiscounted = last.CumulativeDiscounted + y.Net*y.DiscountFactor
	return append(t, y)
}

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
	// IRR is the internal rate of return, if there is exactly one.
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
	net, discounted := make(Flows, len(t)), make(Flows, len(t))
	var cost, kWh float64
	for n, y := range t {
		net[n], discounted[n] = y.Net, y.Net*y.DiscountFactor
		cost += y.cost() * y.DiscountFactor
		kWh += y.GeneratedKWh * y.DiscountFactor
	}
	m := Metrics{
		NPV:                    t.NPV(),
		IRRs:                   net.IRRs(),
		PaybackYears:           optional(net.Payback()),
		DiscountedPaybackYears: optional(discounted.Payback()),
		LCOE:                   optional(cost/kWh, kWh > 0),
	}
	if len(m.IRRs) == 1 {
		m.IRR = new(m.IRRs[0])
	}
	return m
}

func optional(x float64, exists bool) *float64 {
	if !exists {
		return nil
	}
	return &x
}
