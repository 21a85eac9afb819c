package dataset

import (
	"errors"
	"io"
	"maps"
	"slices"
	"strings"

	"cdasweep/scenario/internal/publisher"
	"cdasweep/scenario/internal/stamp"
	"cdasweep/scenario/internal/table"
	"cdasweep/scenario/internal/vocab"
)

// sheet is an open table with the user's choice of rows and columns applied.
// An ignored column has lost its name.
type sheet struct {
	*table.Table
	file    File
	filters []*filter
	ignored []int
	first   []table.Row // the sample, without notes and totals
	part    string      // the values of the row in hand, in the columns for which where lists several

	// For a file of readings:
	publisher      publisher.Publisher
	given, implied SeriesSource    // by the user and by the publisher
	keys           SeriesSource    // both together
	meanings       []vocab.Meaning // of each column's name
	roles          []role          // of each column
}

// filter chooses rows by their cell in one column.
type filter struct {
	column  int
	keeps   func(value string) bool
	several bool            // it keeps more than one value, and their rows are added up
	judged  map[string]bool // by cell
	last    string          // the cell last judged; neighbouring rows tend to agree
	passes  bool
}

func newSheet(t *table.Table, f File) (*sheet, error) {
	s := &sheet{Table: t, file: f}
	s.first = keep(t.Sample, func(row table.Row) bool { return !s.remark(row) })
	var errs []error
	for _, name := range slices.Sorted(maps.Keys(f.Where)) {
		column, err := t.Column(name, "where")
		s.addWhere(column, f.Where[name])
		errs = append(errs, err)
	}
	for _, name := range f.IgnoreColumns {
		found := t.Find(name)
		if s.ignored = append(s.ignored, found...); found == nil {
			_, err := t.Column(name, "ignore_columns")
			errs = append(errs, err)
		}
	}
	for _, column := range s.ignored {
		if t.Header != nil {
			t.Header[column] = ""
		}
	}
	return s, errors.Join(errs...)
}

func (s *sheet) addFilter(column int, keeps func(value string) bool) *filter {
	f := &filter{column: column, keeps: keeps, judged: map[string]bool{}, passes: keeps("")}
	s.filters = append(s.filters, f)
	return f
}

// addWhere keeps the rows whose cell is one of some values, in which * stands for any text.
func (s *sheet) addWhere(column int, values []string) {
	s.addFilter(column, func(cell string) bool {
		return values == nil && cell == "" || slices.ContainsFunc(values, func(want string) bool { return table.Fits(cell, s.String([]byte(want))) })
	}).several = len(values) > 1 || strings.Contains(only(values), "*")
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
	const remembered = 10_000 // values of a column
	for _, f := range s.filters {
		if cell := row.Cell(f.column); string(cell) != f.last {
			var known bool
			f.last = string(cell)
			if f.passes, known = f.judged[f.last]; !known {
				f.passes = f.keeps(s.String(cell))
			}
			if !known && len(f.judged) < remembered {
				f.judged[f.last] = f.passes
			}
			if f.several {
				s.part = ""
				for _, f := range keep(s.filters, func(f *filter) bool { return f.several }) {
					s.part += strings.ToLower(f.last) + "\n"
				}
			}
		}
		if !f.passes {
			return false
		}
	}
	return true
}

// unmatched returns an error if the rows read so far show that a filter passes none of them.
func (s *sheet) unmatched() error {
	for _, f := range s.filters {
		if len(f.judged) > 0 && !slices.Contains(slices.Collect(maps.Values(f.judged)), true) {
			return s.Errorf(0, "no row has the value wanted in %s, which has %s; name one of those in %s",
				s.Label(f.column), listSome(slices.Sorted(maps.Keys(f.judged)), 12), s.file.KeyOf("where"))
		}
	}
	return nil
}

func (s *sheet) filtersOn(column int) bool {
	return slices.ContainsFunc(s.filters, func(f *filter) bool { return f.column == column })
}

// namedColumns returns the columns that the user listed under key. Under the key column, a name with * may mean several.
func (s *sheet) namedColumns(names []string, key string) (columns []int, err error) {
	for _, name := range keep(names, func(name string) bool { return name != "" }) {
		found := s.Find(name)
		if len(found) != 1 && (found == nil || key != "column" || !strings.Contains(name, "*")) {
			_, missing := s.Column(name, key)
			err = errors.Join(err, missing)
		}
		if key == "column" {
			found = except(found, columns...)
		}
		columns = append(columns, found...)
	}
	return columns, err
}

// columns returns those that are not ignored.
func (s *sheet) columns() []int {
	all := make([]int, s.Width())
	for i := range all {
		all[i] = i
	}
	return except(all, s.ignored...)
}

func (s *sheet) names(columns []int) (names []string) {
	for _, i := range columns {
		names = append(names, s.name(i))
	}
	return names
}

// meaningOf returns all that the names of some columns say.
func (s *sheet) meaningOf(columns []int) (m vocab.Meaning) {
	for _, i := range columns {
		m |= s.meanings[i]
	}
	return m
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
	for i := 0; i < len(s.first) && seen < enough; i++ {
		if cell := s.first[i].Cell(column); !table.Missing(cell) {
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
	return slices.ContainsFunc(s.first, func(row table.Row) bool { return test(row.Cell(column)) })
}

// remark reports a row of totals, or one that is too short to be data and starts with a word.
func (s *sheet) remark(row table.Row) bool {
	return row.Total() || 2*len(row.Cells) <= s.Width() && !slices.ContainsFunc(row.Cells[:min(len(row.Cells), 3)], stamp.IsDate) && !startsLikeNumber(row.Cell(0))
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
