package sizing

import (
	"slices"
	"strconv"
	"strings"

	"cdasweep/internal/cashflow"
	"cdasweep/internal/risk"
	"cdasweep/sweep"
)

// columns are some of a table's columns, and how to fill them for the i-th candidate.
type columns struct {
	names []string
	cells func(i int, c *candidate) []sweep.Cell
}

func column(name string, cell func(i int, c *candidate) sweep.Cell) columns {
	return columns{[]string{name}, func(i int, c *candidate) []sweep.Cell { return []sweep.Cell{cell(i, c)} }}
}

func numbers(name string, value func(c *candidate) float64) columns {
	return column(name, func(_ int, c *candidate) sweep.Cell { return sweep.Number(value(c)) })
}

func (g *grid) axisNames() []string {
	return each(g.axes, func(d dimension) string { return dimensions[d].option })
}

func (g *grid) axisCells(z size) []sweep.Cell {
	return each(g.axes, func(d dimension) sweep.Cell { return sweep.Number(z[d]) })
}

// results returns the rows of results.csv, and the names of its axes and further columns.
func (f *findings) results() (axes, extra []string, results []sweep.Result) {
	groups := []columns{f.rankColumn()}
	if f.investment != nil {
		groups = append(groups, f.financeColumns()...)
	}
	if f.replicated() {
		groups = append(groups, f.riskColumns()...)
	}
	groups = append(groups, f.sizeColumns()...)
	if f.investment != nil {
		groups = append(groups, column("basis", func(int, *candidate) sweep.Cell { return sweep.Text(f.words.YearlyBasis()) }))
	}
	for _, group := range groups {
		extra = append(extra, group.names...)
	}
	for i, c := range f.candidates {
		r := sweep.Result{Row: c.row, Axes: f.grid.axisCells(c.size), Extra: make([]sweep.Cell, 0, len(extra))}
		for _, group := range groups {
			r.Extra = append(r.Extra, group.cells(i, c)...)
		}
		results = append(results, r)
	}
	return f.grid.axisNames(), extra, results
}

var marginalColumns = [...]string{"marginal_revenue_per_kw", "marginal_revenue_per_kwh", "marginal_revenue_per_battery_kw"}

func (f *findings) rankColumn() columns {
	ranks := make([]sweep.Cell, len(f.candidates))
	for rank, i := range f.ranking {
		ranks[i] = sweep.Number(float64(rank + 1))
	}
	return column("rank", func(i int, _ *candidate) sweep.Cell { return ranks[i] })
}

func (f *findings) sizeColumns() (groups []columns) {
	if f.grid.isAxis(capacity) && !f.grid.isAxis(power) {
		groups = append(groups, numbers(dimensions[power].option, func(c *candidate) float64 { return c.size[power] }))
	}
	if f.rounds > 0 {
		groups = append(groups, numbers("round", func(c *candidate) float64 { return float64(c.round) }))
	}
	for _, d := range f.grid.varying() {
		groups = append(groups, column(marginalColumns[d], func(i int, c *candidate) sweep.Cell {
			if c.round > 0 {
				return sweep.Cell{}
			}
			return sweep.Number(f.marginal(f.grid.place(i), d))
		}))
	}
	return groups
}

// financeColumns gives the returns in the auction, then what the plant costs, then the returns on the tariff.
func (f *findings) financeColumns() []columns {
	costs := []columns{
		numbers("capital", func(c *candidate) float64 { return f.capital(c.size) }),
		numbers("outlay", func(c *candidate) float64 { return f.outlay(c.size) }),
	}
	if f.hasBudget() {
		costs = append(costs, column("within_budget", func(_ int, c *candidate) sweep.Cell {
			return sweep.Text(strconv.FormatBool(f.affordable(c.size)))
		}))
	}
	return slices.Concat(f.returnColumns(markets[0]), costs, f.returnColumns(markets[1]))
}

func (f *findings) returnColumns(in market) []columns {
	groups := each(f.financialMeasures(), func(m measure) columns {
		return numbers(in.prefix+m.column, func(c *candidate) float64 { return m.of(in.appraisal(c)) })
	})
	return append(groups,
		column(in.prefix+"irr_roots", func(_ int, c *candidate) sweep.Cell { return severalRoots(in.appraisal(c)) }),
		numbers(in.prefix+"yearly_revenue", func(c *candidate) float64 { return f.project(c.size, in.row(c).Metrics).Revenue }))
}

// severalRoots flags an appraisal with more than one IRR, and is otherwise empty.
func severalRoots(m *cashflow.Metrics) sweep.Cell {
	if m == nil || len(m.IRRs) < 2 {
		return sweep.Cell{}
	}
	return sweep.Text("several: " + strings.Join(each(m.IRRs, func(r float64) string { return strconv.FormatFloat(r, 'f', 6, 64) }), " "))
}

// riskMeasures lists the measures whose spread is reported, the one that ranks first.
func (f *findings) riskMeasures() []measure {
	measures := []measure{f.rankBy}
	if f.investment != nil && !f.byNPV() {
		measures = append(measures, f.npv())
	}
	if f.rankBy.column != f.revenue().column {
		measures = append(measures, f.revenue())
	}
	return measures
}

func (f *findings) riskColumns() (groups []columns) {
	for i, m := range f.riskMeasures() {
		names := risk.Columns(m.column)
		if i > 0 {
			names = names[:len(names)-1] // the share of wins is given once
		}
		groups = append(groups, columns{names, func(_ int, c *candidate) []sweep.Cell { return f.risk(c, m).Cells()[:len(names)] }})
	}
	if f.investment != nil {
		groups = append(groups, numbers("loss_share", f.lossShare))
	}
	return groups
}
