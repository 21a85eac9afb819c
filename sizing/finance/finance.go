// Package finance appraises an investment. A [Project] is a plant, its costs
// and its first year's revenue. Its Table method lays out the yearly cash
// flows, and that table's Metrics method reads every measure of return from
// them. Rates and shares are fractions: 0.07 is 7%.
//
// This is the arithmetic that every study uses. docs/finance.md defines it,
// and "go doc -all cdasweep/internal/cashflow" lists the fields and methods.
package finance

import "cdasweep/internal/cashflow"

type (
	// Project is one plant in one market.
	Project = cashflow.Project
	// Terms are the investor's assumptions: the life, the rates, and any tax and debt.
	Terms = cashflow.Terms
	// Tax is a tax on profit, with its depreciation and any credit.
	Tax = cashflow.Tax
	// Debt is a loan with level payments, or payments sculpted to a cover ratio.
	Debt = cashflow.Debt
	// Size is what is built.
	Size = cashflow.Size
	// Costs are a plant's costs at today's prices, and how it ages.
	Costs = cashflow.Costs

	// Table is a cash-flow table, indexed by year. Year 0 is the start.
	Table = cashflow.Table
	// Year is a row of a Table, in the money of that year.
	Year = cashflow.Year
	// Metrics are the measures of an investment. One that does not exist is nil.
	Metrics = cashflow.Metrics
	// Flows holds a sum of money for each year, and gives their NPV, payback and IRRs.
	Flows = cashflow.Flows
)
