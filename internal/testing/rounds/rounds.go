// Package rounds supplies clearing problems to tests and benchmarks: synthetic
// ones drawn from a seed, and solved ones read from a file.
package rounds

import (
	"math"
	"math/rand/v2"

	"cdasweep/internal/random"
	"cdasweep/model/auction"
)

// Shape describes a family of synthetic rounds.
type Shape struct {
	Name      string
	Consumers int
	Providers int     // each has a renewable offer and, half the time, a storage offer
	Supply    float64 // all offers over all demand
	Equal     bool    // every consumer has the same demand, EI weight and losses
	Huge      bool    // one consumer wants nearly all of the largest offer
	SameBus   bool    // the providers share a bus, so a consumer's bids nearly tie
}

// Shapes returns the regimes that a solver should be tried on.
func Shapes(consumers int) []Shape {
	return []Shape{
		{Name: "scarce", Consumers: consumers, Providers: 3, Supply: 0.3},
		{Name: "very-scarce", Consumers: consumers, Providers: 3, Supply: 0.05},
		{Name: "balanced", Consumers: consumers, Providers: 3, Supply: 1},
		{Name: "abundant", Consumers: consumers, Providers: 3, Supply: 2},
		{Name: "equal-bids", Consumers: consumers, Providers: 3, Supply: 0.4, Equal: true},
		{Name: "huge-bid", Consumers: consumers, Providers: 3, Supply: 0.4, Huge: true},
		{Name: "same-bus", Consumers: consumers, Providers: 3, Supply: 0.4, SameBus: true},
		{Name: "1-provider", Consumers: consumers, Providers: 1, Supply: 0.3},
		{Name: "6-providers", Consumers: consumers, Providers: 6, Supply: 0.5},
		{Name: "12-providers", Consumers: consumers, Providers: 12, Supply: 0.7},
	}
}

const (
	gridPrice     = 0.2   // per kWh
	gridEmissions = 420   // g/kWh
	meanWeight    = 50e-6 // per gram
	medianDemand  = 1.2   // kWh
	meanLoss      = 0.008 // a in a·q², per kWh
	buses         = 25
)

// A resource is an offer as consumers see it.
type resource struct {
	offer            int
	price, emissions float64
}

type seller struct {
	resources []resource
	loss      [buses]float64 // a, by the consumer's bus
}

// Round draws one round of this shape. Its bids follow eq. 5 to 9.
func (s Shape) Round(seed random.Seed) *auction.Round {
	rng := seed.Named(s.Name).Rand()
	r := &auction.Round{Consumers: s.Consumers}
	sellers := s.sellers(rng, r)
	demand := s.demand(rng, r.Limits)
	for i, d := range demand {
		weight, bus := 2*meanWeight*rng.Float64(), rng.IntN(buses)
		if s.Equal {
			weight, bus = meanWeight, 0
		}
		for p := range sellers {
			loss := sellers[p].loss[bus]
			if s.Huge && i == 0 {
				loss = 0 // or its losses would keep its bids small
			}
			if b, ok := sellers[p].bid(d, weight, loss); ok {
				b.Consumer = i
				r.Bids = append(r.Bids, b)
			}
		}
	}
	return r
}

// sellers draws the providers and gives r their offers, in relative sizes.
func (s Shape) sellers(rng *rand.Rand, r *auction.Round) []seller {
	sellers := make([]seller, s.Providers)
	for p := range sellers {
		v := &sellers[p]
		for bus := range v.loss {
			v.loss[bus] = 2 * meanLoss * rng.Float64()
		}
		if s.SameBus {
			v.loss = sellers[0].loss
		}
		emissions := []float64{50, 13.7}[p%2]
		v.resources = []resource{{len(r.Limits), gridPrice * (0.95 + 0.04*rng.Float64()), emissions}}
		r.Limits = append(r.Limits, 0.2+rng.Float64())
		if rng.IntN(2) == 0 {
			stored := resource{len(r.Limits), gridPrice * (0.9 + 0.05*rng.Float64()), emissions + 300*rng.Float64()}
			v.resources = append(v.resources, stored)
			r.Limits = append(r.Limits, 0.05+0.3*rng.Float64())
		}
	}
	return sellers
}

// demand draws each consumer's kWh, to the watt-hour as meters give it, and
// scales the limits to the shape's supply.
func (s Shape) demand(rng *rand.Rand, limits []float64) []float64 {
	demand := make([]float64, s.Consumers)
	var wanted, offered, largest float64
	for i := range demand {
		demand[i] = medianDemand
		if !s.Equal {
			demand[i] = math.Ceil(1000*medianDemand*math.Exp(0.9*rng.NormFloat64())) / 1000
		}
		wanted += demand[i]
	}
	for _, limit := range limits {
		offered += limit
	}
	for k := range limits {
		limits[k] *= s.Supply * wanted / offered
		largest = max(largest, limits[k])
	}
	if s.Huge && len(demand) > 0 {
		demand[0] = 0.9 * largest
	}
	return demand
}

// bid returns what a consumer bids to this seller, if anything.
func (v *seller) bid(demand, weight, loss float64) (auction.Bid, bool) {
	grid := gridPrice + weight*gridEmissions
	felt, chosen := grid, resource{}
	for _, res := range v.resources {
		if f := res.price + weight*res.emissions; f < felt {
			felt, chosen = f, res
		}
	}
	if felt == grid {
		return auction.Bid{}, false
	}
	q := min(demand, (grid-felt)/(2*loss*grid))
	utility := q*(grid-felt) - loss*q*q*grid
	return auction.Bid{Offer: chosen.offer, KWh: q, Value: utility + q*chosen.price}, true
}
