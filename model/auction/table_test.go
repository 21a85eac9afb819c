package auction

import (
	"math/rand/v2"
	"slices"
	"testing"

	"cdasweep/internal/random"
)

// mostProfit returns what the options of consumer i and later ones can earn, by trying all choices.
func mostProfit(options []option, i int32, room float64) float64 {
	best := 0.0
	for _, o := range options {
		if o.consumer >= i && o.kwh <= room {
			best = max(best, o.profit+mostProfit(options, o.consumer+1, room-o.kwh))
		}
	}
	return best
}

// addOptions gives nine consumers one or two options each, of which this share
// are multiples of the grain. Their profits are nearly proportional to their sizes.
func addOptions(t *table, rng *rand.Rand, grain, metered float64) {
	for i := range int32(9) {
		for range 1 + rng.IntN(3)/2 {
			kwh := grain * float64(1+rng.IntN(60))
			if rng.Float64() >= metered {
				kwh += grain * rng.Float64()
			}
			t.add(i, kwh, kwh*(1+0.1*rng.Float64()))
		}
	}
}

func TestEachRowBoundsWhatItsConsumersCanEarn(t *testing.T) {
	const grain, rounding = 0.0044, 1e-9
	rng := random.Seed(1).Rand()
	var s table
	for trial := range 300 {
		metered, cell, budget := []float64{1, 0.5, 0}[trial%3], grain*[]float64{0.3, 1, 20}[trial/3%3], []float64{0.003, 0.03, 3}[trial/9%3]
		s.reset(grain*(60+140*rng.Float64()), []float64{0, 0.9, 1.05, 1.2}[trial%4])
		addOptions(&s, rng, grain, metered)
		s.measure(budget, budget/mostUnits, cell, grain*float64(trial%5/2%2), mostCells)
		s.build()
		exact := s.onGrain && metered == 1 && budget == 3
		for at, r := range s.rows[1:] {
			for _, room := range []float64{s.room, s.room * rng.Float64(), s.room * rng.Float64()} {
				loss := s.loss(at+1, room)
				bound, best := r.surplus+s.price*room-float64(loss)*s.unit, mostProfit(s.options, r.consumer, room)
				// Each row's cost is rounded down to a unit, as are the spare cells and the last part of one.
				if bound < best-rounding || exact && bound > best+float64(len(s.rows)+2)*s.unit {
					t.Fatalf("trial %d: from consumer %d, %v kWh can earn %v but the bound is %v", trial, r.consumer, room, best, bound)
				}
			}
		}
	}
}

func TestLiftAgreesWithItsPlainForm(t *testing.T) {
	rng := random.Seed(1).Rand()
	cells := func(n int) []uint16 {
		all := make([]uint16, n)
		for i := range all {
			all[i] = uint16(rng.IntN(mostUnits + 1))
		}
		return all
	}
	for n := range 100 {
		for _, cost := range []uint16{0, 1, 9000, mostUnits} {
			from, got := cells(n), cells(n+2) // the first and last must stay as they are
			want := slices.Clone(got)
			lift(got[1:n+1], from, cost)
			if liftPlain(want[1:n+1], from, cost); !slices.Equal(got, want) {
				t.Fatalf("%d cells at a cost of %d: got %v, want %v", n, cost, got, want)
			}
		}
	}
}
