package placement

import (
	"math"
	"slices"
	"strconv"

	"cdasweep/internal/objective"
	"cdasweep/internal/risk"
	"cdasweep/internal/search"
	"cdasweep/internal/siting"
	"cdasweep/sweep"
)

// listedBest is the least number of placements in the table of the best.
const listedBest = 10

func (s *findings) conclusion(assessment *risk.Assessment) *sweep.Conclusion {
	spreads := s.spreads()
	c := &sweep.Conclusion{
		Answer: siting.Lead(s.base, s.scenario.Spec().Feeder.Limited(), s.answer(spreads)), Files: s.plants(),
		Warnings: s.warnings(), Summary: s.summary(spreads, assessment),
		Axes: s.busColumns(), OwnAxes: true, Figures: s.figures(),
	}
	s.addResults(c, spreads)
	if len(s.ranked) > 0 {
		c.Tables = append(c.Tables, s.bestTable())
		c.Monthly = &sweep.Monthly{Row: s.leader.row, Label: s.describe(s.leader.placement), Metrics: []string{objective.Monthly(s.objective.Metric)}}
	}
	c.Tables = append(c.Tables, s.voltageTables()...)
	c.Tables = append(c.Tables, siting.Loading(s.day.Elements(),
		siting.Case{Name: "base", Row: s.base}, siting.Case{Name: "start", Row: s.detail[0]}, siting.Case{Name: s.leaderRole(), Row: s.detail[1]})...)
	if s.paths != nil {
		c.Tables = append(c.Tables, s.traceTable())
	}
	assessment.AddTo(c)
	return c
}

// spreads returns how the ranked trials fare over the replicates, or nil if there is only one.
func (s *findings) spreads() []risk.Spread {
	if s.scenario.Spec().Replicates == 1 || len(s.ranked) == 0 {
		return nil
	}
	samples := make([][]float64, len(s.ranked))
	for i, t := range s.ranked {
		samples[i] = t.row.Samples(s.objective.Metric)
	}
	return risk.Of(samples, s.objective.Less)
}

// addResults lists the trials in the order of their buses, whatever the order of the search.
func (s *findings) addResults(c *sweep.Conclusion, spreads []risk.Spread) {
	c.Extra = []string{"rank", "feasible", "ruled_out"}
	if spreads != nil {
		c.Extra = append(c.Extra, risk.Columns(s.objective.Metric)...)
	}
	if s.withBase {
		c.Extra = append(c.Extra, "breach")
	}
	ranks := make(map[*trial]int, len(s.ranked))
	for i, t := range s.ranked {
		ranks[t] = i
	}
	c.Ranking = make([]int, len(s.ranked))
	byBuses := func(a, b *trial) int { return slices.Compare(a.placement, b.placement) }
	for i, t := range slices.SortedFunc(slices.Values(s.trials), byBuses) {
		extra := make([]sweep.Cell, len(c.Extra))
		if t.row.OK() {
			extra[1], extra[2] = yesOrNo(t.Verdict == search.Feasible), sweep.Text(t.Verdict.String())
		}
		if s.withBase {
			extra[len(extra)-1] = sweep.Text(t.judged().RuledOut())
		}
		if rank, ok := ranks[t]; ok {
			extra[0], c.Ranking[rank] = sweep.Number(float64(rank+1)), i
			if spreads != nil {
				copy(extra[3:], spreads[rank].Cells())
			}
		}
		c.Results = append(c.Results, sweep.Result{Row: t.row, Axes: s.busCells(t.placement), Extra: extra})
	}
}

func (s *findings) bestTable() sweep.Table {
	metrics := s.shownMetrics()
	table := sweep.Table{
		Name: "best", Caption: "The best placements for the " + s.objective.String() + ", " + s.words.Period(),
		Columns: slices.Concat([]string{"rank"}, s.busColumns(), metrics, []string{"objective_at_higher_effort", "tied_with_best", "id"}),
	}
	for i, t := range s.ranked[:min(max(s.Finalists, listedBest), len(s.ranked))] {
		var again, tied sweep.Cell
		if i < len(s.finalists) && s.finalists[i].again.OK() && s.finalists[0].again.OK() {
			again, tied = sweep.Number(s.objective.Of(s.finalists[i].again)), yesOrNo(s.finalists[i].tied)
		}
		table.Rows = append(table.Rows, slices.Concat(
			[]sweep.Cell{sweep.Number(float64(i + 1))}, s.busCells(t.placement), metricCells(t.row, metrics),
			[]sweep.Cell{again, tied, sweep.Text(t.row.ID)},
		))
	}
	return table
}

func (s *findings) traceTable() sweep.Table {
	metrics := s.shownMetrics()
	table := sweep.Table{
		Name: "trace", Caption: "Where each descent stood after each turn",
		Columns: slices.Concat([]string{"start", "step", "pass", "move"}, s.busColumns(), metrics, []string{"ruled_out"}),
	}
	for i, p := range s.paths {
		for n, step := range p {
			table.Rows = append(table.Rows, slices.Concat(
				[]sweep.Cell{sweep.Number(float64(i + 1)), sweep.Number(float64(n)), sweep.Number(float64(step.pass)), sweep.Text(step.move)},
				s.busCells(step.placement), metricCells(step.row, metrics), []sweep.Cell{sweep.Text(step.Verdict.String())},
			))
		}
	}
	return table
}

// shownMetrics lists the objective and the metrics to read beside it.
func (s *findings) shownMetrics() []string {
	beside := []string{derLosses, traded}
	if s.scenario.Spec().Feeder.PowerFlow {
		beside = append(beside, feederLosses, minVoltage, maxVoltage, "peak_reverse_kw")
	}
	for _, loading := range []string{"max_line_loading", "max_transformer_loading"} {
		if !math.IsNaN(s.leader.row.Get(loading)) {
			beside = append(beside, loading)
		}
	}
	return append([]string{s.objective.Metric}, slices.DeleteFunc(beside, func(m string) bool { return m == s.objective.Metric })...)
}

func (s *space) busColumns() []string {
	names := s.providers.Names()
	for j := range names {
		names[j] += ".bus"
	}
	return names
}

func (s *space) busCells(p placement) []sweep.Cell {
	cells := make([]sweep.Cell, len(p))
	for j := range p {
		cells[j] = sweep.Text(s.busName(p, j))
	}
	return cells
}

func metricCells(row *sweep.Row, metrics []string) []sweep.Cell {
	cells := make([]sweep.Cell, len(metrics))
	for i, metric := range metrics {
		cells[i] = sweep.Number(row.Get(metric))
	}
	return cells
}

func yesOrNo(b bool) sweep.Cell { return sweep.Text(strconv.FormatBool(b)) }
