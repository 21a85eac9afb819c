package comparison

import (
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"cdasweep/figures"
	"cdasweep/scenario"
)

// maxHourlyDays is the longest period whose single hours can be made out in a figure.
const maxHourlyDays = 7

// timeline places the simulated hours in the period.
type timeline struct {
	start    time.Time
	hours    []time.Time // the start of each simulated hour
	offsets  []int       // of each simulated day's first hour, and of the end
	calendar []standIn   // for each day of the period
}

// standIn is the simulated day whose results, weighted, count for a day of the
// period. Without representative days it is that day itself.
type standIn struct {
	day    int
	weight float64
}

func newTimeline(in *scenario.Input, hours []time.Time) timeline {
	months := in.Months()
	t := timeline{start: months[0].Start, hours: hours}
	for day := range in.Len() {
		offset, _ := slices.BinarySearchFunc(hours, in.Start(day), time.Time.Compare)
		t.offsets = append(t.offsets, offset)
	}
	t.offsets = append(t.offsets, len(hours))
	for _, month := range months {
		for i, day := range month.Indices {
			t.calendar = append(t.calendar, standIn{day, month.Weights[i]})
		}
	}
	return t
}

// byHour tells whether every hour of the period is simulated and can be shown.
func (t timeline) byHour() bool {
	return len(t.calendar) <= maxHourlyDays && len(t.calendar) == len(t.offsets)-1
}

func (t timeline) axis() figures.Axis {
	return figures.Axis{Label: "Time (" + t.start.Location().String() + ")", Start: t.start}
}

// profileAxis is the axis of a profile.
func (t timeline) profileAxis() figures.Axis {
	if t.byHour() {
		return t.axis()
	}
	return figures.Axis{Label: "Hour of the mean day", Integer: true}
}

// profile returns an hourly series as steps: as it is for a short period, and
// otherwise its mean for each hour of the clock.
func (t timeline) profile(hourly []float64) (edges, values []float64) {
	if t.byHour() {
		return counting(len(hourly) + 1), hourly
	}
	sums, weights := make([]float64, 24), make([]float64, 24)
	for _, s := range t.calendar {
		for h := t.offsets[s.day]; h < t.offsets[s.day+1]; h++ {
			sums[t.hours[h].Hour()] += s.weight * hourly[h]
			weights[t.hours[h].Hour()] += s.weight
		}
	}
	floats.Div(sums, weights)
	return counting(25), sums
}

// cumulative returns the running total of an hourly series against the hours
// since the start: hour by hour for a short period, and otherwise day by day.
func (t timeline) cumulative(hourly []float64) (elapsed, totals []float64) {
	if t.byHour() {
		totals = make([]float64, len(hourly)+1)
		floats.CumSum(totals[1:], hourly)
		return counting(len(totals)), totals
	}
	elapsed, totals = []float64{0}, []float64{0}
	for i, s := range t.calendar {
		elapsed = append(elapsed, t.start.AddDate(0, 0, i+1).Sub(t.start).Hours())
		totals = append(totals, totals[i]+s.weight*floats.Sum(hourly[t.offsets[s.day]:t.offsets[s.day+1]]))
	}
	return elapsed, totals
}

// counting returns 0, 1, ..., n-1, for n of at least 2.
func counting(n int) []float64 { return floats.Span(make([]float64, n), 0, float64(n-1)) }
