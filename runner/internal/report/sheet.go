package report

import (
	"slices"
	"strings"

	"cdasweep/internal/label"
	"cdasweep/internal/record"
	"cdasweep/model"
	"cdasweep/sweep"
)

// sheet is a table whose rows are made as they are asked for.
type sheet struct {
	name, caption string
	columns       []string
	rows          int
	row           func(i int, cells []sweep.Cell) []sweep.Cell // appends to cells
	raw           bool                                         // it has a row for each point

	// On the page these columns come first, and the rows in this order. Either may be nil.
	leading []string
	ranking []int
}

// basisColumn says what a table's figures rest on.
const basisColumn = "basis"

// withBasis labels a sheet whose totals are scaled up, unless its study has.
func (s sheet) withBasis(basis string) sheet {
	if basis == "" || slices.Contains(s.columns, basisColumn) || slices.Contains(s.columns, "period") {
		return s
	}
	at, row := slices.Index(s.columns, "id"), s.row
	if at < 0 {
		at = len(s.columns)
	}
	s.columns = slices.Insert(slices.Clone(s.columns), at, basisColumn)
	s.row = func(i int, cells []sweep.Cell) []sweep.Cell {
		return slices.Insert(row(i, cells), len(cells)+at, sweep.Text(basis))
	}
	return s
}

// variesPeriod tells whether the axes say what each result's totals cover.
func variesPeriod(c *sweep.Conclusion) bool {
	return slices.Contains(c.Axes, "period.days") || slices.Contains(c.Axes, "period.representative_days")
}

func tableSheet(t sweep.Table) sheet {
	return sheet{name: t.Name, caption: t.Caption, columns: t.Columns, rows: len(t.Rows), row: func(i int, cells []sweep.Cell) []sweep.Cell {
		return appendPadded(cells, t.Rows[i], len(t.Columns))
	}}
}

func appendPadded(cells, more []sweep.Cell, n int) []sweep.Cell {
	return append(append(cells, more...), make([]sweep.Cell, n-len(more))...)
}

// resultSheet is results.csv: the axes, the metrics, the study's own columns,
// and what identifies the row and says how it ended.
func resultSheet(c *sweep.Conclusion, words label.Words) sheet {
	metrics := metricNames(c)
	columns := slices.Concat(c.Axes, metrics, c.Extra)
	simulated := slices.ContainsFunc(c.Results, func(r sweep.Result) bool { return r.Row != nil })
	powerFlow := slices.Contains(metrics, "violation_hours") && !slices.Contains(c.Extra, "ruled_out")
	if powerFlow {
		columns = append(columns, "ruled_out")
	}
	if simulated {
		columns = append(columns, "id", "status", "error")
	}
	s := sheet{
		name: "results", caption: "All results", columns: columns, rows: len(c.Results), raw: true,
		leading: slices.Concat(c.Axes, subjects(c), c.Extra, headlines(metrics)),
	}
	if simulated && !variesPeriod(c) {
		s.caption += ", with totals " + words.Period()
	}
	if c.Ranking != nil {
		s.ranking = ranked(c)
	}
	s.row = func(i int, cells []sweep.Cell) []sweep.Cell {
		r, row := c.Results[i], c.Results[i].Row
		if row == nil {
			row = &sweep.Row{}
		}
		cells = appendPadded(appendMetrics(append(cells, r.Axes...), metrics, row.Metrics), r.Extra, len(c.Extra))
		if powerFlow {
			cells = append(cells, sweep.Text(row.RuledOut()))
		}
		if simulated {
			cells = append(cells, sweep.Text(row.ID), sweep.Text(string(row.Status)), sweep.Text(row.Cause))
		}
		return cells
	}
	return s
}

// metricNames lists every metric that any result has.
func metricNames(c *sweep.Conclusion) []string {
	var names, last []string
	for _, r := range c.Results {
		if r.Row == nil || slices.Equal(r.Row.Metrics.Names, last) {
			continue
		}
		last = r.Row.Metrics.Names
		for _, name := range last {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

func appendMetrics(cells []sweep.Cell, names []string, m model.Metrics) []sweep.Cell {
	for i, name := range names {
		if i < len(m.Names) && m.Names[i] == name {
			cells = append(cells, sweep.Number(m.Values[i]))
		} else {
			cells = append(cells, sweep.Number(m.Get(name)))
		}
	}
	return cells
}

// table returns the sheet as a record holds it.
func (s sheet) table(words label.Words) record.Table {
	t := record.Table{Name: s.name, Caption: s.caption, Len: s.rows, Raw: s.raw, Leading: s.leading, Top: s.ranking[:min(len(s.ranking), pageRows)]}
	for _, name := range s.columns {
		t.Columns = append(t.Columns, record.ColumnOf(name, words))
	}
	t.Rows = func(yield func([]sweep.Cell, error) bool) {
		var cells []sweep.Cell
		for i := range s.rows {
			if cells = s.row(i, cells[:0]); !yield(cells, nil) {
				return
			}
		}
	}
	return t
}

// headlines lists the metrics that a reader looks for first, after those that the study is about.
func headlines(metrics []string) []string {
	own := slices.DeleteFunc(slices.Clone(metrics), func(name string) bool {
		return !strings.HasSuffix(name, ".revenue") && !strings.HasSuffix(name, ".npv")
	})
	return append(own, "social_welfare", "traded_kwh", "losses_kwh", "cost", "emissions_kg")
}

// subjects lists the metrics that the study is about, if it says.
func subjects(c *sweep.Conclusion) []string {
	if c.Monthly == nil {
		return nil
	}
	return c.Monthly.Metrics
}
