package synthetic

import (
	"math"
	"strconv"
	"time"

	"cdasweep/internal/random"
	"cdasweep/model/provider"
)

var (
	batteriesKWh = [...]float64{24, 40, 40, 52, 64}
	chargersKW   = [...]float64{7.2, 11, 22}
)

// Fleet returns the vehicles that visit a station on the day that starts at the
// given local midnight. All have left by its end. Each leaves before its
// announced time with probability earlyShare. Raising count adds vehicles and
// raising earlyShare adds early departures; neither changes anything else.
func Fleet(seed random.Seed, count int, earlyShare float64, day time.Time) []provider.Vehicle {
	seed = seed.Named("fleet").At(dateOf(day).number)
	// Times count hours since midnight, and the clocks may change before dawn.
	y, m, d := day.Date()
	shift := time.Date(y, m, d, 12, 0, 0, 0, day.Location()).Sub(day).Hours() - 12
	fleet := make([]provider.Vehicle, count)
	for i := range fleet {
		v := vehicle(seed.At(i), earlyShare)
		v.ID = "ev" + strconv.Itoa(i+1)
		v.Arrival += shift
		v.Departure += shift
		fleet[i] = v
	}
	return fleet
}

// vehicle draws one visit, with times by the clock.
func vehicle(seed random.Seed, earlyShare float64) provider.Vehicle {
	const lastMinute = 24 - 1.0/60
	random := seed.Rand()
	between := func(lo, hi, perUnit float64) float64 { return round(lo+(hi-lo)*random.Float64(), perUnit) }

	v := provider.Vehicle{SoCMin: 0.2, SoCMax: 0.9}
	if commuter := random.Float64() < 0.6; commuter {
		v.Arrival = between(6, 11, 60)
	} else {
		v.Arrival = between(11, 18, 60)
	}
	v.Departure = min(v.Arrival+between(4, 9, 60), lastMinute)
	v.CapacityKWh = batteriesKWh[random.IntN(len(batteriesKWh))]
	v.PowerKW = chargersKW[random.IntN(len(chargersKW))]
	v.SoCArrival = between(0.3, 0.55, 100)
	v.SoCDeparture = round(v.SoCArrival+between(0.1, 0.3, 100), 100)
	v.ChargeEfficiency = between(0.92, 0.96, 1000)
	v.DischargeEfficiency = between(0.92, 0.96, 1000)
	if early := between(1, math.Max(1, (v.Departure-v.Arrival)/2), 60); random.Float64() < earlyShare {
		v.EarlyBy = early
	}
	return v
}
