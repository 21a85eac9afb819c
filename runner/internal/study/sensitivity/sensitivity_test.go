package sensitivity

import (
	"math"
	"strings"
	"testing"

	"cdasweep/internal/testing/studytest"
	"cdasweep/model"
	"cdasweep/sweep"
)

// In this scenario nothing is traded, so that the cost of a day is 24 × price × demand.
const plain = `
providers = {}
consumers = { count = 1, demand = 1 }
[studies.sensitivity]
`

func TestProductOfTwoKeys(t *testing.T) {
	c := studytest.Run(t, "sensitivity", New, plain+`metric = ["cost", "traded_kwh"]
samples = 512
[studies.sensitivity.axes]
"grid.feed_in_tariff" = { from = 0, to = 1 }
"grid.price" = { from = 0.1, to = 0.3 }
"consumers.demand" = { from = 0, to = 2 }`)
	// Relative variances of 1/12 and 1/3 give the product one of 1/12 + 1/3 + 1/36.
	want := []struct {
		axis         string
		first, total float64
	}{{"consumers.demand", 12.0 / 16, 13.0 / 16}, {"grid.price", 3.0 / 16, 4.0 / 16}, {"grid.feed_in_tariff", 0, 0}}
	const tolerance = 0.03
	findings := c.Summary.(summary).Metrics
	for i, got := range findings[0].Indices {
		if w := want[i]; got.Axis != w.axis || !(math.Abs(got.First.Value-w.first) <= tolerance && math.Abs(got.Total.Value-w.total) <= tolerance) {
			t.Errorf("got %+v, want %+v", got, w)
		}
	}
	answer := strings.Join(c.Answer, "\n")
	for _, text := range []string{"consumers' cost is consumers.demand", "Under 1% of the variance: grid.feed_in_tariff", "No axis matters to traded energy"} {
		if !strings.Contains(answer, text) {
			t.Errorf("the answer lacks %q:\n%s", text, answer)
		}
	}
	if len(c.Figures) != 1 || len(c.Results) != 512*5 {
		t.Errorf("%d figures, %d points", len(c.Figures), len(c.Results))
	}
}

// rowsOf returns a small study and rows whose cost in each replicate is a function of its two axes.
func rowsOf(t *testing.T, replicates ...func(a, b float64) float64) (*study, []*sweep.Row) {
	t.Helper()
	exp, err := studytest.Load(t, "sensitivity", New, plain+`metric = "cost"
samples = 64
axes = { "grid.price" = { from = 0, to = 1 }, "consumers.demand" = { from = 0, to = 1 } }`)
	if err != nil {
		t.Fatal(err)
	}
	s := exp.Studies[0].Study.(*study)
	cost := func(v float64) model.Metrics { return model.Metrics{Names: []string{"cost"}, Values: []float64{v}} }
	rows := make([]*sweep.Row, s.design.Len())
	for i := range rows {
		row, mean := &sweep.Row{Point: s.Design().At(i), Status: sweep.Done}, 0.0
		for _, f := range replicates {
			v := f(row.Set[0].Value.Number, row.Set[1].Value.Number)
			row.Replicates, mean = append(row.Replicates, cost(v)), mean+v/float64(len(replicates))
		}
		row.Metrics, rows[i] = cost(mean), row
	}
	return s, rows
}

func first(a, _ float64) float64  { return a }
func second(_, b float64) float64 { return b }

func TestOnePointWithoutAResultIsRefused(t *testing.T) {
	for status, want := range map[sweep.Status]string{sweep.Failed: "1 of 256 points failed", sweep.Missing: "no result for 1 of 256 points"} {
		s, rows := rowsOf(t, first)
		rows[100] = &sweep.Row{Point: rows[100].Point, Status: status}
		c := s.conclude(rows)
		if len(c.Summary.(summary).Metrics) != 0 || c.Figures != nil || c.Tables != nil || !strings.Contains(c.Answer[0], want) {
			t.Errorf("%s: %+v", status, c.Summary)
		}
	}
}

func TestReplicatesVoteOnTheStrongestAxis(t *testing.T) {
	s, rows := rowsOf(t, first, first, second, first)
	top := s.conclude(rows).Summary.(summary).Metrics[0].Indices[0]
	if top.Axis != "grid.price" || *top.Risk.WinShare != 0.75 {
		t.Errorf("%s wins %v", top.Axis, *top.Risk.WinShare)
	}
}

func TestBadKeys(t *testing.T) {
	const axis = "\naxes.seed = [1, 2]"
	for keys, want := range map[string]string{
		`samples = 1` + axis:               "at least 8",
		`samples = 1000000000000` + axis:   "raise max_points",
		`metric = []` + axis:               "the list is empty",
		`metric = ["cost", "cost"]` + axis: "listed twice",
		`metric = "costs"` + axis:          "unknown metric",
		`axes.seed = 4`:                    "has one value",
		``:                                 "at least one axis",
	} {
		if _, err := studytest.Load(t, "sensitivity", New, plain+keys); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", keys, err, want)
		}
	}
}
