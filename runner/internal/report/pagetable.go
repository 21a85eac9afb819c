package report

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"

	"cdasweep/internal/label"
	"cdasweep/internal/record"
	"cdasweep/sweep"
)

// How much of a table the page shows. Its file has all of it.
const (
	pageRows       = 100
	openRows       = 30 // a longer table starts folded
	printRows      = 36
	printWidth     = 145 // characters across the paper
	landscapeWidth = 200
	longText       = 40 // a cell with more characters wraps
)

type pageTable struct {
	Caption, File, Extent       string
	ScaledUp                    string // what yearly figures are scaled up from, unless the caption says
	Open, ScreenOnly, Landscape bool
	Columns                     []pageColumn
	Rows                        [][]pageCell
	study                       string
	raw                         bool // it has a row for each point
	printColumns                int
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
func (t *pageTable) PrintsColumn(i int) bool { return i < t.printColumns }

// PrintedInPart tells whether print leaves anything out.
func (t *pageTable) PrintedInPart() bool {
	return len(t.Rows) > printRows || len(t.Columns) > t.printColumns
}

// newPageTable lays out the top of a table. It leaves out the columns that are empty there.
func newPageTable(s *record.Study, table *record.Table) (pageTable, error) {
	t := pageTable{Caption: table.Caption, File: table.Name + ".csv", Extent: label.Count(table.Len, "row"), study: s.Name, raw: table.Raw}
	if table.Len > pageRows {
		which := "first"
		if table.Top != nil {
			which = "top"
		}
		t.Extent = fmt.Sprintf("the %s %d of %s", which, pageRows, t.Extent)
	}
	rows, err := topRows(table)
	if err != nil {
		return t, err
	}
	t.Rows = make([][]pageCell, len(rows))
	for _, at := range leadingOrder(table) {
		name := table.Columns[at].Name
		if !slices.ContainsFunc(rows, func(row []sweep.Cell) bool { return row[at].String() != "" }) {
			continue
		}
		if name == basisColumn {
			if basis := rows[0][at].String(); strings.HasPrefix(basis, "scaled up") && !strings.Contains(t.Caption, basis) {
				t.ScaledUp = basis
			}
			continue
		}
		q := label.Quantity{Name: table.Columns[at].Label, Unit: table.Columns[at].Unit}
		column := pageColumn{Name: name, Heading: label.Quantity{Name: q.Name}.Title(), Unit: q.Unit}
		if q.IsShare() {
			column.Unit = ""
		}
		for i, row := range rows {
			cell := newPageCell(row[at], name, q, s.Currency)
			t.Rows[i], column.Numeric = append(t.Rows[i], cell), column.Numeric || cell.Exact != ""
		}
		t.Columns = append(t.Columns, column)
	}
	if t.printColumns = t.columnsThatFit(printWidth); t.printColumns < len(t.Columns) && !t.raw {
		t.Landscape, t.printColumns = true, t.columnsThatFit(landscapeWidth)
	}
	return t, nil
}

// Wraps tells whether the cell is long enough to take several lines.
func (c pageCell) Wraps() bool { return utf8.RuneCountInString(c.Text) > longText }

// columnsThatFit counts the first columns that fit across the paper. A heading
// wraps between its words, and a long cell to three quarters of longText.
func (t *pageTable) columnsThatFit(characters int) int {
	const padding = 2
	used := 0
	for i, column := range t.Columns {
		width := 0
		for word := range strings.FieldsSeq(column.Heading + " " + column.Unit) {
			width = max(width, utf8.RuneCountInString(word)+1) // in bold
		}
		for _, row := range t.Rows[:min(len(t.Rows), printRows)] {
			if row[i].Wraps() {
				width = max(width, longText*3/4)
			} else {
				width = max(width, utf8.RuneCountInString(row[i].Text))
			}
		}
		if used += width + padding; used > characters {
			return max(i, 1)
		}
	}
	return len(t.Columns)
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

// topRows returns the rows that the page shows: the best, or else the first.
func topRows(t *record.Table) ([][]sweep.Cell, error) {
	places := map[int]int{} // a row's index → its place on the page
	for place := range min(t.Len, pageRows) {
		if place < len(t.Top) {
			places[t.Top[place]] = place
		} else if t.Top == nil {
			places[place] = place
		}
	}
	rows, index, found := make([][]sweep.Cell, len(places)), 0, 0
	for row, err := range t.Rows {
		if err != nil || found == len(rows) {
			return rows, err
		}
		if place, shown := places[index]; shown {
			rows[place] = slices.Clone(row)
			found++
		}
		index++
	}
	if found < len(rows) {
		return nil, fmt.Errorf("the table %s has fewer rows than its record says", t.Name)
	}
	return rows, nil
}

// leadingOrder lists the indices of the leading columns, then of the rest.
func leadingOrder(t *record.Table) (order []int) {
	names := t.Names()
	for _, name := range slices.Concat(t.Leading, names) {
		if at := slices.Index(names, name); at >= 0 && !slices.Contains(order, at) {
			order = append(order, at)
		}
	}
	return order
}
