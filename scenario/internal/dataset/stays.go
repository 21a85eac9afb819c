package dataset

import (
	"errors"

	"cdasweep/model/provider"
	"cdasweep/scenario/internal/stamp"
	"cdasweep/scenario/internal/table"
)

// stay is one row of a file of vehicles. Its times are instants if it is dated,
// and otherwise seconds on the clock since the midnight before it arrives.
type stay struct {
	arrival, departure int64
	leaves             int64 // really, which may be before the departure announced
	dated              bool
	wall               int64 // of a dated arrival
	vehicle            provider.Vehicle
}

// visit is a stay as it falls on one day of the window.
type visit struct {
	day                        int
	arrival, departure, leaves int64
}

// readTime reads a clock time or a stamp, with the date from another field if
// the table has that.
func (f *fleetReader) readTime(rec *record, name, dateField string) (st stamp.Stamp, dated, ok bool) {
	clock, isClock := timeOfDay(rec.sheet, rec.cell(name))
	if isClock && !rec.has(dateField) {
		return stamp.Stamp{Wall: clock}, false, true
	}
	column := rec.columns[name]
	if isClock {
		column = rec.columns[dateField]
	}
	st, err := f.dates.read(rec.sheet, rec.row, column)
	switch {
	case errors.Is(err, errOpenOrder):
		f.failure = err
	case !isClock && (errors.Is(err, errNoDate) || err == nil && !st.HasTime && !rec.sheet.Workbook):
		rec.fail("%s in %s is not a time; write it like 07:30 or 2013-01-31 07:30", quote(rec.cell(name)), rec.sheet.Label(column))
	case err != nil:
		rec.errs = append(rec.errs, err)
	case isClock:
		return stamp.Stamp{Wall: st.Wall - st.Wall%stamp.Day + clock}, true, true
	default:
		return st, true, true
	}
	return st, false, false
}

// instant places a stamp, not before a given instant if the clocks show it twice.
func (f *fleetReader) instant(st stamp.Stamp, notBefore int64) int64 {
	if st.Zoned {
		return st.Wall - st.Offset
	}
	first, last, _ := f.zone.Instants(st.Wall)
	if first < notBefore {
		return last
	}
	return first
}

// readArrival returns a stay of no length.
func (f *fleetReader) readArrival(rec *record) (stay, bool) {
	if f.src.DropIncomplete && (table.Missing(rec.cell("arrival")) || rec.has("arrival_date") && table.Missing(rec.cell("arrival_date"))) {
		f.dropped++
		return stay{}, false
	}
	st, dated, ok := f.readTime(rec, "arrival", "arrival_date")
	s := stay{arrival: st.Wall, dated: dated}
	switch {
	case dated:
		s.wall, s.arrival = st.Wall, f.instant(st, 0)
		f.dated, f.covers = f.dated+1, f.covers.with(s.arrival)
	case ok:
		f.daily++
	}
	s.departure, s.leaves = s.arrival, s.arrival
	return s, ok
}

// readDeparture completes a stay, or says how its record is incomplete.
func (f *fleetReader) readDeparture(rec *record, s *stay) (incomplete string) {
	if table.Missing(rec.cell("departure")) || rec.has("departure_date") && table.Missing(rec.cell("departure_date")) {
		return "has no departure"
	}
	departure := f.readEnd(rec, *s, "departure", "departure_date")
	if departure < s.arrival {
		return "ends before it starts"
	}
	s.departure, s.leaves = departure, departure
	if !table.Missing(rec.cell("actual_departure")) {
		if s.leaves = f.readEnd(rec, *s, "actual_departure", ""); s.leaves < s.arrival || s.leaves > s.departure {
			rec.fail("actual_departure is not between arrival and departure; correct it, or leave it empty")
		}
	}
	return ""
}

// readEnd reads a time that ends a stay. A bare clock time is its next occurrence.
func (f *fleetReader) readEnd(rec *record, s stay, name, dateField string) int64 {
	st, dated, ok := f.readTime(rec, name, dateField)
	switch {
	case !ok:
	case dated && !s.dated:
		rec.fail("%s has a date but arrival has none; give both a date, or neither", name)
	case dated:
		return f.instant(st, s.arrival)
	case s.dated:
		return f.instant(stamp.Stamp{Wall: nextTime(s.wall, st.Wall)}, s.arrival)
	default:
		return nextTime(s.arrival, st.Wall)
	}
	return s.arrival
}

// nextTime returns the first wall time from a given one at which the clock shows a time of day.
func nextTime(from, clock int64) int64 {
	wall := from - from%stamp.Day + clock
	if wall < from {
		wall += stamp.Day
	}
	return wall
}

// yearShift returns how much later a day of the window is in the data's year.
func (f *fleetReader) yearShift(day span) int64 {
	if f.src.Year == 0 {
		return 0
	}
	wall, _ := sameDate(f.midnight(day), f.src.Year)
	moved, _, _ := f.zone.Instants(wall)
	own, _, _ := f.zone.Instants(f.midnight(day))
	return moved - own
}

// midnight returns the wall time at which a day of the window starts.
func (f *fleetReader) midnight(day span) int64 {
	noon := (day.from+day.to)/2 + f.offset
	return noon - noon%stamp.Day
}

// visits returns a stay's appearances on the days of the window.
func (f *fleetReader) visits(s stay) (visits []visit) {
	for i, day := range f.days {
		add := func(v visit) {
			if v.arrival < day.to && (v.departure > day.from || v.arrival >= day.from) {
				visits = append(visits, v)
			}
		}
		if s.dated {
			shift := f.shifts[i]
			add(visit{i, s.arrival - shift, s.departure - shift, s.leaves - shift})
			continue
		}
		for midnight := f.midnight(day) - 2*stamp.Day; midnight <= f.midnight(day)+stamp.Day; midnight += stamp.Day {
			arrival := f.instant(stamp.Stamp{Wall: midnight + s.arrival}, 0)
			at := func(clock int64) int64 { return max(arrival, f.instant(stamp.Stamp{Wall: midnight + clock}, arrival)) }
			add(visit{i, arrival, at(s.departure), min(at(s.leaves), at(s.departure))})
		}
	}
	return visits
}
