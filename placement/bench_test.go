package placement

import (
	"fmt"
	"testing"

	"cdasweep/internal/random"
	"cdasweep/internal/testing/studytest"
	"cdasweep/internal/testing/testenv"
	"cdasweep/sweep"
)

// BenchmarkExhaustive times all 46,656 placements of each reference day. From
// those results it then reports, untimed, how often descents reach the best.
func BenchmarkExhaustive(b *testing.B) {
	for _, day := range []string{"london-autumn", "london-summer"} {
		b.Run(day, func(b *testing.B) {
			path := referenceCase(b, day)
			var engine *sweep.Engine
			var all summary
			for b.Loop() {
				engine = newEngine()
				_, all = runOn(b, engine, path, ".method=exhaustive")
			}
			b.Logf("best %.4f kWh at %v, trading %.1f kWh; start %.4f kWh, trading %.1f kWh; %d tied",
				*all.Best.Value, all.Best.Buses, *all.Best.TradedKWh, *all.Start.Value, *all.Start.TradedKWh, len(all.Tied))
			for _, starts := range []int{1, 8} {
				measureDescents(b, engine, path, starts, *all.Best.Value)
			}
		})
	}
}

// measureDescents repeats a search from random buses with different seeds.
// The reference days draw nothing else from the seed.
func measureDescents(b *testing.B, engine *sweep.Engine, path string, starts int, best float64) {
	const repeats = 100
	space := must(load(b, path)).Studies[0].Study.(*study).space
	var exact, near, placements int
	worst := best
	for seed := range repeats {
		set := []string{fmt.Sprint("seed=", seed), fmt.Sprint(".starts=", starts), ".finalists=0"}
		own := space.random(random.Seed(seed).Named("own buses"))
		for j := range own {
			set = append(set, space.providers[j].Key("bus")+"="+space.busName(own, j))
		}
		_, s := runOn(b, engine, path, set...)
		if *s.Best.Value == best {
			exact++
		}
		if *s.Best.Value <= 1.01*best {
			near++
		}
		placements, worst = placements+s.Placements, max(worst, *s.Best.Value)
	}
	b.Logf("starts = %d: of %d searches %d reach the best and %d come within 1%%; the worst is %.1f%% above; %d placements on average",
		starts, repeats, exact, near, 100*(worst/best-1), placements/repeats)
}

// BenchmarkDescentLV times one descent on the 906-bus European LV feeder, with 100 synthetic homes.
func BenchmarkDescentLV(b *testing.B) {
	model := testenv.Shared(b, "data", "opendss", "LVTestCase", "Master.dss")
	for b.Loop() {
		c := studytest.Run(b, "placement", New, "[studies.placement]", "period.start=2026-03-17", "feeder.file="+model)
		b.ReportMetric(float64(len(c.Results)), "placements")
	}
}
