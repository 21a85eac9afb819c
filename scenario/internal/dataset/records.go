package dataset

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode"

	"cdasweep/scenario/internal/table"
)

// maxRecords is the limit on the rows of a table that is not a series.
const maxRecords = 5_000_000

// record is one row of a table, read by field. It gathers the row's errors.
type record struct {
	sheet   *sheet
	row     table.Row
	columns map[string]int
	errs    []error
}

func (r *record) has(name string) bool { _, ok := r.columns[name]; return ok }

func (r *record) cell(name string) []byte {
	if column, ok := r.columns[name]; ok {
		return r.row.Cell(column)
	}
	return nil
}

func (r *record) fail(format string, args ...any) {
	r.errs = append(r.errs, r.sheet.Errorf(r.row.Line, format, args...))
}

// text returns a name, or "" if the table has no such column.
func (r *record) text(name string) string {
	text := r.sheet.String(r.cell(name))
	switch {
	case r.has(name) && text == "":
		r.fail("%s is empty; fill it in", r.sheet.Label(r.columns[name]))
	case strings.ContainsFunc(text, unicode.IsControl):
		r.fail("%s has %s, with a line break or control character; remove that", r.sheet.Label(r.columns[name]), quote(r.cell(name)))
	}
	return text
}

// bounds is the numbers that a field admits.
type bounds struct {
	low, high float64
	words     string
}

var (
	anyNumber   = bounds{-maxValue, maxValue, "of a sensible size"}
	nonNegative = bounds{0, maxValue, "0 or more"}
	positive    = bounds{math.SmallestNonzeroFloat64, maxValue, "more than 0"}
	fraction    = bounds{0, 1, `from 0 to 1, or be marked with "%"`}
	efficiency  = bounds{math.SmallestNonzeroFloat64, 1, `above 0 and at most 1, or be marked with "%"`}
)

// number returns a number within bounds, or 0 if the table has no such column.
// A fraction may be a percentage if the cell or the header says so.
func (r *record) number(name string, b bounds) float64 {
	column, ok := r.columns[name]
	if !ok {
		return 0
	}
	cell, inCell, inHeader := r.cell(name), false, false
	if b.high == 1 {
		cell, inCell = bytes.CutSuffix(cell, []byte("%"))
		cell, inHeader = bytes.TrimSpace(cell), strings.Contains(r.sheet.name(column), "%")
	}
	v, err := r.sheet.Number(cell)
	if inHeader && !inCell && v > 0 && v < 1 { // as a workbook stores a cell that shows 32%
		r.fail(`%s is %v, which may be %[2]v%% or %v%%; if the column holds fractions, remove "%%" from its name`, r.sheet.Label(column), v, polish(100*v))
	}
	if inCell || inHeader {
		v = polish(v / 100)
	}
	switch {
	case errors.Is(err, table.ErrMissing):
		r.fail("%s %w; fill it in", r.sheet.Label(column), err)
	case err != nil:
		r.fail("%s %w", r.sheet.Label(column), err)
	case !(v >= b.low && v <= b.high):
		r.fail("%s is %s; it must be %s", r.sheet.Label(column), table.Shorten(string(r.cell(name))), b.words)
	}
	return v
}

// recordTable says how to read a table of records.
type recordTable struct {
	schema
	positional bool                         // without a header, the columns are the schema's in order
	start      func(*tables, *record) error // if not nil, sees each file's columns before its rows
	use        func(*record)
}

// readRecords passes each row of the files to t.use and returns every error
// that it finds, or that use leaves in the record.
func (r *Reader) readRecords(ctx context.Context, f File, info *Info, t recordTable) error {
	ts, err := r.tables(f, t.header(f))
	if err != nil {
		return err
	}
	ts.options.Spaces = t.positional
	var found problems
	err = ts.read(ctx, info, func(s *sheet) error {
		rec := &record{sheet: s, columns: map[string]int{}}
		if t.positional && s.Header == nil {
			for i, name := range t.names() {
				rec.columns[name] = i
			}
		} else if rec.columns, err = t.bind(s); err != nil {
			return err
		}
		describeColumns(rec, t.schema, info)
		if t.start != nil {
			if err := t.start(ts, rec); err != nil {
				return err
			}
		}
		return t.readRows(rec, info, &found)
	})
	return errors.Join(found.err(f), err)
}

func (t recordTable) readRows(rec *record, info *Info, found *problems) error {
	s, rows := rec.sheet, 0
	use := func(row table.Row) {
		rec.row, rec.errs = row, nil
		if err := s.Overflow(row); err != nil {
			found.add(err)
			return
		}
		t.use(rec)
		for _, err := range rec.errs {
			found.add(err)
		}
	}
	var footer []table.Row // held back, since only at the end are they surely no records
	last := 0
	err := s.each(func(row table.Row) error {
		apart := footer != nil || row.Line > last+1
		switch rows, last = rows+1, row.Line; {
		case rows > maxRecords:
			return s.Errorf(row.Line, "there are more than the limit of %d rows; split the file", maxRecords)
		case found.more > 1000:
			return s.Errorf(row.Line, "reading stopped here")
		case rows > 1 && (row.Total() || apart && len(rec.columns) > 1 && row.Note()):
			footer = append(footer, row.Clone())
		case !s.repeatsHeader(row):
			for _, held := range footer {
				use(held)
			}
			footer = nil
			use(row)
		}
		return nil
	})
	for _, row := range footer {
		info.warn("%s:%d: the row is skipped as a note or a row of totals", s.Name, row.Line)
	}
	return err
}

func describeColumns(rec *record, sch schema, info *Info) {
	var used, unused []string
	taken := slices.Collect(maps.Values(rec.columns))
	for _, name := range sch.names() {
		if header := rec.sheet.name(rec.columns[name]); rec.has(name) && header != "" && table.Fold(header) != table.Fold(name) {
			used = append(used, fmt.Sprintf("%s (%q)", name, table.Shorten(header)))
		} else if rec.has(name) {
			used = append(used, name)
		}
	}
	for i, header := range rec.sheet.Header {
		if header != "" && !slices.Contains(taken, i) && !rec.sheet.filtersOn(i) {
			unused = append(unused, header)
		}
	}
	info.fact("columns: %s", strings.Join(used, ", "))
	if unused != nil {
		info.fact("not used: %s", listFew(unused))
	}
}
