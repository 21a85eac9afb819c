package placement

import (
	"cdasweep/internal/risk"
	"cdasweep/internal/search"
	"cdasweep/internal/siting"
	"cdasweep/sweep"
)

// summary is the study's part of summary.json.
type summary struct {
	Objective  string `json:"objective"`
	Method     string `json:"method"`
	Period     string `json:"period"`
	Placements int    `json:"placements"`
	Feasible   int    `json:"feasible"`

	Base      *siting.Base `json:"base_case,omitempty"`
	WholeYear bool         `json:"whole_year"` // the best keeps the limits on every hour of a year

	Start   *site `json:"start"`
	Best    *site `json:"best"`              // null if none is feasible
	Closest *site `json:"closest,omitempty"` // to feasible, if none is

	LossesSavedKWh   *float64 `json:"losses_saved_kwh"`
	LossesSavedShare *float64 `json:"losses_saved_share"`

	Tied         []*site       `json:"tied"` // null if the finalists were not run again
	TieTolerance *float64      `json:"tie_tolerance"`
	Ends         []*site       `json:"descent_ends,omitempty"`
	Risk         *risk.Summary `json:"risk,omitempty"`
	Uncertainty  *risk.Report  `json:"uncertainty,omitempty"`
}

// site is one placement in the summary.
type site struct {
	ID        string            `json:"id"`
	Buses     map[string]string `json:"buses"`
	Value     *float64          `json:"value"` // of the objective
	LossesKWh *float64          `json:"losses_kwh"`
	TradedKWh *float64          `json:"traded_kwh"`
	Feasible  bool              `json:"feasible"`
	RuledOut  string            `json:"ruled_out,omitempty"`
	Breach    string            `json:"breach,omitempty"` // which limit, where and when

	FeederLossesKWh *float64 `json:"feeder_losses_kwh,omitempty"`
	MinVoltagePU    *float64 `json:"min_voltage_pu,omitempty"`
	MaxVoltagePU    *float64 `json:"max_voltage_pu,omitempty"`
	MaxLineLoading  *float64 `json:"max_line_loading,omitempty"`
	PeakReverseKW   *float64 `json:"peak_reverse_kw,omitempty"`

	MaxTransformerLoading *float64 `json:"max_transformer_loading,omitempty"`
}

func (s *findings) summary(spreads []risk.Spread, assessment *risk.Assessment) summary {
	start := s.lookUp(s.start)
	out := summary{
		Objective: s.objective.Metric, Method: s.Method, Period: s.words.Period(),
		Placements: len(s.trials), Feasible: len(s.ranked), Start: s.site(start), Uncertainty: assessment.Report(), Base: siting.Summarise(s.base),
		WholeYear: s.leader.Verdict == search.Feasible && s.scenario.Spec().Feeder.Limited() && (s.searchesYear() || s.leader.year != nil),
	}
	for _, p := range s.paths {
		out.Ends = append(out.Ends, s.site(p.at()))
	}
	switch s.leader.Verdict {
	case search.Feasible:
		saved := start.row.Get(derLosses) - s.leader.row.Get(derLosses)
		out.Best, out.LossesSavedKWh, out.LossesSavedShare = s.site(s.leader), sweep.Optional(saved), sweep.Optional(saved/start.row.Get(derLosses))
	case search.BreaksLimits, search.Unsolved:
		out.Closest = s.site(s.leader)
	}
	if s.settled() {
		out.Tied, out.TieTolerance = []*site{}, sweep.Optional(s.noise())
		for _, f := range s.rivals() {
			out.Tied = append(out.Tied, s.site(f.trial))
		}
	}
	if spreads != nil {
		out.Risk = spreads[0].Summary()
	}
	return out
}

func (s *findings) site(t *trial) *site {
	buses := map[string]string{}
	for j, p := range s.providers {
		buses[p.Name] = s.busName(t.placement, j)
	}
	get := func(metric string) *float64 { return sweep.Optional(t.row.Get(metric)) }
	return &site{
		ID: t.row.ID, Buses: buses, Value: get(s.objective.Metric), LossesKWh: get(derLosses), TradedKWh: get(traded),
		Feasible: t.Verdict == search.Feasible, RuledOut: t.Verdict.String(), Breach: t.judged().RuledOut(),
		FeederLossesKWh: get(feederLosses), MinVoltagePU: get(minVoltage), MaxVoltagePU: get(maxVoltage),
		MaxLineLoading: get("max_line_loading"), PeakReverseKW: get("peak_reverse_kw"), MaxTransformerLoading: get("max_transformer_loading"),
	}
}
