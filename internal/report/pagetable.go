package report

import (
	"fmt"
	"net/url"
	"slices"
	"strings"

	"cdasweep/internal/label"
	"cdasweep/sweep"
)

// How much of a table the page shows. Its file has all of it.
const (
	pageRows     = 100
	openRows     = 30 // a longer table starts folded
	printRows    = 36
	printColumns = 15
)

type pageTable struct {
	Caption, File, Extent string
	ScaledUp              string // what yearly figures are scaled up from, unless the caption says
	Open                  bool
	Columns               []pageColumn
	Rows                  [][]pageCell
	study                 string
}

type pageColumn struct {
	Name, Heading, Unit string
	Numeric             bool
}

type pageCell struct {
	Text, Exact string // Exact is set for a number
}

// Link returns the relative address of the table's file.
func (t *pageTable) Link() string {
	return "./" + url.PathEscape(t.study) + "/" + url.PathEscape(t.File)
}

// PrintsRow tells whether a row is among those that go on paper.
func (t *pageTable) PrintsRow(i int) bool { return i < printRows }

// PrintsColumn tells whether a column is among those that fit on paper.
func (t *pageTable) PrintsColumn(i int) bool { return i < printColumns }

// PrintedInPart tells whether print leaves anything out.
func (t *pageTable) PrintedInPart() bool {
	return len(t.Rows) > printRows || len(t.Columns) > printColumns
}

// newPageTable lays out the top of a sheet. It leaves out the columns that are empty there.
func newPageTable(def *sweep.Definition, s sheet, file string) pageTable {
	t := pageTable{Caption: s.caption, File: file, Extent: label.Count(s.rows, "row"), study: def.Name}
	if s.rows > pageRows {
		which := "first"
		if s.ranking != nil {
			which = "top"
		}
		t.Extent = fmt.Sprintf("the %s %d of %s", which, pageRows, t.Extent)
	}
	rows := s.top(pageRows)
	t.Rows = make([][]pageCell, len(rows))
	words := label.For(def.Scenario.Spec())
	for _, at := range s.leadingOrder() {
		name := s.columns[at]
		if !slices.ContainsFunc(rows, func(row []sweep.Cell) bool { return row[at].String() != "" }) {
			continue
		}
		if name == basisColumn {
			if basis := rows[0][at].String(); strings.HasPrefix(basis, "scaled up") && !strings.Contains(t.Caption, basis) {
				t.ScaledUp = basis
			}
			continue
		}
		q := words.Column(name)
		column := pageColumn{Name: name, Heading: label.Quantity{Name: q.Name}.Title(), Unit: q.Unit}
		if q.IsShare() {
			column.Unit = ""
		}
		for i, row := range rows {
			cell := newPageCell(row[at], name, q, def.Scenario.Spec().Currency)
			t.Rows[i], column.Numeric = append(t.Rows[i], cell), column.Numeric || cell.Exact != ""
		}
		t.Columns = append(t.Columns, column)
	}
	return t
}

func newPageCell(cell sweep.Cell, column string, q label.Quantity, currency string) pageCell {
	v, numeric := cell.Float()
	shown := pageCell{Text: cell.String(), Exact: cell.String()}
	switch key := column[strings.LastIndex(column, ".")+1:]; {
	case !numeric:
		shown.Exact = ""
	case key == "year" || key == "seed" || key == "bus": // names, not amounts
	case q.IsShare():
		shown.Text = label.Percent(v)
	case q.Unit == currency && v != 0:
		shown.Text = label.Money("", v)
	case q.Unit == "years":
		shown.Text = label.Fixed(v, 1)
	default:
		shown.Text = label.Number(v)
	}
	return shown
}

// top returns at most n rows, the best first.
func (s sheet) top(n int) [][]sweep.Cell {
	rows := make([][]sweep.Cell, min(s.rows, n))
	for i := range rows {
		at := i
		if s.ranking != nil {
			at = s.ranking[i]
		}
		rows[i] = s.row(at, nil)
	}
	return rows
}

// leadingOrder lists the indices of the leading columns, then of the rest.
func (s sheet) leadingOrder() (order []int) {
	for _, name := range slices.Concat(s.leading, s.columns) {
		if at := slices.Index(s.columns, name); at >= 0 && !slices.Contains(order, at) {
			order = append(order, at)
		}
	}
	return order
}

// headlines lists the metrics that a reader looks for first, after those that the study is about.
func headlines(metrics []string) []string {
	revenues := slices.DeleteFunc(slices.Clone(metrics), func(name string) bool { return !strings.HasSuffix(name, ".revenue") })
	return append(revenues, "social_welfare", "traded_kwh", "losses_kwh", "cost", "emissions_kg")
}

// subjects lists the metrics that the study is about, if it says.
func subjects(c *sweep.Conclusion) []string {
	if c.Monthly == nil {
		return nil
	}
	return c.Monthly.Metrics
}
