package repdays

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// penetrations are sizes of generator, as shares of the period's demand. What
// the community could buy from each describes how a day's market saturates.
// Vehicles offer far less, but all in a few hours.
var (
	penetrations      = []float64{0.2, 0.6}
	fleetPenetrations = []float64{0.03, 0.06, 0.12}
)

// rivalPenetration is the size of each generator where they compete.
const rivalPenetration = 0.4

// features returns a vector for each day. Each component has mean 0 and
// standard deviation 1 over the period, or is 0 throughout.
func features(in Inputs) [][]float64 {
	price, demand, emissions := relative(in.Price), relative(in.Demand), relative(in.Emissions)
	days := make([][]float64, len(in.DayStarts)-1)
	addDaily := func(of func(from, to int) float64) {
		column := make([]float64, len(days))
		for d := range column {
			column[d] = of(in.DayStarts[d], in.DayStarts[d+1])
		}
		for d, z := range standardised(column) {
			days[d] = append(days[d], z)
		}
	}
	add := func(hourly func(h int) float64) {
		addDaily(func(from, to int) (sum float64) {
			for h := from; h < to; h++ {
				sum += hourly(h)
			}
			return sum
		})
	}
	addValue := func(supply, shares []float64) {
		add(func(h int) float64 { return supply[h] * price[h] })
		for _, share := range shares {
			add(func(h int) float64 { return min(share*supply[h], demand[h]) * price[h] })
		}
	}

	add(func(h int) float64 { return demand[h] })
	add(func(h int) float64 { return demand[h] * price[h] })
	add(func(h int) float64 { return demand[h] * emissions[h] })
	addDaily(func(from, to int) float64 { return arbitrage(price[from:to]) })
	addDaily(func(from, to int) float64 { return arbitrage(price[(from+to)/2 : to]) })
	profiles, together := distinct(in.Profiles), make([]float64, len(demand))
	for _, profile := range profiles {
		floats.AddScaled(together, rivalPenetration, profile)
	}
	for _, profile := range profiles {
		add(func(h int) float64 { return profile[h] })
		addValue(profile, penetrations)
		add(func(h int) float64 { // what it sells when all share the demand
			if together[h] > demand[h] {
				return profile[h] * price[h] * demand[h] / together[h]
			}
			return profile[h] * price[h]
		})
	}
	if in.ExportPrice != nil {
		exportPrice := relative(in.ExportPrice)
		for _, profile := range profiles {
			add(func(h int) float64 { return profile[h] * max(exportPrice[h], 0) })
		}
	}
	for _, fleet := range in.Fleets {
		margin := relative(fleet.Margin)
		add(func(h int) float64 { return margin[h] })
		addValue(relative(fleet.Discharge), fleetPenetrations)
	}
	return days
}

// arbitrage returns the most that one purchase and one later sale can earn.
func arbitrage(prices []float64) float64 {
	best, cheapest := 0.0, math.Inf(1)
	for _, p := range prices {
		cheapest = min(cheapest, p)
		best = max(best, p-cheapest)
	}
	return best
}

// distinct returns the different shapes among the profiles, in an order that
// does not depend on the order given.
func distinct(profiles [][]float64) [][]float64 {
	shapes := make([][]float64, len(profiles))
	for i, p := range profiles {
		shapes[i] = relative(p)
	}
	slices.SortFunc(shapes, slices.Compare)
	return slices.CompactFunc(shapes, slices.Equal)
}

// relative divides a series by its mean size. It rounds, so that no trace of
// the series' scale is left to break a tie.
func relative(series []float64) []float64 {
	out := make([]float64, len(series))
	if mean := floats.Norm(series, 1) / float64(len(series)); mean > 0 {
		for h, x := range series {
			out[h] = float64(float32(x / mean))
		}
	}
	return out
}

func standardised(column []float64) []float64 {
	out := make([]float64, len(column))
	if mean, sd := stat.PopMeanStdDev(column, nil); sd > 1e-9*math.Abs(mean) {
		for d, x := range column {
			out[d] = (x - mean) / sd
		}
	}
	return out
}
