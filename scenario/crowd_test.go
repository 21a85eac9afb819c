package scenario_test

import (
	"testing"
	"time"

	"cdasweep/internal/testing/testenv"
	"cdasweep/model"
	"cdasweep/model/auction"
	"cdasweep/scenario"
)

var crowds = []string{"providers-6", "providers-12"}

// caseDays returns every stride-th day of a reference case.
func caseDays(tb testing.TB, folder, file string, stride int, settings ...scenario.Setting) (days []*model.Day) {
	tb.Helper()
	s, err := scenario.Load(testenv.Shared(tb, "cases", folder, file+".toml"))
	if err != nil {
		tb.Fatal(err)
	}
	in := resolve(tb, s.With(settings...))
	for i := 0; i < in.Len(); i += stride {
		days = append(days, in.Day(i, model.CDA))
	}
	return days
}

// widestGap simulates the days and returns the widest of their proven gaps.
func widestGap(tb testing.TB, sim *model.Simulator, days []*model.Day) (gap float64) {
	tb.Helper()
	for _, d := range days {
		out, err := sim.Simulate(tb.Context(), d)
		if err != nil {
			tb.Fatal(err)
		}
		gap = max(gap, out.Metrics.Get("welfare_gap"))
	}
	return gap
}

func TestCrowdedDaysReachTheDefaultGap(t *testing.T) {
	for _, name := range crowds {
		if gap := widestGap(t, new(model.Simulator), caseDays(t, "london-crowd", name, 1)); !(gap <= auction.DefaultGap) {
			t.Errorf("%s: a day ends at a gap of %v", name, gap)
		}
	}
}

// benchmarkAgainst times the days, and reports their mean as a multiple of the
// mean of some easier ones. It takes turns, so that a busy machine slows both alike.
func benchmarkAgainst(b *testing.B, days, easier []*model.Day) {
	var (
		sim        model.Simulator
		hard, easy time.Duration
		gap        float64
	)
	for b.Loop() {
		for i := range days {
			start := time.Now()
			gap = max(gap, widestGap(b, &sim, days[i:i+1]))
			between := time.Now()
			const repeats = 4
			for range repeats {
				widestGap(b, &sim, easier[i%len(easier):][:1])
			}
			hard, easy = hard+between.Sub(start), easy+time.Since(between)/repeats
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(1000*hard.Seconds()/float64(b.N*len(days)), "ms/day")
	b.ReportMetric(hard.Seconds()/easy.Seconds(), "times")
	b.ReportMetric(100*gap, "widest-gap-%")
}

// BenchmarkCrowd compares a day of many small providers with london-autumn, in
// the case's own two weeks and in every 13th day of the year.
func BenchmarkCrowd(b *testing.B) {
	for _, name := range crowds {
		b.Run(name, func(b *testing.B) {
			benchmarkAgainst(b, caseDays(b, "london-crowd", name, 1), caseDays(b, "london-autumn", "scenario", 1))
		})
		b.Run(name+"-year", func(b *testing.B) {
			year := caseDays(b, "london-crowd", name, 13, scenario.Text("period.start", "2013-01-01"), scenario.Number("period.days", 365))
			benchmarkAgainst(b, year, caseDays(b, "london-autumn", "scenario", 1))
		})
	}
}

// BenchmarkTightGap compares every fourth day of london-year at a gap of 1e-4
// with the same day at the default gap.
func BenchmarkTightGap(b *testing.B) {
	tight := caseDays(b, "london-year", "scenario", 4, scenario.Number("solver.gap", 1e-4))
	benchmarkAgainst(b, tight, caseDays(b, "london-year", "scenario", 4))
}

// BenchmarkGapAndLosses reports how far the losses of every fourth day of
// london-year lie from those at a gap of 1e-5 and an effort of 150.
func BenchmarkGapAndLosses(b *testing.B) {
	var sim model.Simulator
	simulate := func(gap, effort float64) (days []model.Metrics) {
		for _, d := range caseDays(b, "london-year", "scenario", 4, scenario.Number("solver.gap", gap), scenario.Number("solver.effort", effort)) {
			out, err := sim.Simulate(b.Context(), d)
			if err != nil {
				b.Fatal(err)
			}
			days = append(days, out.Metrics)
		}
		return days
	}
	for b.Loop() {
		closest := simulate(1e-5, 150)
		for _, gap := range []float64{auction.DefaultGap, 2e-4, 1e-4} {
			var lost, mean, worst, total, closestTotal float64
			for i, m := range simulate(gap, auction.DefaultEffort) {
				losses, want := m.Get("losses_kwh"), closest[i].Get("losses_kwh")
				off := max(losses-want, want-losses) / want
				lost = max(lost, 1-m.Get("social_welfare")/closest[i].Get("social_welfare"))
				mean, worst = mean+off/float64(len(closest)), max(worst, off)
				total, closestTotal = total+losses, closestTotal+want
			}
			b.Logf("gap %g: welfare lost at most %.3f%%; losses differ by %.2f%% on average, %.1f%% at most and %+.2f%% in all",
				gap, 100*lost, 100*mean, 100*worst, 100*(total/closestTotal-1))
		}
	}
}
