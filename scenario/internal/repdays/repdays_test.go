package repdays

import (
	"math"
	"reflect"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"cdasweep/internal/random"
	"cdasweep/scenario/internal/synthetic"
)

func community(seed random.Seed, days int) Inputs {
	start, hours := time.Date(2023, 1, 1, 0, 0, 0, 0, time.UTC), 24*days
	in := Inputs{
		Price:     synthetic.Price(seed, start, hours),
		Emissions: synthetic.Emissions(seed, start, hours),
		Demand:    make([]float64, hours),
		Profiles:  [][]float64{synthetic.PV(seed, start, hours), synthetic.Wind(seed, start, hours)},
	}
	for i := range 10 {
		floats.Add(in.Demand, synthetic.Home(seed, i, start, hours))
	}
	for d := range days + 1 {
		in.DayStarts = append(in.DayStarts, 24*d)
	}
	return in
}

func TestChoiceIsWellFormed(t *testing.T) {
	const days = 40
	varied, flat := community(1, days), community(1, days)
	flat.Price, flat.Emissions = slices.Repeat([]float64{-0.1}, 24*days), slices.Repeat([]float64{400}, 24*days)
	flat.Demand, flat.Profiles = make([]float64, 24*days), nil
	for name, in := range map[string]Inputs{"varied": varied, "identical days": flat} {
		for _, n := range []int{1, 2, 7, 39, 40, 41} {
			c := Choose(in, n)
			if len(c.Days) != min(n, days) || !slices.IsSorted(c.Days) || len(c.Nearest) != days {
				t.Fatalf("%s, %d: %+v", name, n, c)
			}
			if sum := floats.Sum(c.Weights); !(slices.Min(c.Weights) > 0 && math.Abs(sum-days) < 1e-9) {
				t.Errorf("%s, %d: weights %v sum to %v", name, n, c.Weights, sum)
			}
			for i, d := range c.Days {
				if c.Nearest[d] != i {
					t.Errorf("%s, %d: day %d does not stand for itself", name, n, d)
				}
			}
			if n >= days && slices.Max(c.Weights) != 1 {
				t.Errorf("%s, %d: all days are taken, yet the weights are %v", name, n, c.Weights)
			}
		}
	}
}

func TestScaleAndOrderDoNotMatter(t *testing.T) {
	in := community(1, 365)
	want := Choose(in, 24)
	floats.Scale(4.4, in.Demand)
	floats.Scale(100, in.Price)
	floats.Scale(0.3, in.Profiles[0])
	in.Profiles = [][]float64{in.Profiles[1], in.Profiles[0], in.Profiles[1]}
	if got := Choose(in, 24); !reflect.DeepEqual(got, want) {
		t.Errorf("days %v, want %v with the same weights", got.Days, want.Days)
	}
}

func TestTotalsAreMet(t *testing.T) {
	for seed := range random.Seed(5) {
		in := community(seed, 365)
		c := Choose(in, 24)
		for _, series := range append(in.Profiles, in.Demand) {
			got := 0.0
			for i, d := range c.Days {
				got += c.Weights[i] * floats.Dot(series[24*d:][:24], in.Price[24*d:][:24])
			}
			if want := floats.Dot(series, in.Price); math.Abs(got/want-1) > 0.005 {
				t.Errorf("seed %d: value at the grid's price = %.1f, want %.1f ± 0.5%%", seed, got, want)
			}
		}
	}
}

func BenchmarkChoose24(b *testing.B) {
	in := community(1, 365)
	for b.Loop() {
		Choose(in, 24)
	}
}
