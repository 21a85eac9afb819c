package dataset

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"cdasweep/scenario/internal/stamp"
	"cdasweep/scenario/internal/table"
	"cdasweep/scenario/internal/vocab"
)

// dayColumns is the readings of a file that has a row for each day.
type dayColumns struct {
	columns  []int
	interval int64
	first    int64 // when the first column's interval starts, in seconds after midnight
}

// intervalOf returns the length of each of n readings that make a day, or that
// make its 25 hours when the clocks go back. It is 0 if they do neither.
func intervalOf(n int) int64 {
	for _, hours := range []int{24, 25} {
		if perHour := n / hours; perHour > 0 && n%hours == 0 && 60%perHour == 0 {
			return stamp.Hour / int64(perHour)
		}
	}
	return 0
}

var numberedName = regexp.MustCompile(`^(\D*)(\d+)\D*$`)

// findDayColumns takes the columns from the key day_columns. Without it, in a
// file with dates but no times, it looks for columns named by the times of a
// day, or numbered through one as in H1 to H24.
func findDayColumns(s *sheet, times timeColumns, asked *chooser) (d dayColumns, err error) {
	ends, err := s.namedColumns(s.keys.DayColumns, "day_columns")
	if err != nil || ends == nil && (times.date < 0 || times.clock >= 0 || times.counter >= 0 || hasTimes(s, times.date)) {
		return d, err
	}
	clockOf := func(i int) (int64, bool) {
		name, _ := table.SplitUnit(s.name(i))
		if m := clockInName.FindString(name); m != "" {
			name = m
		}
		return timeOfDay(s, []byte(name))
	}
	timed := keep(s.columns(), func(i int) bool { _, ok := clockOf(i); return ok && !s.mostly(i, not(startsLikeNumber)) })
	switch {
	case ends != nil:
		d.columns = keep(s.columns(), func(i int) bool { return ends[0] <= i && i <= ends[1] })
	case len(timed) > 1 && (!s.Workbook || len(timed) > 2):
		d.columns = timed
	case s.keys.Layout != "wide":
		if d.columns = numberedColumns(s, asked); intervalOf(len(d.columns)) == 0 {
			return dayColumns{}, nil
		}
	default:
		return d, nil
	}
	given, _ := optionalLength(only(s.keys.Interval))
	switch d.interval = intervalOf(len(d.columns)); {
	case times.date < 0:
		return d, s.Errorf(s.HeaderLine(), "no column has the date of each row; name it in %s", s.file.KeyOf("date_column"))
	case d.interval == 0:
		return d, s.Errorf(s.HeaderLine(), "the %d columns of times of day do not make a day of 24, 48 or 96 readings; list any others in %s", len(d.columns), s.file.KeyOf("ignore_columns"))
	case given != 0 && given != d.interval:
		return d, s.Errorf(s.HeaderLine(), `each row is a day of readings of %s; remove %s, or if each column is a home, set %s = "wide"`,
			stamp.FormatLength(d.interval), s.file.KeyOf("interval"), s.file.KeyOf("layout"))
	}
	first, isClock := clockOf(d.columns[0])
	if !isClock || !slices.Contains(timed, d.columns[1]) {
		return d, nil
	}
	for k, i := range d.columns[:stamp.Day/d.interval] {
		if at, _ := clockOf(i); (at-first-int64(k)*d.interval)%stamp.Day != 0 {
			return d, s.Errorf(s.HeaderLine(), "%s is out of order among the times of day; sort the columns by time", s.Label(i))
		}
	}
	if d.first = first; s.keys.Stamps == "end" || s.keys.Stamps == "" && first == d.interval {
		d.first -= d.interval
	}
	return d, nil
}

// clockInName finds the first time in a name such as "kWh 00:30".
var clockInName = regexp.MustCompile(`(?i)\d\d?:\d\d(:\d\d)?( ?[ap]m)?|\d\d? ?[ap]m\b`)

// numberedColumns returns the longest run of columns that count up from 0 or 1, unless they are named like homes.
func numberedColumns(s *sheet, asked *chooser) (longest []int) {
	runs := map[string][]int{}
	start := map[string]int{}
	for _, i := range s.columns() {
		m := numberedName.FindStringSubmatch(s.name(i))
		if m == nil || s.meanings[i].Has(vocab.Home|vocab.Meter|sought[Energy].ruledOut) || asked != nil && asked.named[looseID(s.name(i))] && len(asked.named) > 23 || s.mostly(i, not(startsLikeNumber)) {
			continue
		}
		n, _ := strconv.Atoi(m[2]) // a number too large is in no run
		if runs[m[1]] == nil {
			start[m[1]] = min(n, 1)
		}
		if n == start[m[1]]+len(runs[m[1]]) {
			runs[m[1]] = append(runs[m[1]], i)
		}
		if len(runs[m[1]]) > len(longest) {
			longest = runs[m[1]]
		}
	}
	return longest
}

func (d dayColumns) describe(s *sheet) string {
	return fmt.Sprintf("a row a day, from %s to %s", s.Label(d.columns[0]), s.Label(d.columns[len(d.columns)-1]))
}

// readDay reads a row that holds a whole day. If it has as many readings as the
// local day has intervals, they follow one another. Otherwise each column keeps
// its time by the clock, and those that the clocks skip must be empty or 0.
func (f *fileScan) readDay(row table.Row) error {
	s, d := f.sheet, f.day
	date, err := f.clock.readDate(row)
	if err == nil && f.typical {
		date.Wall, err = f.clock.inTypicalYear(date.Wall)
	}
	if err != nil {
		return f.excuse(row, err)
	}
	columns := slices.Clip(d.columns)
	for i := s.Width(); i < len(row.Cells) && columns[len(columns)-1] == i-1; i++ { // the 25th hour may have no header
		columns = append(columns, i)
	}
	filled := len(columns)
	for filled > 0 && table.Missing(row.Cell(columns[filled-1])) {
		filled--
	}
	start, _, _ := f.clock.zone.Instants(date.Wall)
	end, _, _ := f.clock.zone.Instants(date.Wall + stamp.Day)
	perDay, consecutive := int(stamp.Day/d.interval), int64(filled)*d.interval == end-start
	if !consecutive && slices.ContainsFunc(columns[perDay:], func(i int) bool { return !isNothing(s, row.Cell(i)) }) {
		return s.Errorf(row.Line, "the row has %d readings, but in %v that day has %d; set %s to the zone of the dates",
			filled, f.clock.zone.Location(), (end-start)/d.interval, s.file.KeyOf("time_zone"))
	} else if !consecutive {
		filled = perDay
	}
	f.clock.sawNaive = true
	for k, column := range columns[:filled] {
		m := moment{at: start + d.first + int64(k)*d.interval}
		if !consecutive {
			m, err = f.clock.place(row, stamp.Stamp{Wall: date.Wall + d.first + int64(k)*d.interval})
		}
		if errors.Is(err, errSkipped) && isNothing(s, row.Cell(column)) {
			continue
		}
		if f.values[0].index = column; err == nil {
			err = f.take(row, m)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func isNothing(s *sheet, cell []byte) bool {
	v, err := s.Number(cell)
	return err == nil && v == 0 || errors.Is(err, table.ErrMissing)
}
