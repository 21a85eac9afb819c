// Package cashflow is the arithmetic of an appraisal. [Of] turns a provider's
// keys and simulated totals into a [Project], [Project.Table] lays out its
// yearly cash flows with tax and debt, and [Table.Metrics] reads every measure
// of return from that table. Rates and shares are fractions: 0.07 is 7%.
package cashflow

import "math"

// Flows holds a sum of money for each year. Flows[0] changes hands at the
// start and Flows[n] at the end of year n. Money paid out is negative.
type Flows []float64

// Discounted returns each flow's present value at a yearly rate above -1.
func (f Flows) Discounted(rate float64) Flows {
	out := make(Flows, len(f))
	for year, x := range f {
		out[year] = x / compound(rate, year)
	}
	return out
}

// NPV returns the net present value at a yearly rate above -1.
func (f Flows) NPV(rate float64) float64 {
	sum := 0.0
	for _, x := range f.Discounted(rate) {
		sum += x
	}
	return sum
}

// Payback returns the years after which the running total is never negative
// again, taking each year's flow as spread evenly over that year. There is none
// if the total ends negative, or if it is never negative: nothing was owed.
// The discounted payback is f.Discounted(rate).Payback().
func (f Flows) Payback() (years float64, ok bool) {
	const rounding = 1e-12 // lets 0.1 + 0.7 repay 0.8
	total, turnover, owing := 0.0, 0.0, false
	for year, x := range f {
		before, owed := total, owing
		total += x
		turnover += math.Abs(x)
		owing = total < -rounding*turnover
		if owed && !owing {
			years, ok = float64(year-1)+min(-before/x, 1), true
		}
	}
	if owing {
		return 0, false
	}
	return years, ok
}

// IRRs returns every internal rate of return in ascending order: each rate
// above -1 at which the NPV is zero. Flows that never change sign have none.
func (f Flows) IRRs() []float64 {
	// The NPV is a polynomial in x = 1/(1+rate).
	roots := polynomial(f).positiveRoots()
	rates := make([]float64, len(roots))
	for i, x := range roots {
		rates[len(roots)-1-i] = 1/x - 1
	}
	return rates
}

func compound(rate float64, years int) float64 { return math.Pow(1+rate, float64(years)) }
