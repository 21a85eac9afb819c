package sizing

import (
	"fmt"
	"slices"

	"cdasweep/internal/appraisal"
	"cdasweep/internal/cashflow"
	"cdasweep/internal/label"
	"cdasweep/model"
	"cdasweep/sweep"
)

const (
	maxCashFlows = 1000 // how many sizes have their cash flows exported
	listedBest   = 10   // how many are in the table of the best
)

// market is one of the two in which each size is appraised.
type market struct {
	id        model.Market
	prefix    string // of its columns
	row       func(*candidate) *sweep.Row
	appraisal func(*candidate) *cashflow.Metrics
}

var (
	inAuction = market{model.CDA, "",
		func(c *candidate) *sweep.Row { return c.row }, func(c *candidate) *cashflow.Metrics { return c.cda }}
	onTariff = market{model.FIT, "fit_",
		func(c *candidate) *sweep.Row { return c.feedInRow }, func(c *candidate) *cashflow.Metrics { return c.fit }}
	markets = []market{inAuction, onTariff}
)

// addTables puts the best sizes first, and gives the cash flows of every size
// in place of the leading plant's alone.
func (f *findings) addTables(c *sweep.Conclusion) {
	if f.investment == nil {
		return
	}
	if at := slices.IndexFunc(c.Tables, func(t sweep.Table) bool { return t.Name == "cashflow" }); at >= 0 {
		c.Tables[at] = f.cashFlows()
	} else {
		c.Tables = append(c.Tables, f.cashFlows())
	}
	if f.lead != nil {
		c.Tables = slices.Insert(c.Tables, 0, f.best(c))
	}
}

// best is the top of the results, in the columns that a decision rests on.
func (f *findings) best(c *sweep.Conclusion) sweep.Table {
	names := []string{"outlay", "npv", "npv_p90", "win_share", "irr", "irr_roots", "payback_years", "discounted_payback_years", "lcoe", "fit_npv", "basis"}
	names = slices.DeleteFunc(names, func(name string) bool { return !slices.Contains(c.Extra, name) })
	t := sweep.Table{Name: "best", Caption: "The best sizes by " + f.scoreName() + f.caveat(), Columns: slices.Concat([]string{"rank"}, c.Axes)}
	var simulated []string
	if !f.rankBy.financial() {
		simulated = []string{f.rankBy.column}
	}
	t.Columns = slices.Concat(t.Columns, simulated, names)
	for rank, i := range c.Ranking[:min(len(c.Ranking), listedBest)] {
		r := c.Results[i]
		t.Rows = append(t.Rows, slices.Concat(
			[]sweep.Cell{sweep.Number(float64(rank + 1))}, r.Axes,
			each(simulated, func(name string) sweep.Cell { return sweep.Number(r.Row.Get(name)) }),
			each(names, func(name string) sweep.Cell { return r.Extra[slices.Index(c.Extra, name)] })))
	}
	return t
}

// cashFlows lists the table behind each appraisal: the ranked sizes, then the rest.
func (f *findings) cashFlows() sweep.Table {
	t := sweep.Table{
		Name: "cashflow", Caption: "Yearly cash flows in " + f.scenario.Currency + ", the best size first" + f.caveat(),
		Columns: append(f.grid.axisNames(), appraisal.CashFlowColumns(f.scenario)...),
	}
	listed := f.ranked()
	for _, c := range f.candidates {
		if len(listed) <= maxCashFlows && !slices.Contains(listed, c) {
			listed = append(listed, c)
		}
	}
	if len(listed) > maxCashFlows {
		listed = listed[:maxCashFlows]
		t.Caption += fmt.Sprintf("; the first %s only", label.Count(maxCashFlows, "size"))
	}
	for _, c := range listed {
		for _, in := range markets {
			if row := in.row(c); row.OK() {
				t.Rows = append(t.Rows, appraisal.CashFlowRows(f.scenario, f.grid.axisCells(c.size), in.id, f.project(c.size, row.Metrics))...)
			}
		}
	}
	return t
}
