package scalability

import (
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"

	"cdasweep/internal/testing/studytest"
	"cdasweep/internal/testing/testenv"
	"cdasweep/model"
	"cdasweep/sweep"
)

const experiment = `
consumers.count = 20
solver.command = "no-such-highs"
[studies.scalability]
consumers = [200, 5, 20]
rounds = 2
highs_max_consumers = 5
`

func run(t *testing.T, set ...string) *sweep.Conclusion {
	t.Helper()
	c := studytest.Run(t, "scalability", New, experiment, set...)
	for _, f := range c.Figures {
		if err := f.Drawing.Render(io.Discard, "svg", ""); err != nil {
			t.Error(err)
		}
	}
	return c
}

// column returns an extra column, with 0 for an empty cell.
func column(c *sweep.Conclusion, name string) (values []float64) {
	for _, r := range c.Results {
		v, _ := r.Extra[slices.Index(c.Extra, name)].Float()
		values = append(values, v)
	}
	return values
}

func TestWithoutHiGHS(t *testing.T) {
	c := run(t)
	if bids := column(c, "bids"); len(bids) != 3 || !(bids[0] > 0 && bids[1] > 2*bids[0] && bids[2] > 5*bids[1]) {
		t.Errorf("5, 20 and 200 consumers make %v bids", bids)
	}
	if slices.Max(column(c, "native_ms")) <= 0 || slices.Max(column(c, "highs_ms")) > 0 {
		t.Errorf("native took %v ms and HiGHS %v", column(c, "native_ms"), column(c, "highs_ms"))
	}
	if answer := strings.Join(c.Answer, "\n"); !strings.HasPrefix(answer, "A round of 200 consumers") || !strings.Contains(answer, "HiGHS was not timed") {
		t.Errorf("the answer is\n%s", answer)
	}
}

func TestWithHiGHS(t *testing.T) {
	testenv.Program(t, "highs", "run `make highs` and add .tools/bin to PATH")
	c := run(t, "solver.command=highs")
	if ms := column(c, "highs_ms"); !(ms[0] > 0) || ms[1] != 0 || ms[2] != 0 {
		t.Errorf("HiGHS took %v ms, and should run at the first size only", ms)
	}
	if last := c.Answer[len(c.Answer)-1]; !strings.HasPrefix(last, "At 5 consumers HiGHS takes") {
		t.Errorf("the answer ends %q", last)
	}
}

func TestABrokenHiGHSIsAWarning(t *testing.T) {
	c := run(t, "solver.command="+testenv.Program(t, "false", "it is part of POSIX"))
	if !strings.Contains(strings.Join(c.Warnings, "\n"), "HiGHS's curve is incomplete") || len(c.Figures) != 1 {
		t.Errorf("got %d figures and the warnings %q", len(c.Figures), c.Warnings)
	}
}

func TestNobodyBids(t *testing.T) {
	for _, set := range []string{"consumers.count=0", "consumers.demand_scale=0"} {
		if c := run(t, set); !strings.HasPrefix(c.Answer[0], "No round was timed") {
			t.Errorf("with %s the answer is %q", set, c.Answer)
		}
	}
}

func TestBadSizes(t *testing.T) {
	for _, sizes := range []string{"[0]", "[2.5]", "[1e9]", "[]"} {
		_, err := studytest.Load(t, "scalability", New, experiment, "studies.scalability.consumers="+sizes)
		if err == nil || !strings.Contains(err.Error(), "studies.scalability.consumers") {
			t.Errorf("%s gave %v", sizes, err)
		}
	}
}

func TestResample(t *testing.T) {
	base := []model.Consumer{{Bus: 1, EIWeight: 10, Demand: []float64{1}}, {Bus: 2, EIWeight: 20, Demand: []float64{3}}}
	grown := resample(base, 1000, 1)
	if !reflect.DeepEqual(grown[:2], base) || !reflect.DeepEqual(grown, resample(base, 1000, 1)) {
		t.Error("a grown community must start with the given one, and repeat")
	}
	total, distinct := 0.0, map[float64]bool{}
	for _, c := range grown {
		total += c.Demand[0]
		distinct[c.Demand[0]] = true
	}
	if total < 1960 || total > 2040 || len(distinct) != 1000 {
		t.Errorf("%d different demands add up to %g, want 1000 and 2000 within 2%%", len(distinct), total)
	}
}
