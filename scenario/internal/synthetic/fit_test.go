package synthetic

import (
	"encoding/csv"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"
	"time"
	_ "time/tzdata"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"cdasweep/internal/random"
	"cdasweep/internal/testing/testenv"
)

const yearHours = 8760

// year is 2013 in a real or a synthetic community, hour by hour in UTC.
type year struct {
	homes                             [][]float64
	mean, pv, wind, emissions, prices []float64
}

// statistics are the rows of the table in docs/synthetic.md. Levels must agree
// to 3%, other quantities to 10% and correlations to 0.1.
var statistics = []struct {
	name     string
	rel, abs float64
	of       func(y year) float64
}{
	{"demand: mean", 0.03, 0, func(y year) float64 { return stat.Mean(y.mean, nil) }},
	{"demand: winter over summer", 0.1, 0, func(y year) float64 { return winterOverSummer(y.mean) }},
	{"demand: 19:00 over 04:00", 0.1, 0, func(y year) float64 { return atHour(y.mean, 19) / atHour(y.mean, 4) }},
	{"homes: spread of log size", 0.1, 0, func(y year) float64 {
		return stat.StdDev(each(y.homes, func(h []float64) float64 { return math.Log(stat.Mean(h, nil)) }), nil)
	}},
	{"homes: spread of log evening over morning", 0.1, 0, func(y year) float64 {
		return stat.StdDev(each(y.homes, func(h []float64) float64 { return math.Log(atHour(h, 19) / atHour(h, 8)) }), nil)
	}},
	{"homes: median variation of hours", 0.1, 0, func(y year) float64 { return median(each(y.homes, variation)) }},
	{"homes: median variation of days", 0.1, 0, func(y year) float64 {
		return median(each(y.homes, func(h []float64) float64 { return variation(daily(h)) }))
	}},
	{"PV: mean", 0.03, 0, func(y year) float64 { return stat.Mean(y.pv, nil) }},
	{"PV: winter over summer", 0.1, 0, func(y year) float64 { return winterOverSummer(y.pv) }},
	{"PV: variation of days", 0.1, 0, func(y year) float64 { return variation(daily(y.pv)) }},
	{"PV: correlation a day apart", 0, 0.1, func(y year) float64 { return lagged(daily(y.pv), 1) }},
	{"wind: mean", 0.03, 0, func(y year) float64 { return stat.Mean(y.wind, nil) }},
	{"wind: variation of hours", 0.1, 0, func(y year) float64 { return variation(y.wind) }},
	{"wind: correlation 6 hours apart", 0, 0.1, func(y year) float64 { return lagged(y.wind, 6) }},
	{"wind: correlation 48 hours apart", 0, 0.1, func(y year) float64 { return lagged(y.wind, 48) }},
	{"emissions: mean", 0.03, 0, func(y year) float64 { return stat.Mean(y.emissions, nil) }},
	{"emissions: variation of hours", 0.1, 0, func(y year) float64 { return variation(y.emissions) }},
	{"emissions: correlation with wind", 0, 0.1, func(y year) float64 { return stat.Correlation(y.emissions, y.wind, nil) }},
	{"price: mean", 0.03, 0, func(y year) float64 { return stat.Mean(y.prices, nil) }},
	{"price: variation of hours", 0.1, 0, func(y year) float64 { return variation(y.prices) }},
}

// TestFit compares the public data with the mean of 20 synthetic years. With
// -v it prints the table.
func TestFit(t *testing.T) {
	observed := realYear(t)
	const seeds = 20
	means := make([]float64, len(statistics))
	for seed := range random.Seed(seeds) {
		y := syntheticYear(t, seed+1, 100)
		for i, s := range statistics {
			means[i] += s.of(y) / seeds
		}
	}
	for i, s := range statistics {
		want := s.of(observed)
		t.Logf("%-42s real %8.3f  synthetic %8.3f", s.name, want, means[i])
		if limit := s.abs + s.rel*math.Abs(want); !(math.Abs(means[i]-want) <= limit) {
			t.Errorf("%s = %.3f, want %.3f ± %.3f", s.name, means[i], want, limit)
		}
	}
}

func realYear(t *testing.T) year {
	profiles := columns(t, testenv.Shared(t, "data", "profiles.csv"))
	return year{
		homes: columns(t, testenv.Shared(t, "data", "demand.csv")),
		pv:    profiles[0], wind: profiles[1], emissions: profiles[2], mean: profiles[3],
		prices: columns(t, testenv.Shared(t, "cases", "london-year", "hours.csv"))[0],
	}
}

func syntheticYear(tb testing.TB, seed random.Seed, homes int) year {
	start := time.Date(2013, 1, 1, 0, 0, 0, 0, london(tb))
	y := year{
		mean: make([]float64, yearHours),
		pv:   PV(seed, start, yearHours), wind: Wind(seed, start, yearHours),
		emissions: Emissions(seed, start, yearHours), prices: Price(seed, start, yearHours),
	}
	for i := range homes {
		y.homes = append(y.homes, Home(seed, i, start, yearHours))
		floats.AddScaled(y.mean, 1/float64(homes), y.homes[i])
	}
	return y
}

func london(tb testing.TB) *time.Location {
	zone, err := time.LoadLocation("Europe/London")
	if err != nil {
		tb.Fatal(err)
	}
	return zone
}

// columns reads every column of a CSV file but the first.
func columns(t *testing.T, path string) [][]float64 {
	f, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	rows, err := csv.NewReader(f).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	out := make([][]float64, len(rows[0])-1)
	for _, row := range rows[1:] {
		for i, cell := range row[1:] {
			x, err := strconv.ParseFloat(cell, 64)
			if err != nil {
				t.Fatal(err)
			}
			out[i] = append(out[i], x)
		}
	}
	return out
}

func each(series [][]float64, f func([]float64) float64) []float64 {
	out := make([]float64, len(series))
	for i, s := range series {
		out[i] = f(s)
	}
	return out
}

func daily(x []float64) []float64 { return each(slices.Collect(slices.Chunk(x, 24)), floats.Sum) }

func variation(x []float64) float64 { return stat.StdDev(x, nil) / stat.Mean(x, nil) }

func lagged(x []float64, lag int) float64 { return stat.Correlation(x[lag:], x[:len(x)-lag], nil) }

func median(x []float64) float64 { return slices.Sorted(slices.Values(x))[len(x)/2] }

func atHour(x []float64, hour int) float64 {
	sum := 0.0
	for i := hour; i < len(x); i += 24 {
		sum += x[i]
	}
	return sum
}

// winterOverSummer compares October to March with April to September.
func winterOverSummer(x []float64) float64 {
	summer := floats.Sum(x[90*24 : 273*24])
	return (floats.Sum(x) - summer) / summer
}
