package comparison

import (
	"fmt"
	"io"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"

	"cdasweep/figures"
	"cdasweep/internal/testing/studytest"
	"cdasweep/internal/testing/testenv"
	"cdasweep/sweep"
)

const small = `
consumers.count = 8
[studies.comparison]
`

func run(t *testing.T, experiment string, set ...string) *sweep.Conclusion {
	t.Helper()
	c := studytest.Run(t, "comparison", New, experiment, set...)
	for _, f := range c.Figures {
		if err := f.Drawing.Render(io.Discard, "svg", ""); err != nil {
			t.Fatal(err)
		}
	}
	return c
}

// charts returns the panels of every figure of a name.
func charts(c *sweep.Conclusion, name string) (all []figures.Chart) {
	for _, f := range c.Figures {
		if f.Name == name {
			for _, panel := range f.Drawing.(figures.Panels).Figures {
				all = append(all, panel.(figures.Chart))
			}
		}
	}
	return all
}

func TestLondonAutumnSavesAQuarterOfTheEmissions(t *testing.T) {
	c := run(t, fmt.Sprintf("extends = %q\n[studies.comparison]", testenv.Shared(t, "cases", "london-autumn", "scenario.toml")))
	// Emissions are known to 1%, which is 0.008 of those under the feed-in tariff.
	if got := *c.Summary.(summary).AgainstFIT["emissions_kg"]; !(math.Abs(got+0.241) <= 0.008) {
		t.Errorf("emissions change by %v, want -0.241", got)
	}
	if !strings.Contains(c.Answer[0], "cuts consumers' emissions by 2") {
		t.Errorf("answer: %s", c.Answer[0])
	}
}

func TestFiguresAddUpToTheTable(t *testing.T) {
	for name, period := range map[string]struct {
		table       string
		days, steps int
	}{
		"one day":        {`{ days = 1 }`, 1, 24},
		"clocks go back": {`{ start = 2026-10-24, days = 3, time_zone = "Europe/London" }`, 1, 73},
		"a long period":  {`{ days = 9 }`, 9, 24},
		"sampled days":   {`{ start = 2026-01-20, days = 45, representative_days = 4 }`, 45, 24},
		"a sampled week": {`{ days = 5, representative_days = 2 }`, 5, 24},
	} {
		t.Run(name, func(t *testing.T) {
			c := run(t, "period = "+period.table+small)
			check := func(what string, got, want float64) {
				if !scalar.EqualWithinAbsOrRel(got, want, 1e-9, 1e-9) {
					t.Errorf("%s: figure has %v, table %v", what, got, want)
				}
			}
			for panel, metric := range []string{"emissions_kg", "cost", "solar.revenue", "wind.revenue", "station.revenue"} {
				for m, s := range charts(c, "cumulative")[panel].Series {
					check(metric, s.Y[len(s.Y)-1], c.Results[m].Row.Get(metric))
				}
			}
			for m, s := range charts(c, "hourly")[0].Series {
				check("grid_kwh", floats.Sum(s.Y)*float64(period.days), c.Results[m].Row.Get("grid_kwh"))
				if len(s.Y) != period.steps {
					t.Errorf("%d steps, want %d", len(s.Y), period.steps)
				}
			}
		})
	}
}

func TestAnyNumberOfProviders(t *testing.T) {
	for _, n := range []int{0, 1, 9} {
		experiment := small + "[providers]\n"
		for i := range n {
			experiment += fmt.Sprintf("p%d = { type = \"pv-battery\", bus = \"712\" }\n", i)
		}
		c := run(t, experiment)
		if hourly, cumulative := len(charts(c, "hourly")), len(charts(c, "cumulative")); hourly != 1+n || cumulative != 2+n {
			t.Errorf("%d providers: %d hourly and %d cumulative panels", n, hourly, cumulative)
		}
		if len(c.Answer) > 11 {
			t.Errorf("%d providers: an answer of %d lines", n, len(c.Answer))
		}
	}
}

func TestSavingsArePairedByReplicate(t *testing.T) {
	c := run(t, small, "replicates=3")
	saved := c.Results[fit].Row.Samples("emissions_kg")
	floats.Sub(saved, c.Results[cda].Row.Samples("emissions_kg"))
	median := floats.Sum(saved) - floats.Min(saved) - floats.Max(saved)
	if got := *c.Summary.(summary).Saved.P50; !scalar.EqualWithinRel(got, median, 1e-9) {
		t.Errorf("P50 is %v, want the median of %v", got, saved)
	}
}

func TestNoDemandGivesNoShares(t *testing.T) {
	c := run(t, small, "consumers.demand=0")
	if got := c.Summary.(summary).AgainstFIT["cost"]; got != nil || !strings.Contains(c.Answer[0], "leaves their cost unchanged") {
		t.Errorf("change %v, answer %q", got, c.Answer[0])
	}
}
