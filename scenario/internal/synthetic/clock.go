// Package synthetic invents a seeded energy community for any dates: homes,
// weather, grid emissions and prices, and the vehicles of a charging station.
// Its constants are fitted to statistics of public data for London and Great
// Britain in 2013; docs/synthetic.md gives the method and the credit.
//
// A series starts at a local midnight and has one value for each hour that
// elapses. A value depends on the seed and on the local date and time alone,
// never on where the period starts. Series that share a seed share their
// weather: a windy hour has a cleaner grid.
package synthetic

import (
	"math"
	"time"
)

const (
	daysPerYear = 365.2425
	// midwinter is the day of the year, from 0, on which demand peaks.
	midwinter = 25
)

// date is a local calendar date with the properties that the series use.
type date struct {
	number  int     // days since 1 January 1970
	winter  float64 // 1 at midwinter, -1 half a year later
	weekend float64 // 1 on Saturdays and Sundays, otherwise 0
}

func dateOf(t time.Time) date {
	y, m, d := t.Date()
	out := date{number: int(time.Date(y, m, d, 0, 0, 0, 0, time.UTC).Unix() / 86400)}
	out.winter = out.season(midwinter)
	if day := t.Weekday(); day == time.Saturday || day == time.Sunday {
		out.weekend = 1
	}
	return out
}

// season is a yearly cosine that peaks on the given day of the year.
func (d date) season(peak float64) float64 {
	return math.Cos(2 * math.Pi * (float64(d.number) - peak) / daysPerYear)
}

// at returns a clock time of the date in hours since 1970.
func (d date) at(hour int) float64 { return float64(24*d.number + hour) }

// A dayFunc fills in a date's value for each hour of the clock. summerTime
// tells whether the clocks are forward at noon.
type dayFunc func(values *[24]float64, d date, summerTime bool)

// series lays the days end to end and rounds the values to a multiple of
// 1/perUnit. An hour that the clocks skip is left out, and one that they
// repeat comes twice.
func series(start time.Time, hours int, perUnit float64, fill dayFunc) []float64 {
	out := make([]float64, hours)
	var values [24]float64
	for i := 0; i < hours; {
		t := start.Add(time.Duration(i) * time.Hour)
		y, m, d := t.Date()
		fill(&values, dateOf(t), time.Date(y, m, d, 12, 0, 0, 0, t.Location()).IsDST())
		// Run on to midnight, or to a change of the clocks.
		_, change := t.ZoneBounds()
		for h := t.Hour(); h < 24 && i < hours; h++ {
			out[i] = round(values[h], perUnit)
			i++
			if t = t.Add(time.Hour); !change.IsZero() && !t.Before(change) {
				break
			}
		}
	}
	return out
}

func round(x, perUnit float64) float64 { return math.RoundToEven(x*perUnit) / perUnit }
