package auction

import (
	"math"
	"slices"
	"testing"

	"cdasweep/internal/random"
)

// With sizes in whole units a table gives the optimum. Profits are nearly
// proportional to them, and a few items are large.
func TestImproverAgainstATable(t *testing.T) {
	const unit, rounding = 0.0044, 1e-9
	rng := random.Seed(1).Rand()
	var s improver
	for trial := range 120 {
		room, step := 500+rng.IntN(5000), 1+trial%4 // most sizes are multiples of step
		table := make([]float64, room+1)
		s.reset(0)
		for id := range int32(50) {
			size := step * (1 + int(100*math.Exp(rng.NormFloat64()))/step)
			if trial%3 == 0 && id%20 == 0 {
				size++
			}
			profit := unit * float64(size) * (1 + 0.01*rng.Float64())
			s.add(id, unit*float64(size), profit)
			for r := room; r >= size; r-- {
				table[r] = max(table[r], table[r-size]+profit)
			}
		}
		items, best, limit := slices.Clone(s.items), table[room], unit*(float64(room)+0.7)
		for _, tc := range []struct {
			grain, known, tolerance float64
			steps                   int
		}{
			{0, 0, 0, 1 << 30}, {unit * float64(step), 0, 0, 1 << 30}, {unit, 0.999 * best, 0, 1 << 30}, {0.37, 0, 1e-3, 1 << 30},
			{unit, 0, 0, 0}, {0, 0.99 * best, 0, 700},
		} {
			s.grain = tc.grain
			bound, _ := s.solve(limit, 2*rng.Float64(), tc.known, tc.tolerance, tc.steps)
			found := tc.known
			for i := range s.packings() {
				var kwh, profit float64
				for _, id := range s.packing(i) {
					kwh, profit = kwh+items[id].kwh, profit+items[id].profit
				}
				if kwh > limit || profit < found-rounding {
					t.Fatalf("trial %d, %+v: %v of %v kWh earn %v after %v", trial, tc, kwh, limit, profit, found)
				}
				found = profit
			}
			if finished := tc.steps == 1<<30; bound < best-rounding || finished && bound-found > tc.tolerance+rounding {
				t.Fatalf("trial %d, %+v: found %v with bound %v; the best is %v", trial, tc, found, bound, best)
			}
		}
	}
}

func TestGrainIsFoundDespiteOtherSizes(t *testing.T) {
	rng := random.Seed(1).Rand()
	for _, tc := range []struct{ metered, want float64 }{{1, 0.0044}, {0.7, 0.0044}, {0, 0}} {
		r := Round{Consumers: 200, Limits: []float64{100}}
		for i := range r.Consumers {
			kwh := 3 * rng.Float64()
			if rng.Float64() < tc.metered {
				kwh = 4.4 * float64(1+rng.IntN(900)) / 1000
			}
			r.Bids = append(r.Bids, Bid{Consumer: i, KWh: kwh, Value: 1})
		}
		var p problem
		p.load(&r, 0, nil)
		if got := p.findGrain(); math.Abs(got-tc.want) > 1e-12 {
			t.Errorf("with a share of %v metered the grain is %v, want %v", tc.metered, got, tc.want)
		}
	}
}
