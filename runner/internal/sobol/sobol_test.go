package sobol

import (
	"errors"
	"math"
	"reflect"
	"testing"

	"cdasweep/internal/random"
)

func evaluate(d Design, f func(u []float64) float64) []float64 {
	values, u := make([]float64, d.Len()), make([]float64, d.inputs)
	for point := range values {
		for input := range u {
			u[input] = d.At(point, input)
		}
		values[point] = f(u)
	}
	return values
}

func analyse(t *testing.T, d Design, f func(u []float64) float64) Analysis {
	t.Helper()
	a, err := d.Analyse(evaluate(d, f))
	if err != nil {
		t.Fatal(err)
	}
	return a
}

// ishigami is the usual test of such methods, with a = 7 and b = 0.1.
func ishigami(u []float64) float64 {
	x := func(i int) float64 { return math.Pi * (2*u[i] - 1) }
	return math.Sin(x(0))*(1+0.1*math.Pow(x(2), 4)) + 7*math.Pow(math.Sin(x(1)), 2)
}

var ishigamiFirst, ishigamiTotal = []float64{0.314, 0.442, 0}, []float64{0.558, 0.442, 0.244}

func TestIshigami(t *testing.T) {
	const tolerance = 0.02
	for seed := range random.Seed(3) {
		a := analyse(t, NewDesign(3, 4096, seed), ishigami)
		for i, got := range a.Indices {
			if !(math.Abs(got.First.Value-ishigamiFirst[i]) <= tolerance && math.Abs(got.Total.Value-ishigamiTotal[i]) <= tolerance) {
				t.Errorf("seed %d, input %d: got %+v, want %v and %v", seed, i, got, ishigamiFirst[i], ishigamiTotal[i])
			}
		}
	}
}

func TestIntervalsHoldTheTruth(t *testing.T) {
	var held, all int
	for seed := range random.Seed(40) {
		for i, got := range analyse(t, NewDesign(3, 128, seed), ishigami).Indices {
			for e, want := range map[Estimate]float64{got.First: ishigamiFirst[i], got.Total: ishigamiTotal[i]} {
				if all++; e.Low <= want && want <= e.High {
					held++
				}
			}
		}
	}
	if float64(held) < Confidence*float64(all) {
		t.Errorf("%d of %d intervals hold the true index", held, all)
	}
}

func TestIntervalsNarrowWithTheRootOfTheSamples(t *testing.T) {
	width := func(samples int) float64 {
		e := analyse(t, NewDesign(3, samples, 1), ishigami).Indices[0].Total
		return e.High - e.Low
	}
	if ratio := width(512) / width(16*512); !(ratio > 3 && ratio < 5) {
		t.Errorf("16 times the samples narrow the interval %.2f times, want about 4", ratio)
	}
}

func TestAdditiveFunctionOfManyInputsFarFromZero(t *testing.T) {
	const inputs, tolerance = 12, 0.02
	a := analyse(t, NewDesign(inputs, 2048, 1), func(u []float64) float64 {
		sum := 1e6
		for i, v := range u {
			sum += float64(i) * v
		}
		return sum
	})
	for i, got := range a.Indices {
		want := float64(i*i) / 506 // the sum of the squared slopes
		if !(math.Abs(got.First.Value-want) <= tolerance && math.Abs(got.Total.Value-want) <= tolerance) {
			t.Errorf("input %d: got %+v, want %.3f", i, got, want)
		}
	}
	if a.Indices[0] != (Index{}) {
		t.Errorf("an unused input has %+v", a.Indices[0])
	}
}

func TestDesign(t *testing.T) {
	small, huge := NewDesign(3, 64, 7), NewDesign(3, 1<<28, 7)
	var strata [64]int
	for point := range small.Len() {
		for input := range 3 {
			if u := small.At(point, input); !(u > 0 && u < 1) || u != huge.At(point, input) {
				t.Fatalf("point %d: %v is out of range or changes with the sample count", point, u)
			}
		}
		if point%small.Block() == 0 {
			strata[int(64*small.At(point, 0))]++
		}
	}
	for i, n := range strata {
		if n != 1 {
			t.Errorf("stratum %d holds %d samples", i, n)
		}
	}
	if small.At(0, 0) == NewDesign(3, 64, 8).At(0, 0) {
		t.Error("the seed changes nothing")
	}
	if !reflect.DeepEqual(analyse(t, small, ishigami), analyse(t, small, ishigami)) {
		t.Error("two analyses differ")
	}
}

func TestAnalyseRefuses(t *testing.T) {
	d := NewDesign(2, 8, 1)
	values := evaluate(d, func([]float64) float64 { return 0.1 })
	if _, err := d.Analyse(values); !errors.Is(err, ErrConstant) {
		t.Errorf("constant: got %v", err)
	}
	if _, err := d.Analyse(values[1:]); err == nil {
		t.Error("a value short: no error")
	}
	values[5] = math.NaN()
	if _, err := d.Analyse(values); err == nil || errors.Is(err, ErrConstant) {
		t.Errorf("a hole: got %v", err)
	}
}

func BenchmarkAnalyse(b *testing.B) {
	d := NewDesign(3, 20_000, 1)
	values := evaluate(d, ishigami)
	for b.Loop() {
		if _, err := d.Analyse(values); err != nil {
			b.Fatal(err)
		}
	}
}
