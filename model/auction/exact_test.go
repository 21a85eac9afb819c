package auction_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"cdasweep/internal/random"
	"cdasweep/internal/testing/rounds"
	"cdasweep/model/auction"
)

// bruteForce returns the best value of any allocation, by trying them all.
func bruteForce(r *auction.Round) float64 {
	bidsOf := make([][]auction.Bid, r.Consumers)
	for _, b := range r.Bids {
		bidsOf[b.Consumer] = append(bidsOf[b.Consumer], b)
	}
	sold := make([]float64, len(r.Limits))
	var from func(consumer int) float64
	from = func(consumer int) float64 {
		if consumer == r.Consumers {
			return 0
		}
		best := from(consumer + 1)
		for _, b := range bidsOf[consumer] {
			if before := sold[b.Offer]; before+b.KWh <= r.Limits[b.Offer]*(1+auction.Overfill) {
				sold[b.Offer] += b.KWh
				best = max(best, b.Value+from(consumer+1))
				sold[b.Offer] = before
			}
		}
		return best
	}
	return from(0)
}

// awkwardRound draws what the model never would: bids in any order, several on
// one offer, empty, worthless or too large, at any scale. Its quantities are
// multiples of grain, unless that is 0, so that ties and exact fits abound.
func awkwardRound(rng *rand.Rand, consumers int, grain float64) *auction.Round {
	kwhUnit, valueUnit := 1.0, 1.0
	if rng.IntN(4) == 0 {
		kwhUnit, valueUnit = math.Pow(10, float64(rng.IntN(25)-12)), math.Pow(10, float64(rng.IntN(25)-12))
	}
	quantity := func(most int) float64 {
		if grain == 0 {
			return float64(most) * rng.Float64()
		}
		return float64(rng.IntN(most+1)) * grain
	}
	r := &auction.Round{Consumers: consumers, Limits: make([]float64, 1+rng.IntN(4))}
	for k := range r.Limits {
		r.Limits[k] = quantity(20) * kwhUnit
	}
	proportional := rng.IntN(2) == 0
	for range rng.IntN(3*consumers + 1) {
		kwh := quantity(9)
		value := quantity(9) - quantity(2)
		if proportional {
			value = kwh + quantity(2)/20
		}
		r.Bids = append(r.Bids, auction.Bid{
			Consumer: rng.IntN(consumers), Offer: rng.IntN(len(r.Limits)), KWh: kwh * kwhUnit, Value: value * valueUnit,
		})
	}
	return r
}

func checkOptimal(t *testing.T, r *auction.Round, a auction.Allocation) {
	t.Helper()
	best := bruteForce(r)
	if a.Value < best*(1-auction.Resolution) || a.Bound < best || a.Bound > best*(1+auction.Resolution) {
		t.Fatalf("value %v and bound %v, but the best is %v in %+v", a.Value, a.Bound, best, *r)
	}
}

func TestSmallRoundsAreSolvedExactlyWhateverTheOptions(t *testing.T) {
	rng := random.Seed(1).Rand()
	var c auction.Clearer
	for i := range 6000 {
		r := awkwardRound(rng, 1+i%10, []float64{0, 1, 0.1}[i%3])
		checkOptimal(t, r, mustClear(t, &c, r, auction.Options{Gap: 1, Effort: 1}))
	}
	for _, shape := range rounds.Shapes(8) {
		for seed := range random.Seed(10) {
			r := shape.Round(seed)
			if len(r.Bids) <= 48 {
				checkOptimal(t, r, mustClear(t, &c, r, defaults))
			}
		}
	}
}

func TestGapZeroProvesTheOptimum(t *testing.T) {
	rng := random.Seed(2).Rand()
	var c auction.Clearer
	for i := range 90 {
		r := awkwardRound(rng, 15, []float64{0, 1, 0.1}[i%3])
		optimal := mustClear(t, &c, r, auction.Options{Effort: 1000})
		checkOptimal(t, r, optimal)
		if hasty := mustClear(t, &c, r, auction.Options{Gap: 1, Effort: 1}); hasty.Bound < optimal.Value {
			t.Fatalf("the first bound %v is below the optimum %v in %+v", hasty.Bound, optimal.Value, *r)
		}
	}
}

func TestEveryMoveKeepsItsBoundAndTheLastFindsTheOptimum(t *testing.T) {
	moves := 0
	try := func(r *auction.Round) {
		best := bruteForce(r)
		checkOptimal(t, r, auction.ClearNarrowly(t.Context(), r, func(a auction.Allocation) {
			moves++
			checkFeasible(t, r, a)
			if a.Bound < best {
				t.Fatalf("the bound %v is below the optimum %v in %+v", a.Bound, best, *r)
			}
		}))
	}
	rng := random.Seed(3).Rand()
	for i := range 2000 {
		try(awkwardRound(rng, 3+i%10, []float64{0, 1, 0.1}[i%3]))
	}
	for seed := range random.Seed(100) { // crowded: each offer holds a bid or two
		try(rounds.Shape{Consumers: 8, Providers: 4 + int(seed%3), Supply: 0.7, SameBus: seed%2 == 0}.Round(seed))
	}
	if moves < 3000 {
		t.Errorf("only %d moves were checked", moves)
	}
}

func bid(consumer, offer int, kwh, value float64) auction.Bid {
	return auction.Bid{Consumer: consumer, Offer: offer, KWh: kwh, Value: value}
}

// The first bound is very close here, and tables fine enough for such a gap would use up all the steps.
func TestASmallRoundWithATinyGapIsStillSolved(t *testing.T) {
	r := &auction.Round{Consumers: 9, Limits: []float64{6.041162, 10.503549, 11.595731}, Bids: []auction.Bid{
		bid(0, 1, 2.05838, 2.066154), bid(8, 2, 4.582062, 4.669225), bid(0, 0, 5.278027, 5.369528), bid(0, 1, 7.500759, 7.541193),
		bid(7, 2, 7.293711, 7.342057), bid(5, 1, 5.020824, 5.094697), bid(3, 0, 4.209547, 4.258407), bid(1, 1, 0.82615, 0.854386),
		bid(8, 1, 8.443875, 8.482263), bid(1, 0, 6.016695, 6.104627),
	}}
	checkOptimal(t, r, mustClear(t, new(auction.Clearer), r, auction.Options{Gap: 1, Effort: 1}))
}

// A grain is sought among the sizes, and neither of these has a useful one.
func TestOddGrainsDoNotSpoilTheBound(t *testing.T) {
	for _, r := range []*auction.Round{
		{Consumers: 4, Limits: []float64{1.1e13, 5}, Bids: []auction.Bid{ // sizes that rounding hides
			bid(3, 1, 9e-10, 9.05), bid(1, 0, 2e-8, 2), bid(1, 1, 8e-20, 8.1e-8), bid(3, 0, 3, 3.05), bid(3, 1, 0, 0.1), bid(2, 1, 5, 5),
			bid(3, 1, 4e-20, 4.1), bid(1, 0, 2, 2), bid(0, 0, 2, 2.1), bid(3, 0, 1, 1.05), bid(1, 1, 4, 4.1),
		}},
		{Consumers: 9, Limits: []float64{11, 13, 2}, Bids: []auction.Bid{ // an offer that holds just over one grain
			bid(4, 0, 8, 7), bid(3, 0, 4, 7), bid(1, 0, 9, 6), bid(6, 0, 9, 4), bid(6, 0, 1, 3), bid(8, 1, 7, 5), bid(6, 2, 1.0000023298283906, 6), bid(0, 1, 9, 2),
		}},
	} {
		checkOptimal(t, r, mustClear(t, new(auction.Clearer), r, defaults))
		checkOptimal(t, r, auction.ClearNarrowly(t.Context(), r, func(auction.Allocation) {}))
	}
}

func TestEqualBidsFillAnOfferExactly(t *testing.T) {
	for _, tc := range []struct {
		name       string
		bids       int
		kwh, limit float64
		want       int
	}{
		{"whole numbers", 10, 1, 5, 5},
		{"decimals that add up to more", 10, 0.1, 0.3, 3},
		{"a limit rounded down", 10, 1, math.Nextafter(5, 0), 5},
		{"one bid and a limit rounded down", 1, 5, math.Nextafter(5, 0), 1},
		{"a limit that is really short", 10, 1, 5 - 1e-9, 4},
		{"many bids", 100, 0.7, 29.4, 42},
		{"part of a bid left over", 5000, 1.2, 1000, 833},
	} {
		t.Run(tc.name, func(t *testing.T) {
			r := equalBids(tc.bids, tc.kwh, tc.limit)
			a := mustClear(t, new(auction.Clearer), r, defaults)
			if len(a.Accepted) != tc.want || gap(a) > auction.Resolution {
				t.Errorf("accepted %d bids with a gap of %g, want %d with none", len(a.Accepted), gap(a), tc.want)
			}
		})
	}
}

// A large round's allowance for rounding is wider than Overfill.
func TestLargeRoundDoesNotOverfillWithinItsAllowance(t *testing.T) {
	r := equalBids(20_000, 1, 5000*(1-3*auction.Overfill))
	if a := mustClear(t, new(auction.Clearer), r, defaults); len(a.Accepted) != 4999 {
		t.Errorf("accepted %d bids, want 4999", len(a.Accepted))
	}
}

func equalBids(n int, kwh, limit float64) *auction.Round {
	r := &auction.Round{Consumers: n, Limits: []float64{limit}, Bids: slices.Repeat([]auction.Bid{{KWh: kwh, Value: 0.2}}, n)}
	for i := range r.Bids {
		r.Bids[i].Consumer = i
	}
	return r
}
