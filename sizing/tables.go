package sizing

import (
	"fmt"
	"slices"

	"cdasweep/figures"
	"cdasweep/internal/label"
	"cdasweep/model"
	"cdasweep/sizing/finance"
	"cdasweep/sweep"
)

// maxCashFlows is how many sizes have their cash flows exported.
const maxCashFlows = 1000

// markets are the two in which each size is appraised.
var markets = []struct {
	id           model.Market
	name, prefix string
	row          func(*candidate) *sweep.Row
	appraisal    func(*candidate) *finance.Metrics
}{
	{model.CDA, "Auction", "", func(c *candidate) *sweep.Row { return c.row }, inAuction},
	{model.FIT, "Feed-in tariff", "fit_", func(c *candidate) *sweep.Row { return c.feedInRow }, onTariff},
}

func (f *findings) tables() []sweep.Table {
	switch {
	case f.investment == nil:
		return nil
	case f.lead == nil:
		return []sweep.Table{f.cashFlows()}
	}
	return []sweep.Table{f.cashFlows(), f.sensitivity()}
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
	note := sweep.Text(basis(f.scenario.Period))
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
				sweep.Number(s.Low), sweep.Number(f.lead.cda.NPV), sweep.Number(s.High), sweep.Text(basis(f.scenario.Period))}
		}),
	}
}
