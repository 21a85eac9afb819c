package crosscheck

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"cdasweep/model"
	"cdasweep/model/auction"
	"cdasweep/model/provider"
	"cdasweep/scenario"
)

// load returns the first day of a scenario file, and the scenario.
func load(tb testing.TB, path string) (*model.Day, *scenario.Scenario) {
	tb.Helper()
	s, err := scenario.Load(path)
	if err != nil {
		tb.Fatal(err)
	}
	in, err := s.Resolve(tb.Context(), 0)
	if err != nil {
		tb.Fatal(err)
	}
	return in.Day(0, model.CDA), s
}

func TestContradictionsAreFound(t *testing.T) {
	path := filepath.Join(t.TempDir(), "small.toml")
	if err := os.WriteFile(path, []byte("consumers.count = 10\nsolver.gap = 0\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	day, s := load(t, path)
	native := Native(s.Spec().Solver)
	changed := func(change func(*auction.Allocation)) Clear {
		return func(ctx context.Context, r *auction.Round) (auction.Allocation, error) {
			a, err := native(ctx, r)
			change(&a)
			return a, err
		}
	}
	sellsLess := func(ctx context.Context, p *provider.Problem) (*provider.Schedule, error) {
		schedule, err := provider.Native(ctx, p)
		for _, steps := range schedule.Steps {
			for k := range steps {
				steps[k].SoldKWh *= 1 - 1e-4
			}
		}
		return schedule, err
	}

	for name, c := range map[string]struct {
		judge Judge
		want  string // empty for agreement
	}{
		"the same answers":   {Judge{provider.Native, native}, ""},
		"a weaker answer":    {Judge{provider.Native, changed(func(a *auction.Allocation) { a.Value, a.Bound = 0.9*a.Value, 1.1*a.Bound })}, ""},
		"too low a bound":    {Judge{provider.Native, changed(func(a *auction.Allocation) { a.Value *= 1 - 1e-5; a.Bound = a.Value })}, "above HiGHS's bound"},
		"too high a value":   {Judge{provider.Native, changed(func(a *auction.Allocation) { a.Bound *= 1 + 1e-5; a.Value = a.Bound })}, "above the native bound"},
		"a different profit": {Judge{sellsLess, native}, "one linear program"},
	} {
		t.Run(name, func(t *testing.T) {
			compared, err := Compare(t.Context(), day, s.Spec().Solver, c.judge, 1)
			if err != nil {
				t.Fatal(err)
			}
			report := NewReport([]*Day{compared}, time.Millisecond)
			var table strings.Builder
			if err := report.Print(&table); err != nil {
				t.Fatal(err)
			}
			agree := c.want == ""
			if report.Agree != agree || strings.Contains(table.String(), "DISAGREE") == agree || !agree && !strings.Contains(report.Err().Error(), c.want) {
				t.Errorf("want %q; got %v and\n%s", c.want, report.Err(), &table)
			}
		})
	}
}

// The rounds that are compared are the ones that a simulation clears.
func TestTotalsAreTheSimulations(t *testing.T) {
	day, s := load(t, paperConfig)
	native := Native(s.Spec().Solver)
	compared, err := Compare(t.Context(), day, s.Spec().Solver, Judge{provider.Native, native}, 1)
	if err != nil {
		t.Fatal(err)
	}
	out, err := model.Simulate(t.Context(), day)
	if err != nil {
		t.Fatal(err)
	}
	got, want := NewReport([]*Day{compared}, 0).Rounds.Native.Objective, out.Metrics.Get("social_welfare")
	if !(math.Abs(got-want) <= 1e-9*want) {
		t.Errorf("the rounds add up to %.12g, the simulation to %.12g", got, want)
	}
}
