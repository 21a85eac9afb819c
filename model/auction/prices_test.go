package auction

import (
	"math"
	"testing"

	"cdasweep/internal/random"
)

// The prices are optimal if the basis describes a feasible allocation of
// divisible bids that is worth their bound.
func TestPricesSolveTheDual(t *testing.T) {
	const tolerance = 1e-7
	rng := random.Seed(1).Rand()
	var (
		p problem
		s pricer
	)
	for trial := range 400 {
		r := Round{Consumers: 1 + rng.IntN(600), Limits: make([]float64, 1+rng.IntN(8))}
		spread := float64(trial % 3) // 0 makes every option tie
		for k := range r.Limits {
			r.Limits[k] = 2 * rng.Float64() * float64(r.Consumers) / float64(len(r.Limits))
			for i := range r.Consumers {
				kwh := 0.5 + float64(i%3)/2 + spread*rng.Float64()/4
				r.Bids = append(r.Bids, Bid{i, k, kwh, kwh * (1 + spread*rng.Float64()/10)})
			}
		}
		p.load(&r, 0, nil)
		s.solve(t.Context(), &p)

		value, sold := 0.0, make([]float64, len(p.room))
		take := func(j int32, share float64) {
			if share < -tolerance {
				t.Fatalf("trial %d: a share is %v", trial, share)
			}
			if j != none {
				value += share * p.bids[j].value
				sold[p.bids[j].offer] += share * p.bids[j].kwh
			}
		}
		for i := range p.consumers() {
			take(s.favourite[i], s.favouriteShare(i))
		}
		for i, c := range s.basis {
			if c.consumer != none {
				take(c.option, s.share[i])
			}
		}
		for k, room := range p.room {
			if sold[k] > room+tolerance {
				t.Fatalf("trial %d: offer %d sells %v of %v kWh", trial, k, sold[k], room)
			}
		}
		if bound := p.priceBound(s.price); math.Abs(bound-value) > tolerance*bound {
			t.Fatalf("trial %d: the bound is %v, the allocation worth %v", trial, bound, value)
		}
	}
}
