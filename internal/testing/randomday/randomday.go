// Package randomday draws providers and their days for tests. The draws seek
// out what is hard to plan: tied and negative prices, sizes of zero, requests
// out of reach, early departures and stays across midnight.
package randomday

import (
	"fmt"
	"math"
	"math/rand/v2"

	"cdasweep/internal/random"
	"cdasweep/model/provider"
)

// Draw returns a provider of the given kind and a day of 23, 24 or 25 hours.
// A station has the given number of vehicles.
func Draw(seed random.Seed, kind provider.Kind, vehicles int) (*provider.Provider, provider.Grid) {
	r := dice{seed.Rand()}
	hours := 23 + r.IntN(3)
	p := &provider.Provider{
		Kind:                kind,
		GeneratorKW:         r.oneOf(0, 10, 30, 60, 300),
		EmissionsGPerKWh:    r.between(10, 60),
		InverterEfficiency:  r.oneOf(1, 0.98, 0.9),
		RenewablePriceRatio: r.oneOf(0.5, 0.95, 0.99, 1, 1.2),
		StoragePriceRatio:   r.oneOf(0.9, 0.95, 1, 1, 1.6),
	}
	g := provider.Grid{Price: r.prices(hours)}
	for t := range hours {
		g.Emissions = append(g.Emissions, r.between(100, 600))
		p.Profile = append(p.Profile, max(0, math.Sin(float64(t-5)/4.5))*r.Float64())
	}
	if kind != provider.Station {
		p.Battery = provider.Battery{
			CapacityKWh:         r.oneOf(0, 13.5, 27, 27, 135, 135),
			PowerKW:             r.oneOf(5, 10, 50),
			RoundTripEfficiency: r.oneOf(1, 0.9, 0.8),
			SoCMin:              r.oneOf(0, 0.2),
			SoCMax:              r.oneOf(0.9, 1),
		}
		return p, g
	}
	p.ChargerKW = r.oneOf(7, 19.2, 50)
	for i := range vehicles {
		p.Vehicles = append(p.Vehicles, r.vehicle(fmt.Sprint("ev", i)))
	}
	return p, g
}

type dice struct{ *rand.Rand }

func (r dice) oneOf(values ...float64) float64   { return values[r.IntN(len(values))] }
func (r dice) between(low, high float64) float64 { return low + (high-low)*r.Float64() }

func (r dice) prices(hours int) []float64 {
	tariff := []func() float64{
		func() float64 { return r.between(0.05, 0.4) },
		func() float64 { return r.between(0.05, 0.4) },
		func() float64 { return r.between(-0.1, 0.3) },
		func() float64 { return r.oneOf(0.1, 0.2, 0.3) },
		func() float64 { return r.oneOf(-0.05, 0, 0.2, 0.2) },
		func() float64 { return 0.2 },
	}[r.IntN(6)]
	prices := make([]float64, hours)
	for t := range prices {
		prices[t] = tariff()
	}
	return prices
}

func (r dice) vehicle(id string) provider.Vehicle {
	arrival, length := r.between(-3, 23), r.between(0.5, 12)
	return provider.Vehicle{
		ID:                  id,
		Arrival:             arrival,
		Departure:           arrival + length,
		EarlyBy:             r.oneOf(0, 0, 0, r.between(0, length)),
		CapacityKWh:         r.oneOf(24, 40, 64),
		SoCArrival:          r.between(0.1, 0.95),
		SoCDeparture:        r.between(0.15, 1),
		SoCMin:              0.2,
		SoCMax:              0.9,
		PowerKW:             r.oneOf(3.6, 7.2, 11, 22),
		ChargeEfficiency:    r.oneOf(1, 0.95, r.between(0.9, 0.96)),
		DischargeEfficiency: r.oneOf(1, 0.95, r.between(0.9, 0.96)),
	}
}
