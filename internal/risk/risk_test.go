package risk

import (
	"math"
	"testing"
)

func TestOf(t *testing.T) {
	samples := [][]float64{{1, 2, 3, 4, 5}, {2, 2, 2, 2, 2}, nil, {9, 9, math.NaN(), 9, 9}}
	spreads := Of(samples, false)
	s, half := spreads[0], 2.776445*math.Sqrt(2.5/5) // Student's t with 4 degrees of freedom
	for name, c := range map[string][2]float64{
		"mean": {s.Mean, 3}, "low": {s.Low, 3 - half}, "high": {s.High, 3 + half},
		"P50": {s.P50, 3}, "P90": {s.P90, 1.4}, "P10": {s.P10, 4.6},
		"wins": {s.Wins, 0.7}, "other's wins": {spreads[1].Wins, 0.3}, "wins by less": {Of(samples, true)[0].Wins, 0.3},
	} {
		if !(math.Abs(c[0]-c[1]) < 1e-6) {
			t.Errorf("%s = %v, want %v", name, c[0], c[1])
		}
	}
	if !math.IsNaN(spreads[2].Wins) || !math.IsNaN(spreads[3].Mean) {
		t.Errorf("candidates without a score have %+v", spreads[2:])
	}
}
