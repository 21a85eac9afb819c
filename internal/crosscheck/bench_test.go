package crosscheck

import (
	"context"
	"os"
	"path/filepath"
	"testing"
	"time"

	"cdasweep/model"
	"cdasweep/model/auction"
)

var paperConfig = filepath.Join("..", "..", "configs", "paper.toml")

// BenchmarkDayAgainstHiGHS simulates a 100-consumer day as a sweep does, with
// the plans shared, natively at the default settings and then with HiGHS
// clearing at a gap of 1e-3. The net ratio leaves out what it takes to start
// HiGHS. The day is london-autumn if CDASWEEP_SHARED is set, else the synthetic one.
func BenchmarkDayAgainstHiGHS(b *testing.B) {
	name, path := "the synthetic day", paperConfig
	if dir := os.Getenv("CDASWEEP_SHARED"); dir != "" {
		name, path = "london-autumn", filepath.Join(dir, "cases", "london-autumn", "scenario.toml")
	}
	day, s := load(b, path)
	simulator := model.Simulator{Plans: new(model.Plans)}
	simulate := func() model.Metrics {
		out, err := simulator.Simulate(b.Context(), day)
		if err != nil {
			b.Fatal(err)
		}
		return out.Metrics
	}
	describe := func(solver string, seconds float64, m model.Metrics) {
		b.Logf("%-6s %10.2f ms   social welfare %.4f   proven gap %.4f%%", solver, 1000*seconds, m.Get("social_welfare"), 100*m.Get("welfare_gap"))
	}

	ours := simulate()
	for b.Loop() {
		simulate()
	}
	native := b.Elapsed().Seconds() / float64(b.N)
	b.Logf("%s, %d consumers, one core", name, len(day.Consumers))
	describe("native", native, ours)

	solver := HiGHS(s.Spec().Solver)
	solver.Gap = 1e-3
	if err := solver.Find(); err != nil {
		b.Logf("no ratio: %v", err)
		return
	}
	startUp, err := StartUp(b.Context(), solver)
	if err != nil {
		b.Fatal(err)
	}
	starting := 0.0
	simulator.Clear = func(ctx context.Context, r *auction.Round) (auction.Allocation, error) {
		if len(r.Bids) > 0 {
			starting += startUp.Seconds()
		}
		return solver.Clear(ctx, r)
	}
	start := time.Now()
	theirs := simulate()
	highs := time.Since(start).Seconds()

	describe("HiGHS", highs, theirs)
	b.Logf("native is %.0f times faster, or %.0f times without the %.0f ms that HiGHS spent starting", highs/native, (highs-starting)/native, 1000*starting)
	b.ReportMetric(highs/native, "times-faster")
	b.ReportMetric((highs-starting)/native, "times-faster-net")
}
