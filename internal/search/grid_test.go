package search

import (
	"context"
	"math"
	"reflect"
	"testing"
)

func TestHalveClosesInOnTheBest(t *testing.T) {
	best, tried := []float64{100, 0}, [][][]float64{}
	cost := func(p []float64) float64 { return math.Abs(p[0]-130) + p[1] }
	err := Halve(t.Context(), [][]float64{{0, 100, 200}, {0}}, 2, func() []float64 { return best },
		func(_ context.Context, _ int, points [][]float64) error {
			tried = append(tried, points)
			for _, p := range points {
				if cost(p) < cost(best) {
					best = p
				}
			}
			return nil
		})
	want := [][][]float64{{{50, 0}, {100, 0}, {150, 0}}, {{125, 0}, {150, 0}, {175, 0}}}
	if err != nil || !reflect.DeepEqual(tried, want) {
		t.Errorf("tried %v, error %v", tried, err)
	}
}

func TestDescentStopsAtTheFirstMissingResult(t *testing.T) {
	for missing, want := range map[int]int{-1: 0, 6: 7} {
		d := Descent[int]{
			Turns:    1,
			Options:  func(at, _ int) []int { return []int{max(at-1, 0), at + 1} },
			Try:      func(context.Context, []int) error { return nil },
			Standing: func(p int) Standing { return Standing{Cost: float64(p), Missing: p == missing} },
		}
		paths, err := d.Run(t.Context(), []int{9})
		if err != nil {
			t.Fatal(err)
		}
		if end := paths[0][len(paths[0])-1].At; end != want {
			t.Errorf("with %d missing the descent ended at %d, want %d", missing, end, want)
		}
	}
}
