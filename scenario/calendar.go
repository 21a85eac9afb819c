package scenario

import (
	"fmt"
	"slices"
	"time"

	"cdasweep/internal/digest"
	"cdasweep/internal/inputs"
	"cdasweep/scenario/internal/dataset"
	"cdasweep/scenario/internal/repdays"
	"cdasweep/scenario/internal/stamp"
)

// calendar lays the period's local days out on one run of hours.
type calendar struct {
	id      digest.Sum
	window  dataset.Window
	starts  []time.Time
	offsets []int // of each day's first hour, and of the end
	every   repdays.Choice
	info    dataset.Info
}

func (r *resolver) resolveCalendar() *calendar {
	// A misspelt start would leave the default, and every file would seem not to cover it.
	if !r.sound("period.start") || !r.sound("period.time_zone") || !r.sound("period") && r.tree.Get("period", "start") == nil {
		return nil
	}
	p := r.spec.Period
	c := inputs.Derive(r.data, p, func() (*calendar, int) { return r.buildCalendar(), 64 * p.Days })
	if c != nil {
		r.note("period", false, c.info)
	}
	return c
}

func (r *resolver) buildCalendar() *calendar {
	p := r.spec.Period
	zone, err := stamp.LoadZone(p.TimeZone)
	if err != nil {
		r.errorf("period.time_zone", `%q is not a time zone: use an IANA name, like "Europe/London" or "UTC"`, p.TimeZone)
		return nil
	}
	c := &calendar{id: digest.Of("period", p.Start.String(), p.Days, p.TimeZone)}
	for day := range p.Days + 1 {
		start := time.Date(p.Start.Year, p.Start.Month, p.Start.Day+day, 0, 0, 0, 0, zone)
		if start.Hour() == 23 { // the clocks skip this midnight
			start = start.Add(time.Hour)
		}
		c.starts = append(c.starts, start)
		elapsed := start.Sub(c.starts[0])
		c.offsets = append(c.offsets, int(elapsed/time.Hour))
		if elapsed%time.Hour != 0 || day > 0 && c.offsets[day] == c.offsets[day-1] {
			r.errorf("period.time_zone", "the day before %s has no whole number of hours in %s: use a zone with a fixed offset", start.Format(time.DateOnly), p.TimeZone)
			return nil
		}
	}
	c.starts = c.starts[:p.Days]
	c.window = dataset.Window{Start: c.starts[0], Hours: c.offsets[p.Days]}
	for day := range p.Days {
		c.every.Days = append(c.every.Days, day)
	}
	c.every.Weights, c.every.Nearest = slices.Repeat([]float64{1}, p.Days), c.every.Days
	c.info = facts(fmt.Sprintf("%s to %s (%s), %d hours", p.Start, c.starts[p.Days-1].Format(time.DateOnly), p.TimeZone, c.window.Hours))
	return c
}

// Month is the part of the period that falls in one calendar month.
type Month struct {
	Start   time.Time // of its first day in the period
	Days    int
	Indices []int     // the simulated days that stand for it
	Weights []float64 // over all months, a simulated day's weights add up to its own
}

// Months splits the period by calendar month.
func (in *Input) Months() []Month {
	stoodFor := make([]float64, in.Len())
	for _, i := range in.days.Nearest {
		stoodFor[i]++
	}
	var months []Month
	for day, start := range in.calendar.starts {
		if day == 0 || start.Day() == 1 {
			months = append(months, Month{Start: start})
		}
		m, i := &months[len(months)-1], in.days.Nearest[day]
		m.Days++
		m.Indices, m.Weights = append(m.Indices, i), append(m.Weights, in.days.Weights[i]/stoodFor[i])
	}
	return months
}
