package synthetic

import (
	"math"
	"time"

	"cdasweep/internal/random"
)

const (
	latitude  = 52 * math.Pi / 180
	axialTilt = 23.44 * math.Pi / 180
	solstice  = 171  // June's, as a day of the year from 0
	solarNoon = 12.1 // by the winter clock
)

var (
	clouds = noise{{5, 0.2}, {20, 0.5}, {240, 0.3}}
	gusts  = noise{{12, 0.35}, {30, 0.35}, {90, 0.3}}
)

// PV returns a solar array's output in kWh per kW in each hour.
func PV(seed random.Seed, start time.Time, hours int) []float64 {
	return series(start, hours, 1e4, func(out *[24]float64, d date, summerTime bool) {
		for h := range out {
			out[h] = pvAt(seed, d, h, summerTime)
		}
	})
}

// pvAt is a clear sky's output, a power of the sine of the sun's elevation,
// times the sky's clearness.
func pvAt(seed random.Seed, d date, hour int, summerTime bool) float64 {
	fromNoon := float64(hour) + 0.5 - solarNoon
	if summerTime {
		fromNoon--
	}
	declination := axialTilt * d.season(solstice)
	sun := math.Sin(latitude)*math.Sin(declination) +
		math.Cos(latitude)*math.Cos(declination)*math.Cos(fromNoon*math.Pi/12)
	if sun <= 0 {
		return 0
	}
	clearness := 1.17 * logistic(0.62-0.38*d.winter+1.25*clouds.at(seed.Named("clouds"), d.at(hour)))
	return math.Pow(sun, 1.3) * clearness
}

// Wind returns a turbine's output in kWh per kW in each hour.
func Wind(seed random.Seed, start time.Time, hours int) []float64 {
	return series(start, hours, 1e4, func(out *[24]float64, d date, _ bool) {
		for h := range out {
			out[h] = windAt(seed, d, h)
		}
	})
}

// windAt is logit-normal, higher in winter and in the afternoon.
func windAt(seed random.Seed, d date, hour int) float64 {
	afternoon := math.Cos(2 * math.Pi * float64(hour-13) / 24)
	return logistic(-1.012 + 0.405*d.winter + 0.201*afternoon + 1.009*gusts.at(seed.Named("wind"), d.at(hour)))
}
