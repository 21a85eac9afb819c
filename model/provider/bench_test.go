package provider_test

import (
	"fmt"
	"math"
	"testing"

	"cdasweep/internal/random"
	"cdasweep/model/provider"
)

// BenchmarkDay plans the paper's three providers, reference charging included.
func BenchmarkDay(b *testing.B) {
	for _, count := range []int{25, 250, 1000} {
		b.Run(fmt.Sprint(count, "-vehicles"), func(b *testing.B) {
			r := random.Seed(1).Rand()
			var g provider.Grid
			var pv, wind []float64
			for t := range 24 {
				g.Price = append(g.Price, 0.2+0.1*math.Sin(float64(t-13)/3.8)+0.03*r.Float64())
				g.Emissions = append(g.Emissions, 420)
				pv = append(pv, max(0, 0.45*math.Sin(float64(t-6)/3.5)))
				wind = append(wind, 0.3+0.2*r.Float64())
			}
			vehicles := make([]provider.Vehicle, count)
			for i := range vehicles {
				arrival, soc := 6+11*r.Float64(), 0.3+0.25*r.Float64()
				vehicles[i] = car(arrival, min(24, arrival+4+5*r.Float64()), soc, soc+0.1+0.2*r.Float64())
				vehicles[i].ChargeEfficiency, vehicles[i].DischargeEfficiency = 0.92+0.04*r.Float64(), 0.92+0.04*r.Float64()
			}
			providers := paperProviders(pv, wind, vehicles)
			providers["station"].GeneratorKW *= float64(count) / 25
			b.ReportAllocs()
			for b.Loop() {
				for _, p := range providers {
					mustPlan(b, p, g)
				}
			}
		})
	}
}
