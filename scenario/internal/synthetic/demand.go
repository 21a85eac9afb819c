package synthetic

import (
	"math"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"cdasweep/internal/random"
)

// meanHome is the average home's kWh in each clock hour: a least-squares fit
// of base + winter·date.winter + weekend·date.weekend.
var meanHome = [24]struct{ base, winter, weekend float64 }{
	{0.434, 0.178, 0.027}, {0.405, 0.112, 0.021}, {0.334, 0.091, 0.015}, {0.283, 0.078, 0.007},
	{0.257, 0.068, 0.004}, {0.260, 0.069, -0.004}, {0.313, 0.079, -0.037}, {0.406, 0.078, -0.097},
	{0.469, 0.097, -0.077}, {0.452, 0.100, 0.007}, {0.437, 0.100, 0.052}, {0.429, 0.100, 0.081},
	{0.435, 0.103, 0.087}, {0.428, 0.103, 0.097}, {0.413, 0.105, 0.084}, {0.413, 0.115, 0.073},
	{0.460, 0.133, 0.049}, {0.516, 0.168, 0.041}, {0.583, 0.190, 0.025}, {0.625, 0.190, 0.018},
	{0.623, 0.168, 0.003}, {0.622, 0.141, -0.016}, {0.580, 0.103, -0.019}, {0.477, 0.077, -0.002},
}

// Standard deviations of the logarithms of the factors that make up demand.
const (
	coldSigma = 0.065 // cold and mild spells, common to all homes
	sizeSigma = 0.61  // between homes
	daySigma  = 0.18  // between one home's days
	hourSigma = 0.61  // between one home's hours
)

// hourMemory is the correlation of a home's successive hourly factors.
const hourMemory = 0.4

var (
	coldSpells = noise{{24, 0.2}, {168, 0.8}}
	homeDays   = noise{{12, 0.45}, {480, 0.55}}
	// habitSigmas are the spreads of the harmonics of a home's daily habit:
	// once a day, twice a day and so on.
	habitSigmas = [...]float64{0.186, 0.134, 0.066, 0.059, 0.054, 0.037}
)

// population returns the average home's kWh in each clock hour of a date.
func population(seed random.Seed, d date) (kWh [24]float64) {
	cold := factor(coldSigma, coldSpells.at(seed.Named("cold"), d.at(12)))
	for h, m := range meanHome {
		kWh[h] = cold * (m.base + m.winter*d.winter + m.weekend*d.weekend)
	}
	return kWh
}

// Home returns the kWh that home i uses in each hour. The average home uses
// about 3,900 kWh a year.
func Home(seed random.Seed, i int, start time.Time, hours int) []float64 {
	own := seed.Named("homes").At(i)
	size, habit := homeSize(seed, i), homeHabit(own.Named("habit"))
	days, hourly := own.Named("days"), own.Named("hours")
	return series(start, hours, 1e3, func(kWh *[24]float64, d date, _ bool) {
		level := size * factor(daySigma, homeDays.at(days, d.at(12)))
		random := hourly.At(d.number).Rand()
		z := random.NormFloat64()
		for h, mean := range population(seed, d) {
			z = hourMemory*z + math.Sqrt(1-hourMemory*hourMemory)*random.NormFloat64()
			kWh[h] = mean * level * habit[h] * factor(hourSigma, z)
		}
	})
}

// homeSize returns home i's size against the average. The quantiles step by the
// golden ratio, so that the first n homes cover small and large ones evenly
// and a community's total varies little with the seed.
func homeSize(seed random.Seed, i int) float64 {
	const tail = 0.002 // no home is more extreme than 1 in 500
	_, u := math.Modf(seed.Named("sizes").Uniform() + float64(i)*(math.Phi-1))
	return factor(sizeSigma, distuv.UnitNormal.Quantile(tail+(1-2*tail)*u))
}

// homeHabit returns a factor for each clock hour that makes a home an early
// riser, a night owl or something else. The factors average 1.
func homeHabit(seed random.Seed) (habit [24]float64) {
	random := seed.Rand()
	for k, sigma := range habitSigmas {
		a, b := sigma*random.NormFloat64(), sigma*random.NormFloat64()
		for h := range habit {
			sin, cos := math.Sincos(2 * math.Pi * float64((k+1)*h) / 24)
			habit[h] += a*sin + b*cos
		}
	}
	mean := 0.0
	for h := range habit {
		habit[h] = math.Exp(habit[h])
		mean += habit[h] / 24
	}
	for h := range habit {
		habit[h] /= mean
	}
	return habit
}
