package dataset

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"strings"

	"cdasweep/scenario/internal/stamp"
	"cdasweep/scenario/internal/table"
	"cdasweep/scenario/internal/vocab"
)

// timeColumns says where a row's time stands. -1 is no column.
type timeColumns struct {
	date        int   // a date, a date and time, or the day of the month
	year, month int   // beside a day of the month
	clock       int   // a time of day
	minute      int   // beside a clock of whole hours; or beside a counter of hours, the period of the hour, from 1
	counter     int   // with a date, the period of the day, from 1; without, the row's number
	hours       bool  // clock holds whole hours, or counter counts them
	others      []int // every column that tells the time, used or not
}

const timeWords = vocab.Time | vocab.Start | vocab.End | vocab.Day | vocab.Hour | vocab.Period | vocab.Row

var (
	startOfDay = regexp.MustCompile(`(^|[ T])0?0:00(:00)?$`)
	endOfDay   = regexp.MustCompile(`(^|[^-] +|T)24:00(:00)?$`)
)

func (s *sheet) namesEnd(column int) bool {
	return column >= 0 && s.meanings[column].Has(vocab.End) && !s.meanings[column].Has(vocab.Start)
}

// holdsEnds reports whether a column of times is named for the ends of
// intervals, or shows it by 24:00, at which none starts.
func (s *sheet) holdsEnds(column int) bool {
	return s.namesEnd(column) || s.some(column, func(cell []byte) bool { return bytes.Contains(cell, []byte("24:00")) && endOfDay.Match(cell) }) && !s.some(column, startOfDay.Match)
}

// tellsTime reports whether a column is named for a time or a row's number, and has no decimals as readings would.
func (s *sheet) tellsTime(column int) bool {
	return s.meanings[column].Only(vocab.Time|vocab.Row|vocab.Year|vocab.Month|vocab.Day|vocab.Minute, timeWords|vocab.Other) &&
		!s.some(column, func(cell []byte) bool { return table.IsNumber(cell) && !isCount(cell) })
}

// findTimeColumns takes the columns that the keys name, and recognises the rest by their first cells and their names.
func findTimeColumns(s *sheet, values []int) (timeColumns, error) {
	date, dateErr := s.namedColumns(s.keys.DateColumn, "date_column")
	clock, timeErr := s.namedColumns(s.keys.TimeColumn, "time_column")
	period, periodErr := s.namedColumns(s.keys.PeriodColumn, "period_column")
	if err := errors.Join(dateErr, timeErr, periodErr); err != nil {
		return timeColumns{}, err
	}
	dates, clocks, counters := classifyTimes(s, values)
	stamped := len(clock) == 1 && (date == nil || date[0] == clock[0]) && !slices.Contains(clocks, clock[0]) && !s.mostly(clock[0], isSmallCount)
	switch parts := s.countsNamed(vocab.Year, vocab.Month, vocab.Day); {
	case stamped:
		date, clock = clock, nil
	case date == nil && dates != nil:
		date = preferred(s, dates)
	case date == nil && len(s.countsNamed(vocab.Month, vocab.Day)) == 2:
		date = parts
	}
	c := timeColumns{clock: -1, minute: -1, counter: -1, others: slices.Concat(dates, clocks, counters, date, clock, period)}
	ymd := append([]int{-1, -1, -1}, date...)[len(date):]
	c.year, c.month, c.date = ymd[0], ymd[1], ymd[2]
	switch hourAndMinute := s.countsNamed(vocab.Hour, vocab.Minute); {
	case period != nil:
		c.counter, c.minute, c.hours = period[0], append(period, -1)[1], s.meanings[period[0]].Has(vocab.Hour) || len(period) > 1
	case clock != nil:
		c.clock, c.minute, c.hours = clock[0], append(clock, -1)[1], !slices.Contains(clocks, clock[0]) && s.mostly(clock[0], isSmallCount)
	case stamped, c.date >= 0 && hasTimes(s, c.date):
	case clocks != nil:
		c.clock = preferred(s, clocks)[0]
	case len(hourAndMinute) == 2 && c.date >= 0:
		c.clock, c.minute, c.hours = hourAndMinute[0], hourAndMinute[1], true
	case counters != nil:
		if err := c.takeCounter(s, counters[len(counters)-1]); err != nil { // a bare row number comes first
			return c, err
		}
	}
	return c, c.checkUndated(s, values)
}

// classifyTimes sorts the columns that tell the time. A number is a date or a time only under a name that says so.
func classifyTimes(s *sheet, values []int) (dates, clocks, counters []int) {
	isClock := func(cell []byte) bool { _, ok := stamp.Clock(cell); return ok }
	isFraction := func(cell []byte) bool { _, ok := timeOfDay(s, cell); return ok }
	spelt := func(cell []byte) bool { return stamp.IsDate(cell) && !table.IsNumber(cell) }
	numeric := func(cell []byte) bool { _, ok := serial(s, cell); return ok || stamp.IsDate(cell) }
	for _, i := range s.columns() {
		m := s.meanings[i]
		counts := m.Only(vocab.Hour|vocab.Period|vocab.Row, timeWords|vocab.Year) || i == 0 && s.name(0) == "" && s.Width() > 1 ||
			m.Only(vocab.Hour|vocab.Period, timeWords|vocab.Unknown) && dates != nil && !hasTimes(s, dates[0])
		switch timely := m.Has(vocab.Time|vocab.Start|vocab.End) && !m.Has(vocab.Amount); {
		case slices.Contains(values, i), i > 0 && s.Header != nil && s.name(i) == "":
		case s.mostly(i, spelt), (timely || i == 0 && evenSerials(s)) && s.mostly(i, numeric):
			dates = append(dates, i)
		case s.mostly(i, isClock), timely && !m.Has(energyWords) && s.mostly(i, isFraction) && s.some(i, not(isCount)):
			clocks = append(clocks, i)
		case counts && s.mostly(i, isCount):
			counters = append(counters, i)
		}
	}
	return dates, clocks, counters
}

// countsNamed returns the first column of whole numbers with each of some names, where there is one.
func (s *sheet) countsNamed(names ...vocab.Meaning) (found []int) {
	for _, name := range names {
		like := keep(s.columns(), func(i int) bool {
			return s.meanings[i].Only(name, vocab.Time|vocab.Other) && (name == vocab.Month || s.mostly(i, isCount))
		})
		found = append(found, like[:min(len(like), 1)]...)
	}
	return found
}

// evenSerials reports whether the first column starts with two numbers that are,
// as dates, a whole number of minutes and at most an hour apart.
func evenSerials(s *sheet) bool {
	if len(s.Sample) < 2 || s.Width() < 2 || idName.MatchString(s.bareName(0)) {
		return false
	}
	a, aFits := serial(s, s.Sample[0].Cell(0))
	b, bFits := serial(s, s.Sample[1].Cell(0))
	step := max(a.Wall-b.Wall, b.Wall-a.Wall)
	return aFits && bFits && step > 0 && step <= stamp.Hour && step%stamp.Minute == 0
}

// hasTimes reports whether a column of dates has times other than midnight.
func hasTimes(s *sheet, column int) bool {
	return s.some(column, func(cell []byte) bool {
		dayFirst, _ := stamp.Parse(cell, stamp.DayFirst)
		monthFirst, _ := stamp.Parse(cell, stamp.MonthFirst)
		number, _ := serial(s, cell)
		return dayFirst.Wall%stamp.Day != 0 || monthFirst.Wall%stamp.Day != 0 || number.Wall%stamp.Day != 0
	})
}

// preferred returns, as a list of one, the column that best tells when a reading's interval starts.
func preferred(s *sheet, columns []int) []int {
	for _, good := range []func(int) bool{
		func(i int) bool { return !s.meanings[i].Has(vocab.Revised) },
		func(i int) bool { return s.meanings[i].Has(timeWords) },
		func(i int) bool { return hasTimes(s, i) },
		func(i int) bool { return !s.namesEnd(i) },
		func(i int) bool { return !strings.Contains(table.Fold(s.name(i)), "local") },
		func(i int) bool { return utcInHeader.MatchString(s.name(i)) },
	} {
		columns = prefer(columns, good)
	}
	return columns[:1]
}

// takeCounter uses a column of whole numbers. With a date, hours may count from 0 or from 1.
func (c *timeColumns) takeCounter(s *sheet, column int) error {
	has := func(n int64) bool {
		return s.some(column, func(cell []byte) bool { got, ok := wholeNumber(cell); return ok && got == n })
	}
	c.hours = s.meanings[column].Has(vocab.Hour) || s.bareName(column) == "time"
	switch {
	case c.date >= 0 && !s.meanings[column].Has(vocab.Hour|vocab.Period):
	case c.date < 0, !c.hours, s.namesEnd(column), has(24) && !has(0):
		c.counter = column
	case has(0):
		c.clock = column
	default:
		return s.Errorf(s.HeaderLine(), "%s may count hours from 0 or from 1; name it in %s if from 0, or in %s if from 1",
			s.Label(column), s.file.KeyOf("time_column"), s.file.KeyOf("period_column"))
	}
	return nil
}

// checkUndated refuses to take a file as undated if it has dates that were not understood.
func (c *timeColumns) checkUndated(s *sheet, values []int) error {
	for _, i := range except(s.columns(), c.others...) {
		text := i == 0 && s.Width() > 1 && !idName.MatchString(s.bareName(0)) && s.mostly(0, not(table.IsNumber))
		if c.date < 0 && (text || s.tellsTime(i)) && !s.filtersOn(i) && !slices.Contains(values, i) {
			return s.Errorf(s.Sample[0].Line, "%s in %s is not a date or time; write stamps like 2013-01-31 23:30, list the columns of a date's parts in %s, or if this column does not tell the time, list it in %s",
				quote(s.Sample[0].Cell(i)), s.Label(i), s.file.KeyOf("date_column"), s.file.KeyOf("ignore_columns"))
		}
	}
	return nil
}

// seriesHeader scores a row as the header of a file of readings.
func seriesHeader(src SeriesSource) func([]string) int {
	return func(cells []string) (score int) {
		if slices.ContainsFunc(cells, func(cell string) bool {
			return strings.Contains(cell, ": ") && !strings.HasPrefix(cell, "Unnamed") || stamp.IsDate([]byte(cell)) && !table.IsNumber([]byte(cell))
		}) {
			return 0 // details of the export, or data
		}
		for _, name := range slices.Concat(src.Column, src.TimeColumn, src.DateColumn, src.PeriodColumn, []string{src.IDColumn, src.CapacityColumn}) {
			if name != "" && !startsLikeNumber([]byte(strings.TrimPrefix(name, "#"))) && table.Matches(cells, name) != nil {
				score++
			}
		}
		names := keep(cells, func(cell string) bool { return cell != "" })
		if len(names) > 1 && slices.ContainsFunc(names, func(cell string) bool {
			return len(cell) < 40 && !startsLikeNumber([]byte(cell)) && vocab.Of(cell).Only(vocab.Time, timeWords|vocab.Unknown|vocab.Number|useWords)
		}) {
			score += 2
		}
		return score
	}
}
