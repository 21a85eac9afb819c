package optimise

import (
	"slices"
	"strconv"

	"cdasweep/internal/objective"
	"cdasweep/internal/risk"
	"cdasweep/internal/search"
	"cdasweep/sweep"
)

// addResults lists every point in the order tried.
func (f *findings) addResults(c *sweep.Conclusion) {
	c.Axes, c.Extra = f.keys(), []string{"rank", "stage", "feasible", "ruled_out"}
	c.Ranking = []int{}
	if !f.Unfinished {
		for _, t := range f.ranked {
			c.Ranking = append(c.Ranking, slices.Index(f.tried, t))
		}
	}
	for i, t := range f.tried {
		r := sweep.Result{Row: t.row, Axes: f.cells(t.Point), Extra: make([]sweep.Cell, len(c.Extra))}
		if rank := slices.Index(c.Ranking, i); rank >= 0 {
			r.Extra[0] = sweep.Number(float64(rank + 1))
		}
		r.Extra[1] = sweep.Text("whole period")
		if t.screened {
			r.Extra[1] = sweep.Text("screening")
		}
		if t.row.OK() {
			r.Extra[2], r.Extra[3] = sweep.Text(strconv.FormatBool(t.Verdict == search.Feasible)), sweep.Text(f.why(t))
		}
		c.Results = append(c.Results, r)
	}
}

func (f *findings) cells(p search.Point) []sweep.Cell {
	cells := make([]sweep.Cell, len(p))
	for i, s := range f.settings(p) {
		cells[i] = sweep.CellOf(s)
	}
	return cells
}

func (f *findings) monthly() *sweep.Monthly {
	if !f.recommends() {
		return &sweep.Monthly{}
	}
	return &sweep.Monthly{Row: f.ranked[0].row, Label: f.describe(f.Best.Point), Metrics: []string{objective.Monthly(f.aim.Metric)}}
}

// summary is the study's part of summary.json.
type summary struct {
	Objective string `json:"objective"`
	Goal      string `json:"goal"`
	Period    string `json:"period"`

	Best         *point `json:"best"`              // null if no point is feasible, or the search is unfinished
	Closest      *point `json:"closest,omitempty"` // to feasible, if none is
	BuildNothing bool   `json:"build_nothing"`

	OnBound []bound  `json:"on_bound"`
	Binding []string `json:"binding_limits"`
	Near    []region `json:"within_1_percent"`

	ScreenDays      int  `json:"screen_days"`
	Screened        int  `json:"screened_points"`
	WholePeriod     int  `json:"whole_period_points"`
	ReachedItsLimit bool `json:"reached_max_evaluations"`

	Uncertainty *risk.Report `json:"uncertainty,omitempty"`
}

type point struct {
	ID       string         `json:"id"`
	Axes     map[string]any `json:"axes"` // numbers and strings
	Value    *float64       `json:"value"`
	RuledOut string         `json:"ruled_out,omitempty"`
	Risk     *risk.Summary  `json:"risk,omitempty"`
}

// region is an axis's values among the nearly best points: a range, or names.
type region struct {
	Axis  string   `json:"axis"`
	From  *float64 `json:"from,omitempty"`
	To    *float64 `json:"to,omitempty"`
	Names []string `json:"values,omitempty"`
}

func (f *findings) summary(assessment *risk.Assessment) summary {
	s := summary{
		Objective: f.aim.Metric, Goal: f.aim.Goal(), Period: f.words.Period(), BuildNothing: f.buildNothing(),
		OnBound: []bound{}, Binding: []string{}, Near: []region{}, Uncertainty: assessment.Report(),
		ScreenDays: f.screenDays, Screened: len(f.Screened), WholePeriod: len(f.whole), ReachedItsLimit: f.Exhausted,
	}
	if f.Centre == nil {
		if !f.Unfinished && f.Best.Verdict < search.NoResult {
			s.Closest = f.point(f.closest())
		}
		return s
	}
	s.Best, s.OnBound = f.point(f.ranked[0]), f.bounds()
	if s.Uncertainty != nil {
		s.Best.Risk = s.Uncertainty.Finalists[0].Summary
	}
	for _, l := range f.binding() {
		s.Binding = append(s.Binding, l.Key)
	}
	for i, a := range f.axes {
		if a.Kind == search.Unordered {
			s.Near = append(s.Near, region{Axis: a.key, Names: f.nearNames(i)})
			continue
		}
		low, high := f.Extent(f.optimiser.Space, i)
		s.Near = append(s.Near, region{Axis: a.key, From: new(a.number(low)), To: new(a.number(high))})
	}
	return s
}

func (f *findings) point(t *trial) *point {
	return &point{ID: t.row.ID, Axes: objective.AxisValues(f.keys(), f.cells(t.Point)), Value: sweep.Optional(f.aim.Of(t.row)), RuledOut: f.why(t)}
}
