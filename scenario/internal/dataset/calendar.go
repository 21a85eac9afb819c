package dataset

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"time"

	"cdasweep/scenario/internal/stamp"
)

// needs says which hour of the data each hour of the period takes.
type needs struct {
	hours  []int64 // their starts, on the data's time line
	sorted []int64
	format func(int64) string // writes a time of that line
}

func newNeeds(hours []int64, format func(int64) string) needs {
	return needs{hours, slices.Sorted(slices.Values(hours)), format}
}

// uses reports whether an interval overlaps an hour that is needed.
func (n needs) uses(start, length int64) bool {
	i, _ := slices.BinarySearch(n.sorted, start-stamp.Hour+1)
	return i < len(n.sorted) && n.sorted[i] < start+length
}

// around returns the span of some hours with room for the readings that show
// the interval and that bound a gap.
func around(hours []int64, src SeriesSource) span {
	fill, _ := optionalLength(src.FillGaps)
	interval := slices.Max(append(lengthsOf(src.Interval), 0))
	margin := stamp.Day + fill + 2*interval
	return span{slices.Min(hours) - margin, slices.Max(hours) + stamp.Hour + margin}
}

// standardOffset returns the offset of a zone's winter time around t.
func standardOffset(t time.Time) int64 {
	_, now := t.Zone()
	_, later := t.AddDate(0, 6, 0).Zone()
	_, between := t.AddDate(0, 3, 0).Zone()
	return int64(min(now, later, between))
}

// sameDate returns the wall time with the same month, day and time in another
// year. Where that has no 29 February it takes the 28th, and says so.
func sameDate(wall int64, year int) (moved int64, borrowed bool) {
	t := time.Unix(wall, 0).UTC()
	day := time.Date(year, t.Month(), t.Day(), 0, 0, 0, 0, time.UTC)
	if borrowed = day.Month() != t.Month(); borrowed {
		day = day.AddDate(0, 0, -1)
	}
	return day.Unix() + int64(t.Hour()*stamp.Hour+t.Minute()*stamp.Minute), borrowed
}

// hoursIn returns the starts of a window's hours, moved to the same dates of
// another year, by a clock at a fixed offset, unless year is 0.
func hoursIn(w Window, year int, offset int64) (hours []int64, borrowed bool) {
	hours = make([]int64, w.Hours)
	for i := range hours {
		if hours[i] = w.hour(i).Unix(); year != 0 {
			wall, leapDay := sameDate(hours[i]+offset, year)
			hours[i], borrowed = wall-offset, borrowed || leapDay
		}
	}
	return hours, borrowed
}

// spanFor returns the instants of the dated readings that a window can need.
func spanFor(w Window, src SeriesSource) span {
	local, _ := hoursIn(w, src.Year, standardOffset(w.Start))
	universal, _ := hoursIn(w, src.Year, 0)
	return around(append(local, universal...), src)
}

// datedNeeds matches a window to dated readings.
func (sc *scan) datedNeeds(w Window, info *Info) needs {
	year, whose := sc.src.Year, strconv.Itoa(sc.src.Year)
	if sc.typical {
		year, whose = stamp.TypicalYear, "a typical year"
	}
	hours, borrowed := hoursIn(w, year, standardOffset(w.Start))
	if year != 0 {
		// A year in another zone lacks the first or last hours of the local year, and has them at its other end.
		universal, _ := hoursIn(w, year, 0)
		for i, h := range hours {
			others := []int64{universal[i]}
			if sc.typical {
				others = []int64{h - 365*stamp.Day, h + 365*stamp.Day}
			}
			for _, other := range others {
				if !sc.hasAround(h) && sc.hasAround(other) && max(h-other, other-h) > 2*stamp.Day {
					hours[i] = other
				}
			}
		}
		info.fact("year: the data of %s, on the same dates", whose)
	}
	if borrowed {
		info.warn("%s: %s has no 29 February, so 28 February is used twice", sc.src.File.File, whose)
	}
	if sc.zoneGuessed && slices.ContainsFunc(hours, func(h int64) bool { return stamp.Wall(time.Unix(h, 0).In(sc.period)) != h }) {
		info.warn("%s: the stamps have no offset and are read as %v time; set %s to confirm or change that", sc.src.File.File, sc.period, sc.src.KeyOf("time_zone"))
	}
	return newNeeds(hours, func(at int64) string {
		t := time.Unix(at, 0).In(sc.period)
		if sc.typical {
			return t.In(time.FixedZone("", int(standardOffset(w.Start)))).Format("2 January 15:04")
		}
		return stamp.Format(stamp.Wall(t)) + t.Format(" MST")
	})
}

func (sc *scan) hasAround(at int64) bool {
	if sc.stamps == "end" {
		return sc.covers.from-stamp.Hour <= at && at < sc.covers.to
	}
	return sc.covers.from <= at && at <= sc.covers.to
}

// undatedNeeds matches a window to n values without dates, which must make a
// day, a year or the period itself.
func (sc *scan) undatedNeeds(w Window, n, interval int64, info *Info) (needs, error) {
	given, _ := givenZone(sc.src.Dates, sc.src.File)
	start := w.Start.In(cmp.Or(given, sc.period))
	hours := make([]int64, w.Hours)
	format := func(at int64) string { return fmt.Sprintf("value %d of %d", at/interval+1, n) }
	switch length := n * interval; length {
	case stamp.Day:
		for i := range hours {
			hours[i] = (stamp.Wall(w.hour(i).In(start.Location()))%stamp.Day + stamp.Day) % stamp.Day
		}
		format = func(at int64) string { return fmt.Sprintf("%02d:%02d", at/stamp.Hour, at/stamp.Minute%60) }
		info.fact("coverage: one day, repeated by the clock")
		info.fact("zone: %v", start.Location())
	case 365 * stamp.Day, 366 * stamp.Day:
		year := map[int64]int{365: 2001, 366: 2004}[length/stamp.Day] // any of the right length
		offset, borrowed := standardOffset(start), false
		if hours, borrowed = hoursIn(w, year, offset); borrowed && sc.src.Year == 0 {
			return needs{}, fmt.Errorf("%s: %d values make a year without the period's 29 February; add that day, or set %s to the data's year to use 28 February twice",
				sc.src.File.File, n, sc.src.KeyOf("year"))
		} else if borrowed {
			info.warn("%s: the data has no 29 February, so 28 February is used twice", sc.src.File.File)
		}
		for i := range hours {
			hours[i] += offset - time.Date(year, time.January, 1, 0, 0, 0, 0, time.UTC).Unix()
		}
		info.fact("coverage: a year of %d days from 1 January, matched by date", length/stamp.Day)
		info.fact("zone: %v, without summer time", start.Location())
	case int64(w.Hours) * stamp.Hour:
		if sc.interval == 0 && slices.Contains([]int64{48, 96, 144, 288, 17520, 17568}, n) {
			return needs{}, fmt.Errorf(`%s: %d values without dates may be the period's hours or shorter intervals; set %s, such as "1h" or "30min"`, sc.src.File.File, n, sc.src.KeyOf("interval"))
		}
		for i := range hours {
			hours[i] = int64(i) * stamp.Hour
		}
		info.fact("coverage: the period, from its first hour")
	default:
		place := sc.src.File.File
		if sc.firstBlank != "" {
			place = sc.firstBlank + ": the row is blank (write Null for a missing value)"
		}
		return needs{}, fmt.Errorf("%s: %s of %s without dates make neither a day (%d), a year (%d or %d) nor the period; add or remove rows, add a column of stamps, or set %s",
			place, count(int(n), "value"), stamp.FormatLength(interval), stamp.Day/interval, 365*stamp.Day/interval, 366*stamp.Day/interval, sc.src.KeyOf("interval"))
	}
	if sc.firstBlank != "" {
		info.warn("%s: blank rows are skipped, and the values below move up; write Null for a missing value", sc.firstBlank)
	}
	return newNeeds(hours, format), nil
}
