package dataset

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"time"

	"cdasweep/scenario/internal/stamp"
	"cdasweep/scenario/internal/table"
)

// givenZone returns the zone that the user gave, or nil.
func givenZone(d Dates, f File) (*time.Location, error) {
	if d.TimeZone == "" {
		return nil, nil
	}
	loc, err := stamp.LoadZone(d.TimeZone)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.KeyOf("time_zone"), err)
	}
	return loc, nil
}

func checkDates(d Dates, f File) error {
	_, err := givenZone(d, f)
	if d.Year != 0 && (d.Year < 1971 || d.Year > 2099) {
		return errors.Join(err, fmt.Errorf("%s is %d; give the year of the data, from 1971 to 2099", f.KeyOf("year"), d.Year))
	}
	return err
}

// dateReader reads the dates of one input, all in one order of day and month.
type dateReader struct {
	order  stamp.Order
	reason string // for the order, once there is one
	search func(column int) (stamp.Order, string, error)
}

func newDateReader(ctx context.Context, ts *tables, keys Dates) *dateReader {
	d := &dateReader{search: func(column int) (stamp.Order, string, error) { return searchOrder(ctx, ts, column) }}
	for _, order := range []stamp.Order{stamp.DayFirst, stamp.MonthFirst} {
		if keys.DateOrder == order.String() {
			d.order, d.reason = order, ts.KeyOf("date_order")+" says"
		}
	}
	return d
}

// errNoDate marks a cell that is no date in any order.
var errNoDate = errors.New("is not a date")

// read returns the date, with any time, in one cell.
func (d *dateReader) read(s *sheet, row table.Row, column int) (stamp.Stamp, error) {
	cell := row.Cell(column)
	if st, ok := stamp.Parse(cell, d.order); ok {
		return st, nil
	}
	if v, err := s.Number(cell); err == nil {
		if st, ok := stamp.Serial(v, s.Date1904); ok {
			return st, nil
		}
	}
	only, ambiguous := stamp.Evidence(cell)
	switch {
	case only == stamp.Unordered && !ambiguous:
		return stamp.Stamp{}, s.Errorf(row.Line, "%s in %s %w; write it like 2013-01-31 23:30", quote(cell), s.Label(column), errNoDate)
	case d.order != stamp.Unordered:
		return stamp.Stamp{}, s.Errorf(row.Line, "%s is %v, but the dates are %v, as %s; write all in one order, and see %s",
			quote(cell), only, d.order, d.reason, s.file.KeyOf("date_order"))
	case ambiguous:
		if err := d.settle(s, row, column); err != nil {
			return stamp.Stamp{}, err
		}
	default:
		d.order, d.reason = only, evidence(row, column)
	}
	return d.read(s, row, column)
}

// errOpenOrder marks dates that the whole input leaves ambiguous.
var errOpenOrder = errors.New("may be day-first or month-first, and no date in the column decides it")

// settle decides the order for a cell that is a date in both.
func (d *dateReader) settle(s *sheet, row table.Row, column int) (err error) {
	if d.order, d.reason, err = d.search(column); err != nil || d.order != stamp.Unordered {
		return err
	}
	for _, order := range []stamp.Order{stamp.DayFirst, stamp.MonthFirst} {
		if s.implied.DateOrder == order.String() {
			d.order, d.reason = order, "this publisher's are"
			return nil
		}
	}
	if cell := row.Cell(column); bytes.IndexByte(cell[:3], '.') < 0 {
		return s.Errorf(row.Line, `%s %w; set %s to "day-first" or "month-first"`, quote(cell), errOpenOrder, s.file.KeyOf("date_order"))
	}
	d.order, d.reason = stamp.DayFirst, "dates with points are"
	return nil
}

func evidence(row table.Row, column int) string {
	return fmt.Sprintf("%s on line %d shows", quote(row.Cell(column)), row.Line)
}

// errFound ends a search through the rows.
var errFound = errors.New("found")

// searchOrder reads ahead, as a rule for twelve days of rows, to the first date
// that can be read in one order only.
func searchOrder(ctx context.Context, ts *tables, column int) (order stamp.Order, reason string, err error) {
	for _, path := range ts.paths {
		err = ts.open(ctx, path, func(s *sheet, _ func() (string, error)) error {
			s.filters = nil // every row is evidence
			return s.each(func(row table.Row) error {
				if order, _ = stamp.Evidence(row.Cell(column)); order == stamp.Unordered {
					return nil
				}
				reason = evidence(row, column)
				return errFound
			})
		})
		if errors.Is(err, errFound) {
			return order, reason, nil
		}
		if err != nil {
			break
		}
	}
	return stamp.Unordered, "", err
}

func (d *dateReader) describe(info *Info) {
	if d.order != stamp.Unordered {
		info.fact("dates: %v, as %s", d.order, d.reason)
	}
}

// timeOfDay reads a clock time, which a workbook stores as a fraction of a day, in seconds.
func timeOfDay(s *sheet, cell []byte) (int64, bool) {
	if clock, ok := stamp.Clock(cell); ok || !s.Workbook {
		return clock, ok
	}
	v, err := s.Number(cell)
	return stamp.DayFraction(v), err == nil && v >= 0 && v <= 1
}
