// Package study_test holds the tests that apply to several kinds of study alike.
package study_test

import (
	"encoding/json"
	"io"
	"strings"
	"testing"

	"cdasweep/internal/testing/studytest"
	"cdasweep/placement"
	"cdasweep/pricing"
	"cdasweep/runner/internal/study/comparison"
	"cdasweep/runner/internal/study/grid"
	"cdasweep/runner/internal/study/sensitivity"
	"cdasweep/sweep"
)

// At its own loads this feeder falls to 0.913 pu. At four times those it collapses.
const loaded = `
consumers.count = 4
providers.solar.bus = 2
[feeder]
name = "ieee33"
power_flow = true
min_voltage_pu = 0.9
loads.from_feeder = true
`

var kinds = map[string]sweep.Kind{
	"grid": grid.New, "pricing": pricing.New, "placement": placement.New, "comparison": comparison.New, "sensitivity": sensitivity.New,
}

func run(t *testing.T, kind, scenario, keys string, set ...string) (c *sweep.Conclusion, answer, summary string) {
	t.Helper()
	c = studytest.Run(t, kind, kinds[kind], scenario+"[studies."+kind+"]\n"+keys, set...)
	for _, f := range c.Figures {
		if err := f.Drawing.Render(io.Discard, "svg", ""); err != nil {
			t.Fatal(err)
		}
	}
	encoded, err := json.Marshal(c.Summary)
	if err != nil {
		t.Fatal(err)
	}
	return c, strings.Join(c.Answer, "\n"), string(encoded)
}

func mustContain(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

func TestNothingWinsOnAFeederThatCannotCarryIt(t *testing.T) {
	for _, test := range []struct{ kind, keys, summary string }{
		{"grid", `axes."providers.solar.generator_kw" = [30, 60]`, `"best":null`},
		{"pricing", `renewable_price_ratio = [0.8, 0.9]`, `"best_expected":null`},
		{"placement", `candidates = [2, 3]`, `"best":null`},
		{"comparison", ``, `"ruled_out":{"cda"`},
		{"sensitivity", "samples = 8\n" + `axes."providers.solar.generator_kw" = { from = 30, to = 60 }`, `"ruled_out":"Ruled out`},
	} {
		for why, set := range map[string][]string{
			"feeder.max_reverse_kw": {"feeder.loads.scale=0", "feeder.max_reverse_kw=1", "market.unsold=export"},
			"no solution":           {"feeder.loads.scale=20"},
		} {
			t.Run(test.kind+", "+why, func(t *testing.T) {
				c, answer, summary := run(t, test.kind, loaded, test.keys, append(set, "replicates=2", "period.start=2026-06-20")...)
				if len(c.Ranking) > 0 || strings.Contains(answer, "the best choice") {
					t.Errorf("ranked %v:\n%s", c.Ranking, answer)
				}
				mustContain(t, answer, why)
				mustContain(t, summary, test.summary)
			})
		}
	}
}

func TestABreachThatNoPointCausesIsToldButRulesNothingOut(t *testing.T) {
	c, answer, _ := run(t, "grid", loaded, `axes."providers.solar.generator_kw" = [30, 60]`, "feeder.loads.scale=1.5", "providers.solar.battery.capacity_kwh=0")
	if len(c.Ranking) != 2 {
		t.Errorf("the ranking is %v", c.Ranking)
	}
	mustContain(t, answer, "breaks a limit even without the providers", "feeder.min_voltage_pu")
}

func TestGridRanksOnlyWhatTheFeederCarries(t *testing.T) {
	c, answer, summary := run(t, "grid", loaded, `metric = "feeder_losses_kwh"
goal = "max"
replicates = 2
axes."feeder.loads.scale" = [0.5, 1, 2, 20]`)
	if len(c.Ranking) != 2 || c.Ranking[0] != 1 {
		t.Errorf("the ranking is %v", c.Ranking)
	}
	mustContain(t, answer, "with feeder.loads.scale = 1.", "1 for breaking a feeder limit (at worst, with no provider, bus 18 reaches", "1 for unsolved hours")
	mustContain(t, summary, `"win_share":1`)
}
