package dataset

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"cdasweep/scenario/internal/stamp"
	"cdasweep/scenario/internal/table"
	"cdasweep/scenario/internal/vocab"
)

// timeColumns says where a row's time stands. -1 is no column.
type timeColumns struct {
	date        int  // a date, a date and time, or the day of the month
	year, month int  // beside a day of the month
	clock       int  // a time of day
	minute      int  // beside a clock of whole hours; or beside a counter of hours, the period of the hour, from 1
	counter     int  // with a date, the period of the day, from 1; without, the row's number
	hours       bool // clock holds whole hours, or counter counts them
}

// findTimeColumns takes the columns that date_column, time_column and period_column name, and guesses those left out.
func (s *sheet) findTimeColumns(date, clock, period []int) (c timeColumns, err error) {
	wholeHours := func(i int) bool { return s.roles[i] != clocks && s.mostly(i, isSmallCount) }
	wholeStamp := len(clock) == 1 && (date == nil || date[0] == clock[0]) && s.roles[clock[0]] != clocks && !wholeHours(clock[0])
	if wholeStamp {
		date, clock = clock, nil
	} else if date == nil {
		date = s.guessDate()
	}
	if !wholeStamp && clock == nil && period == nil && (len(date) != 1 || !s.hasTimes(date[0])) {
		clock, period, err = s.guessTimeOfDay(date != nil)
	}
	if period != nil {
		clock, c.hours = nil, len(period) > 1 || s.countsHours(period[0])
	} else if clock != nil {
		c.hours = wholeHours(clock[0])
	}
	c.year, c.month, c.date = nth(date, len(date)-3), nth(date, len(date)-2), nth(date, len(date)-1)
	c.clock, c.counter, c.minute = nth(clock, 0), nth(period, 0), max(nth(clock, 1), nth(period, 1))
	for _, i := range slices.Concat(date, clock, period) {
		s.roles[i] = dates // whatever it seemed
	}
	// A file is not taken as undated if it seems to have dates that were not understood.
	for _, i := range s.having(dateParts, labels, numbers) {
		if date == nil && !s.filtersOn(i) && (s.roles[i] == dateParts || i == 0 && s.Width() > 1 && s.mostly(0, not(table.IsNumber))) {
			return c, s.Errorf(s.Sample[0].Line, "%s in %s is not a date or time; write stamps like 2013-01-31 23:30, list the columns of a date's parts in %s, or if this column does not tell the time, list it in %s",
				quote(s.Sample[0].Cell(i)), s.Label(i), s.file.KeyOf("date_column"), s.file.KeyOf("ignore_columns"))
		}
	}
	return c, err
}

// guessDate returns a column of dates, or those of year, month and day, or of month and day.
func (s *sheet) guessDate() []int {
	if month, day := s.datePart(vocab.Month), s.datePart(vocab.Day); s.having(dates) == nil && month != nil && day != nil {
		return slices.Concat(s.datePart(vocab.Year), month, day)
	}
	return s.bestTime(s.having(dates))
}

// guessTimeOfDay returns the columns of a clock time, or else one that numbers the periods or rows.
func (s *sheet) guessTimeOfDay(dated bool) (clock, period []int, err error) {
	if clock = s.bestTime(s.having(clocks)); clock != nil {
		return clock, nil, nil
	}
	if clock = slices.Concat(s.datePart(vocab.Hour), s.datePart(vocab.Minute)); dated && len(clock) == 2 {
		return clock, nil, nil
	}
	counts := s.having(counters)
	if dated { // then a row number is of no use, but a name such as "Delivery Hour" is clear enough
		counts = keep(s.having(counters, numbers), func(i int) bool {
			return s.meanings[i].Only(vocab.Hour|vocab.Period, timeWords|vocab.Part|vocab.Unknown) && s.mostly(i, isCount)
		})
	}
	if counts == nil {
		return nil, nil, nil
	}
	last := counts[len(counts)-1:] // a bare row number comes first
	has := func(n int64) bool {
		return s.some(last[0], func(cell []byte) bool { got, ok := wholeNumber(cell); return ok && got == n })
	}
	switch {
	case !dated, !s.countsHours(last[0]), s.namesEnd(last[0]), has(24) && !has(0):
		return nil, last, nil
	case has(0):
		return last, nil, nil
	}
	return nil, nil, s.Errorf(s.HeaderLine(), "%s may count hours from 0 or from 1; name it in %s if from 0, or in %s if from 1",
		s.Label(last[0]), s.file.KeyOf("time_column"), s.file.KeyOf("period_column"))
}

// datePart returns, as a list of one, the first column that holds a part of a date or time. Only a month may be a word.
func (s *sheet) datePart(name vocab.Meaning) []int {
	found := keep(s.having(dateParts, counters), func(i int) bool {
		return s.meanings[i].Only(name, vocab.Time|vocab.Part) && (name == vocab.Month || s.mostly(i, isCount))
	})
	return found[:min(len(found), 1)]
}

// bestTime returns, as a list of one, the column that best tells when a reading's interval starts.
func (s *sheet) bestTime(columns []int) []int {
	return prefer(columns,
		func(i int) bool { return !s.meanings[i].Has(vocab.Revised) },
		func(i int) bool { return s.meanings[i].Has(timeWords) },
		s.hasTimes,
		func(i int) bool { return !s.namesEnd(i) },
		func(i int) bool { return !strings.Contains(table.Fold(s.name(i)), "local") },
		func(i int) bool { return utcInHeader.MatchString(s.name(i)) },
	)[:min(len(columns), 1)]
}

// hasTimes reports whether a column of dates has times other than midnight.
func (s *sheet) hasTimes(column int) bool {
	return s.some(column, func(cell []byte) bool {
		dayFirst, _ := stamp.Parse(cell, stamp.DayFirst)
		monthFirst, _ := stamp.Parse(cell, stamp.MonthFirst)
		number, _ := serial(s, cell)
		return dayFirst.Wall%stamp.Day != 0 || monthFirst.Wall%stamp.Day != 0 || number.Wall%stamp.Day != 0
	})
}

func (s *sheet) countsHours(column int) bool {
	return s.meanings[column].Has(vocab.Hour) || s.bareName(column) == "time"
}

func (s *sheet) namesEnd(column int) bool {
	return column >= 0 && s.meanings[column].Has(vocab.End) && !s.meanings[column].Has(vocab.Start)
}

var (
	startOfDay = regexp.MustCompile(`(^|[ T])0?0:00(:00)?$`)
	endOfDay   = regexp.MustCompile(`(^|[^-] +|T)24:00(:00)?$`)
)

// holdsEnds reports whether a column of times is named for the ends of intervals, or shows it by 24:00, at which none starts.
func (s *sheet) holdsEnds(column int) bool {
	endsDay := func(cell []byte) bool { return bytes.Contains(cell, []byte("24:00")) && endOfDay.Match(cell) }
	return s.namesEnd(column) || s.some(column, endsDay) && !s.some(column, startOfDay.Match)
}

// seriesHeader scores a row as the header of a file of readings: by the columns that the keys name, and by a name for time.
func seriesHeader(src SeriesSource) func([]string) int {
	given := slices.Concat(src.Column, src.TimeColumn, src.DateColumn, src.PeriodColumn, []string{src.IDColumn, src.CapacityColumn})
	given = keep(given, func(name string) bool { return name != "" && !startsLikeNumber([]byte(strings.TrimPrefix(name, "#"))) })
	isDetail := func(cell string) bool {
		return strings.Contains(cell, ": ") && !strings.HasPrefix(cell, "Unnamed") || isWrittenDate([]byte(cell))
	}
	namesTime := func(cell string) bool {
		return len(cell) < 40 && !startsLikeNumber([]byte(cell)) && vocab.Of(cell).Only(vocab.Time, timeWords|vocab.Unknown|vocab.Number|useWords)
	}
	return func(cells []string) int {
		if slices.ContainsFunc(cells, isDetail) {
			return 0
		}
		score := len(keep(given, func(name string) bool { return table.Matches(cells, name) != nil }))
		if names := keep(cells, func(cell string) bool { return cell != "" }); len(names) > 1 && slices.ContainsFunc(names, namesTime) {
			score += 2
		}
		return score
	}
}
