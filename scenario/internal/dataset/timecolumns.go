package dataset

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"cdasweep/scenario/internal/stamp"
	"cdasweep/scenario/internal/table"
)

// timeColumns says where a row's time stands. -1 is no column.
type timeColumns struct {
	date    int   // a date, or a date and time
	clock   int   // a time of day
	counter int   // with a date, the period of the day, from 1; without, the row's number
	hours   bool  // clock holds whole hours, or counter counts them
	others  []int // every column that tells the time, used or not
}

// Patterns of folded column names.
var (
	timeName     = regexp.MustCompile(`^(time|date|utc|gmt|interval|period|hour|settlement|epoch|unix)|(time|date|stamp)(utc|gmt|local)?$|^(tstp|ts|dt|day|start|end|from|to|validfrom|validto|zeit|datum)$`)
	endName      = regexp.MustCompile(`^end(time|date|of|utc|ing|e?$)|(interval|period|time|hour|stamp|date|reading|ts|slot|hh)end(ing)?(utc|gmt|local|time)?$|^(to|validto|until|he|bis)$`)
	hourName     = regexp.MustCompile(`^(hour(ofday|ofyear|ending|beginning)?|hr|he)$`)
	counterName  = regexp.MustCompile(`^((settlement|trading)?period|sp|halfhour|slot|step|timestep|index|unnamed0|time|t)$`)
	calendarName = regexp.MustCompile(`^(year|month|day|date|datetime|timestamp|time|minute|week|weekday|dayofweek)$`)
)

var (
	endNote    = regexp.MustCompile(`(?i)\bend(ing)?\b`)
	startOfDay = regexp.MustCompile(`(^|[ T])0?0:00(:00)?$`)
	endOfDay   = regexp.MustCompile(`^(.*[ T])?24:00(:00)?$`)
)

// namesEnd reports whether a column's header says that it holds the ends of intervals.
func namesEnd(s *sheet, column int) bool {
	_, note := table.SplitUnit(s.name(column))
	return endName.MatchString(s.bareName(column)) || endNote.MatchString(note) && !strings.Contains(strings.ToLower(note), "start")
}

// holdsEnds reports whether a column of times is named for the ends of
// intervals, or shows it by 24:00, at which none starts.
func holdsEnds(s *sheet, column int) bool {
	return namesEnd(s, column) || s.some(column, endOfDay.Match) && !s.some(column, startOfDay.Match)
}

// findTimeColumns takes the columns that the user named and recognises the rest
// by their names and first cells.
func findTimeColumns(s *sheet, src SeriesSource) (timeColumns, error) {
	dates, clocks, counters := classifyTimes(s, src)
	c := timeColumns{clock: -1, counter: -1, others: slices.Concat(dates, clocks, counters)}
	date, dateErr := s.optionalColumn(src.DateColumn, "date_column")
	named, timeErr := s.optionalColumn(src.TimeColumn, "time_column")
	period, periodErr := s.optionalColumn(src.PeriodColumn, "period_column")
	if err := errors.Join(dateErr, timeErr, periodErr); err != nil {
		return c, err
	}
	c.others = append(c.others, date, named, period)
	namedClock := named >= 0 && (date >= 0 && date != named || slices.Contains(clocks, named) || s.mostly(named, isSmallCount))
	if named >= 0 && !namedClock {
		date = named
	}
	if c.date = date; date < 0 {
		c.date = preferred(s, dates)
	}
	switch {
	case period >= 0:
		c.counter, c.hours = period, hourName.MatchString(s.bareName(period))
	case namedClock:
		c.clock, c.hours = named, !slices.Contains(clocks, named) && s.mostly(named, isSmallCount)
	case named >= 0, c.date >= 0 && hasTimes(s, c.date):
	case clocks != nil:
		c.clock = preferred(s, clocks)
	case counters != nil:
		if err := c.takeCounter(s, counters); err != nil {
			return c, err
		}
	}
	return c, c.checkUndated(s)
}

func classifyTimes(s *sheet, src SeriesSource) (dates, clocks, counters []int) {
	isClock := func(cell []byte) bool { _, ok := stamp.Clock(cell); return ok }
	isFraction := func(cell []byte) bool { _, ok := timeOfDay(s, cell); return ok }
	spelt := func(cell []byte) bool { return stamp.IsDate(cell) && !table.IsNumber(cell) }
	numeric := func(cell []byte) bool { _, ok := serial(s, cell); return ok || stamp.IsDate(cell) }
	values := table.Matches(s.Header, src.Column)
	for i := range s.Width() {
		name := s.bareName(i)
		switch timely := timeName.MatchString(name); {
		case src.Column != "" && slices.Contains(values, i), i > 0 && s.Header != nil && s.name(i) == "":
		case s.mostly(i, spelt), (timely || i == 0 && evenSerials(s)) && s.mostly(i, numeric):
			dates = append(dates, i)
		case s.mostly(i, isClock), timely && s.mostly(i, isFraction) && s.some(i, not(isCount)):
			clocks = append(clocks, i)
		case (hourName.MatchString(name) || counterName.MatchString(name) || i == 0 && s.name(0) == "" && s.Width() > 1) && s.mostly(i, isCount):
			counters = append(counters, i)
		}
	}
	return dates, clocks, counters
}

func not(test func([]byte) bool) func([]byte) bool {
	return func(cell []byte) bool { return len(cell) > 0 && !test(cell) }
}

func serial(s *sheet, cell []byte) (stamp.Stamp, bool) {
	v, err := s.Number(cell)
	st, ok := stamp.Serial(v, s.Date1904)
	return st, ok && err == nil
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

// wholeNumber reads a count such as 7 or 7.0.
func wholeNumber(cell []byte) (int64, bool) {
	v, err := strconv.ParseFloat(strings.Replace(string(cell), ",", ".", 1), 64)
	if err != nil || !(v >= 0 && v <= maxUndated) || v != math.Trunc(v) {
		return 0, false
	}
	return int64(v), true
}

func isCount(cell []byte) bool { _, ok := wholeNumber(cell); return ok }

func isSmallCount(cell []byte) bool { n, ok := wholeNumber(cell); return ok && n <= 24 }

// hasTimes reports whether a column of dates has times other than midnight.
func hasTimes(s *sheet, column int) bool {
	return s.some(column, func(cell []byte) bool {
		st, ok := stamp.Parse(cell, stamp.DayFirst)
		if !ok {
			st, ok = stamp.Parse(cell, stamp.MonthFirst)
		}
		if !ok {
			st, ok = serial(s, cell)
		}
		return ok && st.Wall%stamp.Day != 0
	})
}

// preferred chooses among columns that tell the time: one named so, with times
// of day, for the interval's start, not in local time, in UTC; then the first.
func preferred(s *sheet, columns []int) int {
	best, most := -1, -1
	for _, i := range columns {
		name, merit := s.bareName(i), 0
		for _, good := range []bool{timeName.MatchString(name), hasTimes(s, i), !namesEnd(s, i), !strings.Contains(table.Fold(s.name(i)), "local"), utcInHeader.MatchString(s.name(i))} {
			if merit *= 2; good {
				merit++
			}
		}
		if merit > most {
			best, most = i, merit
		}
	}
	return best
}

// takeCounter uses a column of whole numbers. With a date, hours may count from 0 or from 1.
func (c *timeColumns) takeCounter(s *sheet, counters []int) error {
	column := counters[len(counters)-1] // a bare row number comes first
	name := s.bareName(column)
	has := func(n int64) bool {
		return s.some(column, func(cell []byte) bool { got, ok := wholeNumber(cell); return ok && got == n })
	}
	c.hours = hourName.MatchString(name) || name == "time"
	switch {
	case c.date >= 0 && (name == "" || name == "index" || name == "unnamed0"):
	case c.date < 0, !c.hours, namesEnd(s, column), has(24) && !has(0):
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
func (c *timeColumns) checkUndated(s *sheet) error {
	for i := 0; i < s.Width() && c.date < 0; i++ {
		if i == c.clock || i == c.counter || slices.Contains(c.others, i) || s.filtersOn(i) || s.Header != nil && s.name(i) == "" && i > 0 {
			continue
		}
		odd := i == 0 && s.Width() > 1 && !idName.MatchString(s.bareName(0)) && s.mostly(0, not(table.IsNumber))
		if (odd || calendarName.MatchString(s.bareName(i))) && len(s.Sample) > 0 {
			return s.Errorf(s.Sample[0].Line, "%s in %s is not a date or time; write stamps like 2013-01-31 23:30, name their column in %s, or list this one in %s",
				quote(s.Sample[0].Cell(i)), s.Label(i), s.file.KeyOf("time_column"), s.file.KeyOf("ignore_columns"))
		}
	}
	return nil
}

// stampColumn returns the column that holds the time of day.
func (c *timeColumns) stampColumn() int {
	if c.clock >= 0 {
		return c.clock
	}
	return c.date
}

// describe names the columns in use.
func (c *timeColumns) describe(s *sheet) string {
	switch {
	case c.date >= 0 && c.clock >= 0:
		return "date in " + s.Label(c.date) + ", time in " + s.Label(c.clock)
	case c.date >= 0 && c.counter >= 0:
		return "date in " + s.Label(c.date) + ", period in " + s.Label(c.counter)
	case max(c.date, c.clock, c.counter) >= 0:
		return "time in " + s.Label(max(c.date, c.clock, c.counter))
	}
	return "no time column"
}

// seriesHeader scores a row as the header of a file of readings.
func seriesHeader(src SeriesSource) func([]string) int {
	return func(cells []string) int {
		score, names, timely := 0, 0, false
		for _, cell := range cells {
			if strings.Contains(cell, ": ") && !strings.HasPrefix(cell, "Unnamed") || stamp.IsDate([]byte(cell)) && !table.IsNumber([]byte(cell)) {
				return 0 // details of the export, or data
			}
			if cell != "" {
				names++
			}
			timely = timely || len(cell) < 40 && timeName.MatchString(bareName(cell))
		}
		for _, name := range []string{src.Column, src.IDColumn, src.TimeColumn, src.DateColumn, src.PeriodColumn, src.CapacityColumn} {
			if name != "" && table.Matches(cells, name) != nil {
				score++
			}
		}
		if timely && names > 1 {
			score += 2
		}
		return score
	}
}
