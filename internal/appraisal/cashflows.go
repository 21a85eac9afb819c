package appraisal

import (
	"math"
	"slices"

	"cdasweep/figures"
	"cdasweep/internal/cashflow"
	"cdasweep/internal/label"
	"cdasweep/internal/spec"
	"cdasweep/model"
	"cdasweep/sweep"
)

// flowColumn is a column of cashflow.csv.
type flowColumn struct {
	name  string
	value func(y cashflow.Year) float64
}

// flowColumns lists the amounts of a year. Those of tax and debt are there only if the terms have them.
func flowColumns(terms *spec.Finance) []flowColumn {
	columns := []flowColumn{
		{"generated_kwh", func(y cashflow.Year) float64 { return y.GeneratedKWh }},
		{"revenue", func(y cashflow.Year) float64 { return y.Revenue }},
		{"grant", func(y cashflow.Year) float64 { return y.Grant }},
		{"salvage", func(y cashflow.Year) float64 { return y.Salvage }},
		{"capital", func(y cashflow.Year) float64 { return y.Capital }},
		{"upkeep", func(y cashflow.Year) float64 { return y.Upkeep }},
		{"replacement", func(y cashflow.Year) float64 { return y.Replacement }},
	}
	if terms.Debt != nil {
		columns = append(columns,
			flowColumn{"loan", func(y cashflow.Year) float64 { return y.Loan }},
			flowColumn{"interest", func(y cashflow.Year) float64 { return y.Interest }},
			flowColumn{"principal", func(y cashflow.Year) float64 { return y.Principal }},
			flowColumn{"dscr", func(y cashflow.Year) float64 {
				if cover, ok := y.Cover(); ok {
					return cover
				}
				return math.NaN()
			}})
	}
	if terms.Tax != nil {
		columns = append(columns,
			flowColumn{"depreciation", func(y cashflow.Year) float64 { return y.Depreciation }},
			flowColumn{"tax", func(y cashflow.Year) float64 { return y.Tax }},
			flowColumn{"tax_credit", func(y cashflow.Year) float64 { return y.TaxCredit }})
	}
	return append(columns,
		flowColumn{"net", func(y cashflow.Year) float64 { return y.Net }},
		flowColumn{"discount_factor", func(y cashflow.Year) float64 { return y.DiscountFactor }},
		flowColumn{"cumulative", func(y cashflow.Year) float64 { return y.Cumulative }},
		flowColumn{"cumulative_discounted", func(y cashflow.Year) float64 { return y.CumulativeDiscounted }})
}

// CashFlowColumns names the cells of CashFlowRows that follow the leading ones.
func CashFlowColumns(s *spec.Scenario) []string {
	names := []string{"market", "year"}
	for _, c := range flowColumns(&s.Finance) {
		names = append(names, c.name)
	}
	return append(names, "basis")
}

// CashFlowRows returns a row of cashflow.csv for each year of a project in one market.
func CashFlowRows(s *spec.Scenario, leading []sweep.Cell, market model.Market, project cashflow.Project) (rows [][]sweep.Cell) {
	columns, basis := flowColumns(&s.Finance), sweep.Text(label.For(s).YearlyBasis())
	for n, y := range project.Table() {
		row := append(slices.Clone(leading), sweep.Text(string(market)), sweep.Number(float64(n)))
		for _, c := range columns {
			row = append(row, sweep.Number(c.value(y)))
		}
		rows = append(rows, append(row, basis))
	}
	return rows
}

// inMarket is the plant's project in one market.
type inMarket struct {
	market  model.Market
	name    string
	project cashflow.Project
}

func (p *plant) markets() []inMarket {
	markets := []inMarket{{model.CDA, "Auction", p.project}}
	if p.FeedIn.OK() {
		markets = append(markets, inMarket{model.FIT, "Feed-in tariff", p.projectOf(p.FeedIn)})
	}
	return markets
}

func (p *plant) cashFlowTable() sweep.Table {
	t := sweep.Table{Name: "cashflow", Caption: "Yearly cash flows of " + p.sizes() + Caveat(p.spec), Columns: CashFlowColumns(p.spec)}
	for _, in := range p.markets() {
		t.Rows = append(t.Rows, CashFlowRows(p.spec, nil, in.market, in.project)...)
	}
	return t
}

func (p *plant) cashFlowFigure() sweep.Figure {
	plant := p.sizes() + Caveat(p.spec)
	chart := figures.Chart{
		Title: "Cumulative cash flow of " + plant, Rules: []figures.Rule{{Value: 0}},
		X: figures.Axis{Label: "Year", Integer: true},
		Y: figures.Axis{Label: label.Quantity{Name: "cumulative cash flow", Unit: p.spec.Currency}.Title()},
	}
	for i, in := range p.markets() {
		plain := figures.Series{Name: in.name, Colour: figures.Colour(i + 1)}
		discounted := figures.Series{Name: in.name + ", discounted", Colour: plain.Colour, Dash: figures.Dashed}
		for n, y := range in.project.Table() {
			plain.X, plain.Y = append(plain.X, float64(n)), append(plain.Y, y.Cumulative)
			discounted.X, discounted.Y = plain.X, append(discounted.Y, y.CumulativeDiscounted)
		}
		chart.Series = append(chart.Series, plain, discounted)
	}
	return sweep.Figure{
		Name: "cashflow", Drawing: chart, Note: Footnote(p.provider),
		Caption: "The running total of the owner's cash for " + plant + ". It pays back where a line rises through zero for good.",
	}
}
