package synthetic

import (
	"time"

	"cdasweep/internal/random"
)

// pricedHomes is the size of the population whose demand sets the price.
const pricedHomes = 4173

// fuelMix is the drift in emissions that demand and weather do not explain.
var fuelMix = noise{{6, 0.3}, {48, 0.1}, {720, 0.6}}

// Price returns the grid's price per kWh in each hour: the paper's
// 0.003125·D² + 0.1·D, where D is the demand of 4,173 homes in MWh.
func Price(seed random.Seed, start time.Time, hours int) []float64 {
	return series(start, hours, 1e6, func(out *[24]float64, d date, _ bool) {
		for h, kWh := range population(seed, d) {
			mWh := kWh * pricedHomes / 1000
			out[h] = 0.003125*mWh*mWh + 0.1*mWh
		}
	})
}

// Emissions returns the grid's average emission factor in g/kWh in each hour.
// It rises with demand and falls with the same seed's wind and sun.
func Emissions(seed random.Seed, start time.Time, hours int) []float64 {
	return series(start, hours, 1, func(out *[24]float64, d date, summerTime bool) {
		for h, kWh := range population(seed, d) {
			out[h] = 453.8 + 124.3*kWh - 101.9*windAt(seed, d, h) - 30.2*pvAt(seed, d, h, summerTime) +
				40.3*fuelMix.at(seed.Named("fuel"), d.at(h))
		}
	})
}
