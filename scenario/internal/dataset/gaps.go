package dataset

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"cdasweep/scenario/internal/stamp"
)

// maxMissing is how many missing readings are counted before giving up.
const maxMissing = 100_000

// gapError says that a track lacks readings that the period needs.
type gapError struct{ error }

func isGap(err error) bool { return errors.As(err, new(*gapError)) }

// hole returns the run of missing intervals that holds start, given the index of
// the next slot. At either end of the data only rows without a value make a
// hole; ok is false beyond them.
func (g *grid) hole(start int64, next int) (length int64, ok bool) {
	if len(g.slots) == 0 {
		return 0, false
	}
	from, to := g.start(g.rows[0]), g.start(g.rows[len(g.rows)-1])+g.interval
	if next > 0 {
		from = g.slots[next-1].start + g.interval
	}
	if next < len(g.slots) {
		to = g.slots[next].start
	}
	return to - from, from <= start && start < to
}

// fill returns a value for a missing interval if the user lets its hole be
// filled: on the line between its neighbours, or that of the only neighbour.
func (g *grid) fill(start int64, next int) (float64, bool) {
	if length, ok := g.hole(start, next); !ok || length > g.longestFill {
		return 0, false
	}
	a, b := g.slots[max(next-1, 0)], g.slots[min(next, len(g.slots)-1)]
	if a == b {
		return a.value, true
	}
	return a.value + (b.value-a.value)*float64(start-a.start)/float64(b.start-a.start), true
}

// gap words the first of the missing intervals, and the keys that would mend it.
func (g *grid) gap(missing []int64) error {
	gaveUp := len(missing) > maxMissing
	slices.Sort(missing)
	missing = slices.Compact(missing)
	many := count(len(missing), "reading")
	if gaveUp {
		many = "at least " + many
	}
	first := missing[0]
	if g.halfHoursAssumed && 2*len(missing)*int(g.interval) >= (len(g.needs.hours)-2)*stamp.Hour {
		return &gapError{fmt.Errorf(`%s: %s has no reading for %s, with its numbered periods taken as half-hours; add the data, or set %s, such as "1h"`,
			g.src.File.File, g.subject(), g.needs.format(first), g.src.KeyOf("interval"))}
	}
	if g.kind == dated && (first+g.shift < g.covers.from || first+g.shift > g.covers.to) {
		return &gapError{g.notCovered(missing)}
	}
	place, cause := g.src.File.File, "no row"
	if i := slices.IndexFunc(g.rows, func(r reading) bool { return g.start(r) == first }); i >= 0 {
		place, cause = g.where(g.rows[i]), "no value"
	}
	mend := "add the data"
	next, _ := g.find(first, 0)
	if length, ok := g.hole(first, next); ok && (next > 0 && next < len(g.slots) || length < stamp.Day) {
		mend += fmt.Sprintf(", or set %s = %q to fill gaps as long as this one", g.src.KeyOf("fill_gaps"), stamp.FormatLength(length))
	} else if g.kind == clocked && first == 0 && g.covers.to == stamp.Day {
		mend += fmt.Sprintf(`, or set %s = "end" if a stamp marks the end of its interval`, g.src.KeyOf("stamps"))
	}
	if g.chooser != nil && !g.src.DropIncomplete {
		mend += fmt.Sprintf(", or set %s = true to leave out such homes", g.src.KeyOf("drop_incomplete"))
	}
	if g.zoneGuessed && nearClockChange(first) {
		mend += fmt.Sprintf("; if the clocks change then, set %s to the zone of the stamps", g.src.KeyOf("time_zone"))
	}
	return &gapError{fmt.Errorf("%s: %s has a gap: %s for %s (%s of %s missing in the period); %s",
		place, g.subject(), cause, g.needs.format(first), many, stamp.FormatLength(g.interval), mend)}
}

// nearClockChange reports the small hours of a spring or autumn Sunday.
func nearClockChange(at int64) bool {
	t := time.Unix(at, 0).UTC()
	return t.Weekday() == time.Sunday && t.Hour() < 4 && slices.Contains([]time.Month{3, 4, 9, 10, 11}, t.Month())
}

// notCovered is the error for a period that reaches beyond all the stamps.
func (g *grid) notCovered(missing []int64) error {
	sorted := g.needs.sorted
	mend := "add the data, or change period.start or period.days"
	switch year := time.Unix((g.covers.from+g.covers.to)/2, 0).UTC().Year(); {
	case g.stamps == "start" && !g.uneven && len(missing) == 1 && missing[0]+g.interval == g.covers.from && g.covers.to >= sorted[len(sorted)-1]+stamp.Hour:
		mend += fmt.Sprintf(`; if a stamp marks the end of its interval, set %s = "end"`, g.src.KeyOf("stamps"))
	case g.typical:
	case g.src.Year != 0:
		mend += " or " + g.src.KeyOf("year")
	case year != g.window.Start.Year():
		mend += fmt.Sprintf("; to use the same dates of another year, set %s = %d", g.src.KeyOf("year"), year)
	case g.zoneGuessed:
		mend += "; if the stamps are in another zone, set " + g.src.KeyOf("time_zone")
	}
	return fmt.Errorf("%s: the data does not cover the period: there is no reading for %s; the stamps run from %s to %s, and the period needs %s to %s; %s",
		g.src.File.File, g.needs.format(missing[0]), g.needs.format(g.covers.from), g.needs.format(g.covers.to),
		g.needs.format(sorted[0]), g.needs.format(sorted[len(sorted)-1]+stamp.Hour), mend)
}
