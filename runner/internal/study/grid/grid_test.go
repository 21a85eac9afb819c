package grid

import (
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"cdasweep/figures"
	"cdasweep/internal/testing/studytest"
	"cdasweep/sweep"
)

// In this scenario nothing is traded, so that the cost of a day is
// 24 × price × count × demand.
const plain = `
grid.price = 0.25
providers = {}
consumers = { count = 1, demand = 1 }
[studies.grid]
metric = "cost"
`

func run(tb testing.TB, keys string) (*sweep.Conclusion, summary) {
	tb.Helper()
	c := studytest.Run(tb, "grid", New, plain+keys)
	for _, f := range c.Figures {
		if err := f.Drawing.Render(io.Discard, "svg", ""); err != nil {
			tb.Fatal(err)
		}
	}
	return c, c.Summary.(summary)
}

func panel[F figures.Figure](c *sweep.Conclusion, figure, i int) F {
	return c.Figures[figure].Drawing.(figures.Panels).Figures[i].(F)
}

func near(got []float64, want ...float64) bool { return floats.EqualApprox(got, want, 1e-9) }

func TestProductIsCutThroughTheBestPoint(t *testing.T) {
	c, s := run(t, `goal = "max"
axes = { "consumers.count" = [3, 1, 2], seed = 5, "consumers.demand" = [1, 10], "grid.price" = [0.25, 0.5, 0.125] }`)
	if *s.Best.Value != 360 || s.Best.Axes["grid.price"] != 0.5 || *s.Worst.Value != 3 {
		t.Errorf("best %+v, worst %+v", s.Best, s.Worst)
	}
	heat := panel[figures.HeatMap](c, 0, 0)
	if !near(heat.X.Values, 1, 2, 3) || !near(slices.Concat(heat.Values...), 12, 24, 36, 120, 240, 360) || heat.Best[0] != (figures.Cell{Column: 2, Row: 1}) {
		t.Errorf("heat map %+v", heat)
	}
	if price := panel[figures.Chart](c, 1, 2).Series[0]; !near(price.X, 0.125, 0.25, 0.5) || !near(price.Y, 90, 180, 360) {
		t.Errorf("curve %+v", price)
	}
	if e := s.Effects; len(e) != 3 || e[0].Axes[0] != "consumers.demand" || !near([]float64{*e[0].Swing, *e[1].Swing, *e[2].Swing}, 324, 270, 240) {
		t.Errorf("answer %q", c.Answer)
	}
}

func TestCostsAreRankedLowestFirst(t *testing.T) {
	c, s := run(t, `axes."consumers.count" = [3, 1, 2]`)
	if want := "The lowest value of consumers' cost is £6.00 a day, with consumers.count = 1."; s.Goal != "min" || c.Answer[0] != want || !slices.Equal(c.Ranking, []int{1, 2, 0}) {
		t.Errorf("ranking %v, answer %q", c.Ranking, c.Answer)
	}
}

func TestLinkedAxesThatRepeatAValueAreNamed(t *testing.T) {
	c, _ := run(t, `design = "linked"
axes = { "consumers.count" = [1, 1, 2], "consumers.demand" = [1, 2, 3] }`)
	if ch := panel[figures.Chart](c, 0, 0); !slices.Equal(ch.X.Categories, []string{"1 / 1", "1 / 2", "2 / 3"}) || !near(ch.Series[0].Y, 6, 12, 36) {
		t.Errorf("chart %+v", ch)
	}
}

func TestOneAtATime(t *testing.T) {
	c, s := run(t, `design = "one-at-a-time"
axes = { "consumers.count" = [2, 3], "consumers.demand" = [5, 0.5] }`)
	tornado := c.Figures[1].Drawing.(figures.Tornado)
	if got := tornado.Swings; *s.Base.Value != 6 || !near([]float64{tornado.Base, got[0].Low, got[0].High, got[1].Low, got[1].High}, 6, 12, 18, 3, 30) {
		t.Errorf("tornado %+v", tornado)
	}
}

func TestSampleGivesCorrelations(t *testing.T) {
	c, s := run(t, `samples = 60
axes = { "grid.feed_in_tariff" = { from = 0, to = 1 }, "consumers.demand" = { from = 1, to = 2 }, "market.unsold" = ["none", "export"] }`)
	if e := s.Effects; len(e) != 2 || e[0].Axes[0] != "consumers.demand" || !(math.Abs(*e[0].Correlation-1) < 1e-9) {
		t.Errorf("answer %q", c.Answer)
	}
	if ch := panel[figures.Chart](c, 0, 2); len(ch.X.Categories) != 2 || floats.Sum(ch.Series[0].X) != 30 {
		t.Errorf("an axis of names is drawn as %+v", ch)
	}
}

func TestEachPointKeepsItsOwnPeriod(t *testing.T) {
	c, _ := run(t, `axes."period.days" = [1, 3]`)
	if !strings.Contains(c.Answer[0], "£6.00 a day") || !strings.Contains(c.Answer[1], "£18.00 over 3 days") {
		t.Errorf("answer %q", c.Answer)
	}
}

func TestNoPointIsBestWhenAllAreEqual(t *testing.T) {
	c, _ := run(t, `axes."grid.feed_in_tariff" = [0.1, 0.2]`)
	if !strings.HasPrefix(c.Answer[0], "No point stands out") || panel[figures.Chart](c, 0, 0).Marks != nil {
		t.Errorf("answer %q", c.Answer)
	}
}

func TestBadKeys(t *testing.T) {
	const axis = "\naxes.seed = [1, 2]"
	for keys, want := range map[string]string{
		`plot = ["emisions_kg"]` + axis: "emissions_kg",
		`goal = "most"` + axis:          "max",
		``:                              "at least one axis",
	} {
		if _, err := studytest.Load(t, "grid", New, plain+keys); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", keys, err, want)
		}
	}
}
