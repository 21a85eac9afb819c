// Package stamp reads dates and times of day as files write them, and places
// them on the time line.
//
// Times are counted in seconds. A wall time is what a clock shows, counted from
// 1970 as if the zone were UTC; an instant is a Unix time.
package stamp

import (
	"bytes"
	"math"
	"strings"
	"time"
)

// Lengths of time in seconds.
const (
	Minute = 60
	Hour   = 60 * Minute
	Day    = 24 * Hour
)

// Order is the order of day and month in a date such as 01/02/2013.
type Order int

// The orders. Unordered also describes a date that needs none, such as 2013-02-01.
const (
	Unordered Order = iota
	DayFirst
	MonthFirst
)

func (o Order) String() string { return [...]string{"", "day-first", "month-first"}[o] }

// Stamp is a date with or without a time of day.
type Stamp struct {
	Wall    int64
	Offset  int64 // seconds east of UTC, if Zoned
	Zoned   bool
	HasTime bool
}

// Parse reads a date, then perhaps a time of day, then perhaps an offset. The
// date is 2013-02-01, 20130201, 01-FEB-2013, Feb 1, 2013 or, in the given
// order, 01/02/2013; "-", "/" and "." are alike. Seconds are rounded to a
// whole minute that is at most one second away.
func Parse(text []byte, order Order) (Stamp, bool) {
	c := cursor{text: text}
	day, ok := c.date(order)
	if !ok {
		return Stamp{}, false
	}
	s := Stamp{Wall: day * Day}
	if c.done() {
		return s, true
	}
	c.skip("Tt :,_")
	clock, ok := c.clock()
	s.Wall, s.HasTime = s.Wall+clock, true
	if ok && !c.done() {
		s.Offset, ok = c.offset()
		s.Zoned = true
	}
	return s, ok && c.done()
}

// Clock reads a time of day such as 7:05, 07:05:30, 7:05 pm or 24:00, as seconds since midnight.
func Clock(text []byte) (int64, bool) {
	c := cursor{text: text}
	clock, ok := c.clock()
	return clock, ok && c.done() && bytes.ContainsAny(text, ":mM")
}

// Serial reads a number as a spreadsheet's count of days, or as a Unix time in
// seconds or milliseconds, between about 1970 and 2100.
func Serial(v float64, from1904 bool) (Stamp, bool) {
	const daysTo1970, daysTo1904, daysTo2100 = 25569, 1462, 73051
	days := v
	if from1904 {
		days += daysTo1904
	}
	switch {
	case days >= daysTo1970 && days <= daysTo2100:
		return Stamp{Wall: DayFraction(days - daysTo1970), HasTime: days != math.Trunc(days)}, true
	case v >= 3e8 && v < 4.2e9:
		return Stamp{Wall: int64(math.Round(v)), Zoned: true, HasTime: true}, true
	case v >= 3e11 && v < 4.2e12:
		return Stamp{Wall: int64(math.Round(v / 1000)), Zoned: true, HasTime: true}, true
	}
	return Stamp{}, false
}

// DayFraction turns days into seconds. Within five seconds of a whole minute,
// which is the error of four decimals, it gives that minute.
func DayFraction(days float64) int64 { return snap(int64(math.Round(days*Day)), 5) }

func snap(seconds, within int64) int64 {
	if past := (seconds + within) % Minute; past >= 0 && past <= 2*within {
		return seconds + within - past
	}
	return seconds
}

// Evidence says what a text shows about the order of its column. It returns the
// only order in which the text is a date, if there is one, and whether the text
// is a different date in each.
func Evidence(text []byte) (only Order, ambiguous bool) {
	day, dayFits := Parse(text, DayFirst)
	month, monthFits := Parse(text, MonthFirst)
	switch {
	case dayFits && !monthFits:
		return DayFirst, false
	case monthFits && !dayFits:
		return MonthFirst, false
	}
	return Unordered, dayFits && day != month
}

// IsDate reports whether text is a date in either order.
func IsDate(text []byte) bool {
	_, day := Parse(text, DayFirst)
	_, month := Parse(text, MonthFirst)
	return day || month
}

type cursor struct {
	text []byte
	i    int
}

func (c *cursor) done() bool { return c.i == len(c.text) }

func (c *cursor) take(b byte) bool {
	if c.i < len(c.text) && c.text[c.i] == b {
		c.i++
		return true
	}
	return false
}

func (c *cursor) skip(set string) {
	for c.i < len(c.text) && strings.IndexByte(set, c.text[c.i]) >= 0 {
		c.i++
	}
}

// number reads up to limit digits and says how many there were.
func (c *cursor) number(limit int) (n, digits int) {
	for ; digits < limit && c.i < len(c.text) && c.text[c.i]-'0' <= 9; digits++ {
		n = 10*n + int(c.text[c.i]-'0')
		c.i++
	}
	return n, digits
}

// word reads letters, in lower case.
func (c *cursor) word() string {
	start := c.i
	for c.i < len(c.text) && (c.text[c.i]|0x20)-'a' < 26 {
		c.i++
	}
	return strings.ToLower(string(c.text[start:c.i]))
}

// monthName reads an English month's name, whole or cut short; 0 if there is none.
func (c *cursor) monthName() int {
	word := c.word()
	for m := time.January; m <= time.December && len(word) >= 3; m++ {
		if name := m.String(); len(word) <= len(name) && strings.EqualFold(name[:len(word)], word) {
			return int(m)
		}
	}
	return 0
}

// date reads a date as days since 1970.
func (c *cursor) date(order Order) (int64, bool) {
	first, digits := c.number(8)
	if digits == 8 {
		return civil(first/10000, first/100%100, first%100)
	}
	if digits == 0 {
		month := c.monthName()
		c.skip("-/. ")
		day, _ := c.number(2)
		return civil(c.year(), month, day)
	}
	before := c.i
	c.skip("-/. ")
	mark := c.text[before:c.i]
	second, secondDigits := c.number(2)
	if secondDigits == 0 {
		second = c.monthName()
	} else if len(mark) != 1 || mark[0] == ' ' || c.done() || c.text[c.i] != mark[0] {
		return 0, false
	}
	switch {
	case digits == 4:
		c.skip("-/. ")
		day, _ := c.number(2)
		return civil(first, second, day)
	case digits > 2:
		return 0, false
	case secondDigits == 0 || order != MonthFirst && (order == DayFirst || first == second):
		return civil(c.year(), second, first)
	case order == MonthFirst:
		return civil(c.year(), first, second)
	}
	return 0, false
}

// year reads a year of four digits, or of two between 1970 and 2069; 0 if there is none.
func (c *cursor) year() int {
	c.skip("-/., ")
	switch year, digits := c.number(4); digits {
	case 4:
		return year
	case 2:
		return 1970 + (year+30)%100
	}
	return 0
}

// civil returns the days from 1970 to a date, if there is such a date.
func civil(year, month, day int) (int64, bool) {
	if year < 1900 || year > 2200 || month < 1 || month > 12 || day < 1 {
		return 0, false
	}
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	return t.Unix() / Day, day <= 28 || t.Day() == day
}

func (c *cursor) clock() (int64, bool) {
	hour, digits := c.number(2)
	colon := c.take(':')
	minute, minuteDigits := c.number(2)
	ok := digits > 0 && (minuteDigits == 2 || minuteDigits == 0 && !colon)
	second := 0
	if minuteDigits == 2 && (!colon || c.take(':')) {
		second, _ = c.number(2)
		if c.take('.') || c.take(',') {
			if tenths, _ := c.number(1); tenths >= 5 {
				second++
			}
			c.number(12)
		}
	}
	c.skip(" ")
	if before := c.i; !c.done() {
		switch half := c.word(); half {
		case "am", "pm":
			ok = ok && hour <= 12
			if hour %= 12; half == "pm" {
				hour += 12
			}
		default:
			c.i = before
		}
	}
	seconds := int64(hour*Hour + minute*Minute + second)
	return snap(seconds, 1), ok && minute < 60 && second <= 60 && seconds <= Day
}

// zoneNames are the abbreviations that have one meaning in energy data.
var zoneNames = map[string]int64{"z": 0, "utc": 0, "gmt": 0, "bst": Hour, "cet": Hour, "cest": 2 * Hour}

func (c *cursor) offset() (int64, bool) {
	c.skip(" ")
	name := c.word()
	named, known := zoneNames[name]
	if c.done() {
		return named, known
	}
	sign := int64(1)
	if c.take('-') {
		sign = -1
	} else if !c.take('+') {
		return 0, false
	}
	hours, digits := c.number(2)
	c.take(':')
	minutes, _ := c.number(2)
	return sign * int64(hours*Hour+minutes*Minute), (name == "" || known && named == 0) && digits > 0 && hours <= 14 && minutes < 60
}
