package repdays_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"cdasweep/internal/testing/testenv"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

// These tests print the errors that docs/year.md reports; run them with -v.

func TestRevenueOfARealYear(t *testing.T) {
	checkRevenue(t, testenv.Shared(t, "cases", "london-year", "scenario.toml"))
}

func TestRevenueOfASyntheticYear(t *testing.T) {
	path := filepath.Join(t.TempDir(), "year.toml")
	if err := os.WriteFile(path, []byte("period = { start = 2026-01-01, days = 365 }"), 0o666); err != nil {
		t.Fatal(err)
	}
	checkRevenue(t, path)
}

// checkRevenue demands each provider's revenue within 2% from 24 days.
func checkRevenue(t *testing.T, path string) {
	t.Parallel()
	exp, err := sweep.Load(t.Context(), path, sweep.Options{BaseOnly: true})
	if err != nil {
		t.Fatal(err)
	}
	engine, err := sweep.NewEngine(sweep.EngineOptions{})
	if err != nil {
		t.Fatal(err)
	}
	rows, err := engine.Evaluate(t.Context(), exp, exp.Base, sweep.Points(
		sweep.Point{},
		sweep.Point{Set: []scenario.Setting{scenario.Number("period.representative_days", 24)}},
	))
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range exp.Base.Spec().Providers.Names() {
		metric := name + ".revenue"
		miss := rows[1].Get(metric)/rows[0].Get(metric) - 1
		report := fmt.Sprintf("%s is off by %+.2f%%", metric, 100*miss)
		if t.Log(report); !(math.Abs(miss) <= 0.02) {
			t.Error(report + ", want at most 2%")
		}
	}
}

// A study compares its points on the same days, or the choice would add noise.
func TestSizesAndPricesShareTheirDays(t *testing.T) {
	path := filepath.Join(t.TempDir(), "season.toml")
	if err := os.WriteFile(path, []byte("period = { days = 60, representative_days = 8 }"), 0o666); err != nil {
		t.Fatal(err)
	}
	weights := func(settings ...scenario.Setting) []float64 {
		s, err := scenario.Load(path) // afresh, so that nothing is cached
		if err != nil {
			t.Fatal(err)
		}
		in, err := s.With(settings...).Resolve(t.Context(), 0)
		if err != nil {
			t.Fatal(err)
		}
		return in.Weights()
	}
	want := weights()
	got := weights(
		scenario.Number("providers.solar.generator_kw", 0), scenario.Number("providers.station.generator_kw", 500),
		scenario.Number("providers.station.storage_price_ratio", 1.2), scenario.Number("providers.station.charger_kw", 7),
	)
	if !slices.Equal(got, want) {
		t.Errorf("weights %v, want %v", got, want)
	}
}
