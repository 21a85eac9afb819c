package grid

import (
	"cdasweep/internal/objective"
	"cdasweep/internal/risk"
	"cdasweep/sweep"
)

type summary struct {
	Design   sweep.Layout  `json:"design"`
	Metric   string        `json:"metric"`
	Goal     string        `json:"goal"`
	Best     *pointSummary `json:"best"`
	Worst    *pointSummary `json:"worst"`
	Base     *pointSummary `json:"base,omitempty"`
	Effects  []effect      `json:"effects"`
	RuledOut string        `json:"ruled_out,omitempty"`

	Uncertainty *risk.Report `json:"uncertainty,omitempty"`
}

type pointSummary struct {
	ID     string         `json:"id"`
	Axes   map[string]any `json:"axes"` // numbers and strings
	Value  *float64       `json:"value"`
	Period string         `json:"period"`
	Risk   *risk.Summary  `json:"risk,omitempty"`
}

func (o *outcome) summary(effects []effect, assessment *risk.Assessment) summary {
	s := summary{Design: o.grid.Layout, Metric: o.aim.Metric, Goal: o.aim.Goal(), RuledOut: o.ruledOut, Effects: effects, Uncertainty: assessment.Report()}
	if len(o.ranking) > 0 {
		s.Best, s.Worst = o.pointSummary(o.anchor()), o.pointSummary(o.worst())
	}
	if o.grid.Layout == sweep.OneAtATime {
		s.Base = o.pointSummary(0)
	}
	return s
}

func (o *outcome) pointSummary(point int) *pointSummary {
	r := o.results[point]
	s := &pointSummary{ID: r.Row.ID, Axes: objective.AxisValues(o.grid.Names(), r.Axes), Value: sweep.Optional(r.Row.Get(o.aim.Metric)), Period: o.wordsAt(point).Period()}
	if o.spreads != nil {
		s.Risk = o.spreads[point].Summary()
	}
	return s
}
