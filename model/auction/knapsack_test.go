package auction

import (
	"testing"

	"cdasweep/internal/random"
)

// With whole sizes a table gives the optimum, and profits nearly proportional
// to them make the search long enough to freeze its sets.
func TestKnapsackAgainstATable(t *testing.T) {
	const rounding = 1e-7
	rng := random.Seed(1).Rand()
	var s knapsack
	frozen := 0
	for range 200 {
		room := 3000 + rng.IntN(9000)
		table := make([]float64, room+1)
		s.reset()
		for range 40 {
			size := 100 + rng.IntN(900)
			profit := float64(size) * (1 + 0.002*rng.Float64())
			s.add(none, float64(size), profit)
			for r := room; r >= size; r-- {
				table[r] = max(table[r], table[r-size]+profit)
			}
		}
		for _, tc := range []struct {
			tolerance float64
			steps     int
			finishes  bool
		}{{0, 1 << 30, true}, {0.5, 1 << 30, true}, {0, 50, false}, {0, 700, false}} {
			bound := s.solve(float64(room), 2*rng.Float64(), tc.tolerance, tc.steps)
			var kwh, profit float64
			for _, it := range s.items {
				if it.taken {
					kwh += it.kwh
					profit += it.profit
				}
			}
			if kwh > float64(room) || bound < table[room]-rounding || tc.finishes && bound-profit > tc.tolerance+rounding {
				t.Fatalf("%+v: %v of %v kWh earn %v with bound %v; the best is %v", tc, kwh, room, profit, bound, table[room])
			}
			if len(s.frozen) > 2 {
				frozen++
			}
		}
	}
	if frozen < 100 {
		t.Errorf("only %d searches froze their sets", frozen)
	}
}
