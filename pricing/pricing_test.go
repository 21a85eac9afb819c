package pricing

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"cdasweep/internal/testing/studytest"
	"cdasweep/internal/testing/testenv"
	"cdasweep/sweep"
)

const small = `
consumers.count = 20
period.start = 2026-03-17
[studies.pricing]
provider = "wind"
`

func run(t *testing.T, experiment string) (*sweep.Conclusion, summary) {
	t.Helper()
	c := studytest.Run(t, "pricing", New, experiment)
	for _, f := range c.Figures {
		if err := f.Drawing.Render(io.Discard, "svg", ""); err != nil {
			t.Fatal(err)
		}
	}
	return c, c.Summary.(summary)
}

func TestLondonAutumn(t *testing.T) {
	c, s := run(t, fmt.Sprintf(`extends = %q
[studies.pricing]
provider = "wind"
renewable_price_ratio = [1.0, 1.2, 1.4]
ei_weight_mean = [50, 250]`, testenv.Shared(t, "cases", "london-autumn", "scenario.toml")))
	for i, want := range []float64{182.17, 182.16, 72.63, 219.64, -4.69, 257.12} {
		if got := c.Results[i].Row.Get("wind.revenue"); !(math.Abs(got-want) <= max(0.01*math.Abs(want), 0.2)) {
			t.Errorf("%v: revenue %v, want %v", c.Results[i].Row.Point, got, want)
		}
	}
	if s.Communities[0].Best.Renewable != 1 || s.Communities[1].Best.Renewable != 1.4 || s.Safest.Renewable != 1 {
		t.Errorf("answer: %q", c.Answer)
	}
}

func TestProbabilitiesFollowTheirValues(t *testing.T) {
	const axes = small + `renewable_price_ratio = [1.3, 1]
ei_weight_mean = [200, 20]
distributions = ["two-group", "uniform"]
`
	for keys, want := range map[string][]float64{ // for 20 two-group, 20 uniform, 200 two-group, 200 uniform
		``:                           {0.25, 0.25, 0.25, 0.25},
		`probabilities = [0.9, 0.1]`: {0.05, 0.05, 0.45, 0.45},
		"probabilities = [0.9, 0.1]\ndistribution_probabilities = [0.2, 0.8]": {0.02, 0.08, 0.18, 0.72},
		`probabilities = { uniform = [0.1, 0.2], two-group = [0.3, 0.4] }`:    {0.4, 0.2, 0.3, 0.1},
	} {
		c, s := run(t, axes+keys)
		var got []float64
		for _, com := range s.Communities {
			got = append(got, com.Probability)
		}
		if !floats.EqualApprox(got, want, 1e-12) || s.ProbabilitiesGiven != (keys != "") {
			t.Errorf("%s: probabilities %v, want %v", keys, got, want)
		}
		var expected [2]float64
		for i, r := range c.Results {
			expected[i/4] += want[i%4] * r.Row.Get("wind.revenue")
		}
		if !(math.Abs(s.BestExpected.Expected-slices.Max(expected[:])) <= 1e-9) {
			t.Errorf("%s: best expected revenue %v, want the greater of %v", keys, s.BestExpected.Expected, expected)
		}
	}
}

func TestShapesOfDesign(t *testing.T) {
	for _, c := range []struct {
		keys, figures, answer string
		points                int
	}{
		{``, "revenue", "wind earns most", 5},
		{`renewable_price_ratio = 1`, "revenue", "a renewable price of 100%", 1},
		{`storage_price_ratio = [0.8, 0.9]`, "revenue", "a storage price of", 2},
		{"storage_price_ratio = [0.8, 0.9]\nrenewable_price_ratio = [1, 1.1, 1.2]", "revenue prices", "with storage", 6},
		{"distributions = [\"constant\", \"lognormal\"]\nreplicates = 2", "revenue-constant revenue-lognormal doubt", "Over 2 replicates", 10},
		{"renewable_price_ratio = [0.5, 0.6]\nei_weight_mean = { from = 0, to = 110, step = 10 }", "revenue doubt", "60% (the highest tried)", 24},
	} {
		got, _ := run(t, small+c.keys)
		var names []string
		for _, f := range got.Figures {
			names = append(names, f.Name)
		}
		if len(got.Results) != c.points || strings.Join(names, " ") != c.figures || !strings.Contains(strings.Join(got.Answer, "\n"), c.answer) {
			t.Errorf("%s: %d points, figures %v, answer %q", c.keys, len(got.Results), names, got.Answer)
		}
	}
}

func TestCrowdingOut(t *testing.T) {
	const base = `period.start = 2026-03-17
[studies.pricing]
provider = "wind"
ei_weight_mean = 50
`
	for keys, want := range map[string]string{
		"renewable_price_ratio = 0.9\nstorage_price_ratio = 0.95": "wind's renewable energy crowds out its stored energy",
		"renewable_price_ratio = 1.0\nstorage_price_ratio = 0.72": "wind's stored energy crowds out its renewable energy",
		"set.providers.wind.battery.capacity_kwh = 0":             "",
	} {
		c, s := run(t, base+keys)
		warnings := slices.DeleteFunc(c.Warnings, func(w string) bool { return !strings.Contains(w, "crowds out") })
		if len(warnings) != len(s.Crowding) || (want == "") != (len(warnings) == 0) || want != "" && !strings.HasPrefix(warnings[0], want) {
			t.Errorf("%s: warnings %q, want %q", keys, warnings, want)
		} else if rival, _, ok := strings.Cut(strings.TrimPrefix(want, "wind's "), " crowds"); ok && !strings.Contains(warnings[0], "ask more for its "+rival) {
			t.Errorf("%s: %q does not advise raising the price of the %s", keys, warnings[0], rival)
		}
	}
}

func TestFixedPricesAreAccountedFor(t *testing.T) {
	c, _ := run(t, small+"renewable_price_ratio = 1\nset.providers.wind = { renewable_price = 0.1, storage_price = 0.1 }")
	for _, want := range []string{"ratios replace providers.wind.renewable_price", "providers.wind.storage_price holds throughout"} {
		if !strings.Contains(strings.Join(c.Warnings, "\n"), want) {
			t.Errorf("%q is missing from %q", want, c.Warnings)
		}
	}
}

func TestBadKeys(t *testing.T) {
	const two = "ei_weight_mean = [50, 100]\n"
	for keys, want := range map[string]string{
		`renewable_price_ratio = [-1]`:                                         "out of range",
		`distributions = ["unifrom"]`:                                          `"uniform"`,
		`distributions = ["uniform", "uniform"]`:                               "listed twice",
		`distributions = []`:                                                   "the list is empty",
		`distributions = ["file"]`:                                             "needs consumers.file",
		`probabilities = [0.5, 0.5]`:                                           "2 numbers for 1 value of ei_weight_mean",
		`probabilities = []`:                                                   "0 numbers",
		two + `probabilities = [30, 70]`:                                       "add up to 100",
		two + `probabilities = [1.5, -0.5]`:                                    "negative",
		two + `probabilities = [nan, 1]`:                                       "not a finite number",
		two + `probabilities.uniform = [1, 0]`:                                 "a table needs distributions",
		two + "distributions = [\"uniform\"]\nprobabilities.constant = [1, 0]": "not among distributions",
		`ei_weight_mean = { from = 0, to = 1e12, step = 1 }`:                   "raise max_points",
	} {
		if _, err := studytest.Load(t, "pricing", New, small+keys); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", keys, err, want)
		}
	}
}
