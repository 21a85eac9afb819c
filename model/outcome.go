package model

import (
	"math"
	"slices"

	"cdasweep/internal/metric"
)

// Outcome is the result of one day.
type Outcome struct {
	Metrics Metrics
	Detail  *Detail // nil unless the day asked for it
	Breach  *Breach // the worst one; nil if the feeder kept its limits, or had no power flow
}

// Metrics are named totals, such as "traded_kwh" or "solar.revenue". A metric
// that does not exist, like the voltage of an unsolved feeder, is NaN. Names
// may be shared between Metrics and must not be changed.
type Metrics struct {
	Names  []string
	Values []float64
}

// Get returns a metric, or NaN if there is none of that name.
func (m Metrics) Get(name string) float64 {
	if i := slices.Index(m.Names, name); i >= 0 {
		return m.Values[i]
	}
	return math.NaN()
}

// Detail is the accounts hour by hour and, with a power flow, each bus's
// extreme voltages and each element's highest loading over the solved hours.
type Detail struct {
	Names                      []string
	Hourly                     [][]float64 // by name, then hour
	MinVoltagePU, MaxVoltagePU []float64   // by bus, over its phases
	MaxLoading                 []float64   // by element of [Day.Elements]
}

// Get returns an hourly series, or nil if there is none of that name.
func (d *Detail) Get(name string) []float64 {
	if i := slices.Index(d.Names, name); i >= 0 {
		return d.Hourly[i]
	}
	return nil
}

// Append adds the hours of a later day with the same providers. The zero Detail is empty.
func (d *Detail) Append(next *Detail) {
	if d.Names == nil {
		d.Names, d.Hourly = next.Names, make([][]float64, len(next.Hourly))
		d.MinVoltagePU, d.MaxVoltagePU = slices.Clone(next.MinVoltagePU), slices.Clone(next.MaxVoltagePU)
		d.MaxLoading = slices.Clone(next.MaxLoading)
	}
	for i, series := range next.Hourly {
		d.Hourly[i] = append(d.Hourly[i], series...)
	}
	for i, loading := range next.MaxLoading {
		d.MaxLoading[i] = metric.Highest.Add(d.MaxLoading[i], loading)
	}
	for bus := range next.MinVoltagePU {
		d.MinVoltagePU[bus] = metric.Lowest.Add(d.MinVoltagePU[bus], next.MinVoltagePU[bus])
		d.MaxVoltagePU[bus] = metric.Highest.Add(d.MaxVoltagePU[bus], next.MaxVoltagePU[bus])
	}
}

// Total combines days that have the same metrics into a period. Amounts are
// summed with the weights, extremes stay extremes, and the gap is the
// period's. There must be at least one day.
func Total(days []Metrics, weights []float64) Metrics {
	total := Metrics{Names: days[0].Names, Values: make([]float64, len(days[0].Values))}
	for i, name := range total.Names {
		m, _ := metric.Find(name)
		fold := m.Fold
		if fold != metric.Sum {
			total.Values[i] = math.NaN()
		}
		for d, day := range days {
			v := day.Values[i]
			if fold == metric.Sum {
				v *= weights[d]
			}
			total.Values[i] = fold.Add(total.Values[i], v)
		}
	}
	total.deriveGap()
	return total
}

func (m Metrics) deriveGap() {
	if i := slices.Index(m.Names, "welfare_gap"); i >= 0 {
		m.Values[i] = gap(m.Get("social_welfare"), m.Get("welfare_bound"))
	}
}

func gap(value, bound float64) float64 {
	if !(bound > value) {
		return 0
	}
	return (bound - value) / max(math.Abs(bound), math.Abs(value))
}
