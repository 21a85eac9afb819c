package sizing

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"cdasweep/internal/testing/studytest"
	"cdasweep/sweep"
)

// oneHome returns the experiment whose results can be worked out by hand.
func oneHome(t *testing.T) string {
	text, err := os.ReadFile("testdata/one-home.toml")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// oneHomeNPV is that experiment's NPV for a generator above 0 kW.
func oneHomeNPV(kW float64) float64 {
	day := 0.24 * kW
	if kW >= 10 {
		day += 21.6
	}
	return 10*(365*day-60*kW) - 2000*kW - 1272
}

// outcome is a conclusion with ways to look into it.
type outcome struct {
	*sweep.Conclusion
	t *testing.T
}

func run(t *testing.T, experiment string, set ...string) outcome {
	t.Helper()
	return inspect(t, studytest.Run(t, "sizing", New, experiment, set...))
}

// inspect checks what must hold for every conclusion.
func inspect(t *testing.T, c *sweep.Conclusion) outcome {
	t.Helper()
	if _, err := json.Marshal(c.Summary); err != nil {
		t.Errorf("the summary is not JSON: %v", err)
	}
	names := slices.Sorted(slices.Values(slices.Concat(c.Axes, c.Extra)))
	if len(slices.Compact(slices.Clone(names))) != len(names) {
		t.Errorf("a column comes twice in %v", names)
	}
	for _, i := range c.Ranking {
		if !c.Results[i].Row.Eligible() {
			t.Errorf("result %d is ranked, but is %s: %s", i, c.Results[i].Row.Status, c.Results[i].Row.RuledOut())
		}
	}
	o := outcome{c, t}
	for _, f := range c.Figures {
		o.svg(f)
	}
	return o
}

func (o outcome) svg(f sweep.Figure) string {
	var out bytes.Buffer
	if err := f.Drawing.Render(&out, "svg", ""); err != nil {
		o.t.Errorf("figure %s: %v", f.Name, err)
	}
	return out.String()
}

func (o outcome) summary() summary { return o.Summary.(summary) }

func (o outcome) cell(row int, name string) sweep.Cell {
	o.t.Helper()
	at := slices.Index(slices.Concat(o.Axes, o.Extra), name)
	if at < 0 {
		o.t.Fatalf("no column %s in %v", name, o.Extra)
	}
	return slices.Concat(o.Results[row].Axes, o.Results[row].Extra)[at]
}

// number returns NaN for an empty cell.
func (o outcome) number(row int, name string) float64 {
	o.t.Helper()
	if v, ok := o.cell(row, name).Float(); ok {
		return v
	}
	return math.NaN()
}

func (o outcome) says(parts ...string) {
	o.t.Helper()
	for _, part := range parts {
		if !strings.Contains(o.text(), part) {
			o.t.Errorf("%q is missing from:\n%s", part, o.text())
		}
	}
}

func (o outcome) omits(part string) {
	o.t.Helper()
	if strings.Contains(o.text(), part) {
		o.t.Errorf("%q should not be in:\n%s", part, o.text())
	}
}

func (o outcome) text() string { return strings.Join(slices.Concat(o.Answer, o.Warnings), "\n") }

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %v, want %v ± %v", what, got, want, tolerance)
	}
}
