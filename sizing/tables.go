package sizing

import (
	"fmt"
	"slices"

	"cdasweep/figures"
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
	id           model.Market
	name, prefix string
	row          func(*candidate) *sweep.Row
	appraisal    func(*candidate) *cashflow.Metrics
}

var (
	inAuction = market{model.CDA, "Auction", "",
		func(c *candidate) *sweep.Row { return c.row }, func(c *candidate) *cashflow.Metrics { return c.cda }}
	onTariff = market{model.FIT, "Feed-in tariff", "fit_",
		func(c *candidate) *sweep.Row { return c.feedInRow }, func(c *candidate) *cashflow.Metrics { return c.fit }}
	markets = []market{inAuction, onTariff}
)

func (f *findings) tables(c *sweep.Conclusion) []sweep.Table {
	switch {
	case f.investment == nil:
		return nil
	case f.lead == nil:
		return []sweep.Table{f.cashFlows()}
	}
	return []sweep.Table{f.best(c), f.sensitivity(), f.cashFlows()}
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
		Columns: append(f.grid.axisNames(), "market", "year", "generated_kwh", "revenue", "grant", "salvage", "capital", "upkeep",
			"replacement", "net", "discount_factor", "cumulative", "cumulative_discounted", "basis"),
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
	note := sweep.Text(f.basis())
	for _, c := range listed {
		for _, market := range markets {
			if !market.row(c).OK() {
				continue
			}
			for n, y := range f.project(c.size, market.row(c).Metrics).Table() {
				values := []float64{float64(n), y.GeneratedKWh, y.Revenue, y.Grant, y.Salvage, y.Capital, y.Upkeep,
					y.Replacement, y.Net, y.DiscountFactor, y.Cumulative, y.CumulativeDiscounted}
				row := append(f.grid.axisCells(c.size), sweep.Text(string(market.id)))
				t.Rows = append(t.Rows, append(append(row, each(values, sweep.Number)...), note))
			}
		}
	}
	return t
}

func (f *findings) sensitivity() sweep.Table {
	return sweep.Table{
		Name: "sensitivity",
		Caption: fmt.Sprintf("NPV of %s, with each assumption %s lower and higher%s",
			f.describe(f.lead.size), label.Percent(f.investment.swing), f.caveat()),
		Columns: []string{"assumption", "change", "npv_lower", "npv", "npv_higher", "basis"},
		Rows: each(f.swings(), func(s figures.Swing) []sweep.Cell {
			return []sweep.Cell{sweep.Text(s.Name), sweep.Number(f.investment.swing),
				sweep.Number(s.Low), sweep.Number(f.lead.cda.NPV), sweep.Number(s.High), sweep.Text(f.basis())}
		}),
	}
}
