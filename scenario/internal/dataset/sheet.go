package dataset

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"cdasweep/scenario/internal/table"
)

// sheet is an open table with the user's choice of rows and columns applied.
// An ignored column has lost its name.
type sheet struct {
	*table.Table
	file    File
	filters []filter
	ignored []int
}

type filter struct {
	column int
	want   string
	last   string // the cell last judged; neighbouring rows tend to agree
	passes bool
}

func newSheet(t *table.Table, f File) (*sheet, error) {
	s := &sheet{Table: t, file: f}
	var errs []error
	for _, name := range slices.Sorted(maps.Keys(f.Where)) {
		column, err := t.Column(name, "where")
		want := t.String([]byte(f.Where[name]))
		s.filters, errs = append(s.filters, filter{column: column, want: want, passes: want == ""}), append(errs, err)
	}
	for _, name := range f.IgnoreColumns {
		found := table.Matches(t.Header, name)
		if found == nil {
			_, err := t.Column(name, "ignore_columns")
			errs = append(errs, err)
		}
		for _, column := range found {
			t.Header[column], s.ignored = "", append(s.ignored, column)
		}
	}
	return s, errors.Join(errs...)
}

// each passes the chosen rows to use until it returns an error.
func (s *sheet) each(use func(table.Row) error) error {
	for {
		row, err := s.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil && s.chosen(row) {
			err = use(row)
		}
		if err != nil {
			return err
		}
	}
}

func (s *sheet) chosen(row table.Row) bool {
	for i := range s.filters {
		f := &s.filters[i]
		if cell := row.Cell(f.column); string(cell) != f.last {
			f.last, f.passes = string(cell), strings.EqualFold(s.String(cell), f.want)
		}
		if !f.passes {
			return false
		}
	}
	return true
}

func (s *sheet) filtersOn(column int) bool {
	return slices.ContainsFunc(s.filters, func(f filter) bool { return f.column == column })
}

// optionalColumn returns the column that the user named under key, or -1 if they named none.
func (s *sheet) optionalColumn(name, key string) (int, error) {
	if name == "" {
		return -1, nil
	}
	return s.Column(name, key)
}

// name returns the header of a column, or "".
func (s *sheet) name(column int) string {
	if column < 0 || column >= len(s.Header) {
		return ""
	}
	return s.Header[column]
}

// bareName returns the header of a column, folded and without what stands in brackets.
func (s *sheet) bareName(column int) string { return bareName(s.name(column)) }

func bareName(header string) string {
	name, _ := table.SplitUnit(header)
	return table.Fold(name)
}

// mostly reports whether the sample has values in a column and more than half of them pass a test.
func (s *sheet) mostly(column int, test func([]byte) bool) bool {
	const enough = 15
	passed, seen := 0, 0
	for _, row := range s.Sample {
		if cell := row.Cell(column); !table.Missing(cell) && seen < enough && !s.remark(row) {
			seen++
			if test(cell) {
				passed++
			}
		}
	}
	return 2*passed > seen
}

// some reports whether the sample has a cell in a column that passes a test.
func (s *sheet) some(column int, test func([]byte) bool) bool {
	return slices.ContainsFunc(s.Sample, func(row table.Row) bool { return test(row.Cell(column)) && !s.remark(row) })
}

// remark reports a row of totals, or one that is too short to be data and starts with a word.
func (s *sheet) remark(row table.Row) bool {
	return row.Total() || 2*len(row.Cells) <= s.Width() && !startsLikeNumber(row.Cell(0))
}

// repeatsHeader reports whether a row is the header again, as in files that were joined.
func (s *sheet) repeatsHeader(row table.Row) bool {
	for i, name := range s.Header {
		if cell := strings.TrimPrefix(s.String(row.Cell(i)), "\ufeff"); name != "" && !strings.EqualFold(cell, name) && !strings.HasPrefix(name, cell+" [") {
			return false
		}
	}
	return s.Header != nil
}

func startsLikeNumber(cell []byte) bool {
	text := strings.TrimLeft(string(cell[:min(len(cell), 8)]), "+-−.,£$€ ")
	return text != "" && text[0] >= '0' && text[0] <= '9'
}

func quote(cell []byte) string { return fmt.Sprintf("%q", table.Shorten(string(cell))) }

// maxListed is how many problems of one input are spelt out.
const maxListed = 20

// problems gathers distinct errors and spells out the first few.
type problems struct {
	listed []error
	more   int
}

func (p *problems) add(err error) {
	switch {
	case err == nil, slices.ContainsFunc(p.listed, func(e error) bool { return e.Error() == err.Error() }):
	case len(p.listed) < maxListed:
		p.listed = append(p.listed, err)
	default:
		p.more++
	}
}

func (p *problems) err(f File) error {
	if p.more > 0 {
		return errors.Join(append(p.listed, fmt.Errorf("%s: and %s", f.File, count(p.more, "more problem")))...)
	}
	return errors.Join(p.listed...)
}

// count writes a number with its noun, which takes an s in the plural.
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// listFew writes the first few of some names.
func listFew(names []string) string {
	const few = 5
	var shown []string
	for _, name := range names[:min(len(names), few)] {
		shown = append(shown, table.Shorten(name))
	}
	if len(names) > few {
		return fmt.Sprintf("%s and %d more", strings.Join(shown, ", "), len(names)-few)
	}
	return strings.Join(shown, ", ")
}
