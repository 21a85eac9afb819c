// Package finance appraises an investment. [Project.Table] turns a plant, its
// costs and its first year's revenue into a yearly cash-flow table, and
// [Table.Metrics] reads every metric from that table. Rates and shares are
// fractions: 0.07 is 7%.
//
// It is the arithmetic that the studies use, before tax and debt. For those, and
// for replacements by cycles, give an experiment the keys of docs/finance.md.
package finance

import "cdasweep/internal/cashflow"

// Flows holds a sum of money for each year. Flows[0] changes hands at the
// start and Flows[n] at the end of year n. Money paid out is negative.
type Flows []float64

// Discounted returns each flow's present value at a yearly rate above -1.
func (f Flows) Discounted(rate float64) Flows { return Flows(cashflow.Flows(f).Discounted(rate)) }

// NPV returns the net present value at a yearly rate above -1.
func (f Flows) NPV(rate float64) float64 { return cashflow.Flows(f).NPV(rate) }

// Payback returns the years after which the running total is never negative
// again, taking each year's flow as spread evenly over that year. There is none
// if the total ends negative, or if it is never negative: nothing was owed.
// The discounted payback is f.Discounted(rate).Payback().
func (f Flows) Payback() (years float64, ok bool) { return cashflow.Flows(f).Payback() }

// IRRs returns every internal rate of return in ascending order: each rate
// above -1 at which the NPV is zero. Flows that never change sign have none.
func (f Flows) IRRs() []float64 { return cashflow.Flows(f).IRRs() }
