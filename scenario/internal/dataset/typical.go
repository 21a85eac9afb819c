package dataset

import (
	"context"
	"errors"
	"strconv"
	"time"

	"cdasweep/scenario/internal/stamp"
	"cdasweep/scenario/internal/table"
)

// A typical year takes each month from another year, or names no year at all.
// Its stamps are moved into stamp.TypicalYear, and the period's dates are
// matched to that year as they are to the one that the key year names.

// errLeapDay marks a row of 29 February, which a typical year does not have.
var errLeapDay = errors.New("a typical year has no 29 February")

// readDate returns the date, with any time, of a row.
func (c *rowClock) readDate(row table.Row) (st stamp.Stamp, err error) {
	if c.month < 0 {
		return c.dates.read(c.sheet, row, c.date)
	}
	year, _ := wholeNumber(row.Cell(c.year))
	month, isNumber := wholeNumber(row.Cell(c.month))
	day, _ := wholeNumber(row.Cell(c.date))
	if c.year < 0 && month > 12 { // such as 202501
		year, month = month/100, month%100
	} else if c.year < 0 {
		if year = stamp.TypicalYear; month == 2 && day == 29 {
			return st, errLeapDay
		}
	}
	st, ok := stamp.Date(int(year), int(month), int(day))
	if !isNumber {
		st, ok = stamp.Parse([]byte(strconv.Itoa(int(day))+" "+string(row.Cell(c.month))+" "+strconv.Itoa(int(year))), stamp.DayFirst)
	}
	if !ok {
		return st, c.sheet.Errorf(row.Line, "day %s of month %s %w; list the columns in %s as year, month, day",
			quote(row.Cell(c.date)), quote(row.Cell(c.month)), errNoDate, c.sheet.file.KeyOf("date_column"))
	}
	return st, nil
}

// namesNoYear reports whether the file's dates lack a year.
func (c *rowClock) namesNoYear() bool {
	return c.month >= 0 && c.year < 0 && !c.sheet.mostly(c.month, func(cell []byte) bool { return isCount(cell) && !isSmallCount(cell) }) || c.sheet.mostly(c.date, func(cell []byte) bool {
		dayFirst, ok := stamp.Parse(cell, stamp.DayFirst)
		monthFirst, _ := stamp.Parse(cell, stamp.MonthFirst)
		return ok && dayFirst.NoYear || monthFirst.NoYear
	})
}

// inTypicalYear moves a wall time into the typical year. The end of an interval moves with the day that it closes.
func (c *rowClock) inTypicalYear(wall int64) (int64, error) {
	day := wall
	if c.stamps == "end" {
		day--
	}
	day -= day % stamp.Day
	moved, leapDay := sameDate(day, stamp.TypicalYear)
	if leapDay {
		return 0, errLeapDay
	}
	return moved + wall - day, nil
}

// jumpsYears reports whether one time follows another in the calendar, but in another year.
func jumpsYears(from, to int64) bool {
	if max(to-from, from-to) < 300*stamp.Day {
		return false
	}
	a, b := time.Unix(from, 0).UTC().YearDay(), time.Unix(to, 0).UTC().YearDay()
	return max(a-b, b-a) <= 3
}

// scanned runs a new scan. If the dates jump between years, and read as a
// typical year they run once through the calendar, it returns that scan instead.
func (r *Reader) scanned(ctx context.Context, newScan func() *scan) (*scan, error) {
	sc := newScan()
	err := sc.run(ctx, r)
	if sc.jumps && !sc.typical {
		typical := newScan()
		typical.src.TypicalYear = true
		if typical.run(ctx, r) == nil && min(typical.rises, typical.falls) == 0 && typical.covers.to-typical.covers.from >= 364*stamp.Day {
			return typical, nil
		}
	}
	return sc, err
}
