// Package grid is the study that varies any keys of the scenario, in one of the
// designs of [sweep.Grid], and says where a metric is best and what moves it.
package grid

import (
	"context"
	"math"
	"slices"
	"strings"

	"cdasweep/internal/label"
	"cdasweep/internal/objective"
	"cdasweep/internal/risk"
	"cdasweep/internal/spec"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

type options struct {
	sweep.GridOptions
	Metric string   `toml:"metric"`
	Goal   string   `toml:"goal" oneof:"max|min"`
	Plot   []string `toml:"plot"`
	risk.Options
}

type study struct {
	scenario *scenario.Scenario
	grid     *sweep.Grid
	words    label.Words
	aim      objective.Objective // ranks the points
	plotted  []string
	risk     *risk.Plan
}

// New is the [sweep.Kind] of grid studies.
func New(_ context.Context, def *sweep.Definition) sweep.Study {
	o := options{Metric: "social_welfare"}
	def.Decode(&o)
	plan := risk.NewPlan(def, o.Options)
	aim := objective.New(def, "metric", o.Metric, o.Goal)
	for _, metric := range o.Plot {
		def.Metric("plot", metric)
	}
	g := sweep.NewGrid(def, o.GridOptions)
	if g == nil {
		return nil
	}
	plan.Exclude(def, g.Names()...)
	s := &study{risk: plan, scenario: def.Scenario, grid: g, words: label.For(def.Scenario.Spec()), aim: aim, plotted: []string{o.Metric}}
	if !def.Has("plot") {
		o.Plot = variedRevenues(def.Scenario.Spec().Providers, g.Names())
	}
	for _, metric := range o.Plot {
		if !slices.Contains(s.plotted, metric) {
			s.plotted = append(s.plotted, metric)
		}
	}
	return plan.Wrap(s, risk.Finalists)
}

// variedRevenues lists the revenue of each provider that has a key among the axes.
func variedRevenues(providers spec.Providers, keys []string) []string {
	var metrics []string
	for _, p := range providers {
		if slices.ContainsFunc(keys, func(key string) bool { return strings.HasPrefix(key, p.Key("")) }) {
			metrics = append(metrics, p.Name+".revenue")
		}
	}
	return metrics
}

func (s *study) Design() sweep.Design { return s.grid.Design }

// outcome is the study with its results.
type outcome struct {
	*study
	results  []sweep.Result
	ranking  []int         // the results that may win, best first
	ruledOut string        // why others may not
	spreads  []risk.Spread // by result; nil without replicates
	cuts     []cut         // nil for a sample
}

func (s *study) Conclude(ctx context.Context, ev *sweep.Evaluator) (*sweep.Conclusion, error) {
	rows, err := ev.Evaluate(ctx, s.Design())
	if err != nil {
		return nil, err
	}
	o := &outcome{study: s, results: make([]sweep.Result, len(rows))}
	for i, row := range rows {
		o.results[i] = sweep.Result{Row: row, Axes: s.grid.Cells(row.Point)}
	}
	o.ranking, o.ruledOut = s.aim.Rank(rows), objective.RuledOut(rows, "point")
	o.cuts = cutsThrough(s.grid, s.words, o.anchor())
	c := &sweep.Conclusion{Axes: s.grid.Names(), Results: o.results, Ranking: o.ranking}
	if slices.ContainsFunc(rows, func(r *sweep.Row) bool { return r.Replicates != nil }) {
		o.assessRisk()
		c.Extra = risk.Columns(s.aim.Metric)
	}
	effects := o.effects()
	assessment, err := s.risk.Assess(ctx, ev, s.aim, o.finalists())
	if err != nil {
		return nil, err
	}
	c.Answer, c.Summary, c.Figures = o.answer(effects), o.summary(effects, assessment), o.figures()
	assessment.AddTo(c)
	if len(o.ranking) > 0 {
		c.Monthly = &sweep.Monthly{Row: rows[o.anchor()], Label: o.pointWords(o.anchor()), Metrics: []string{objective.Monthly(s.aim.Metric)}}
	}
	return c, nil
}

// value returns a result's metric, or NaN if the result may not win.
func (o *outcome) value(result int, metric string) float64 {
	if row := o.results[result].Row; row.Eligible() {
		return row.Get(metric)
	}
	return math.NaN()
}

// isRuledOut tells whether a result is finished but the feeder cannot carry it.
func (o *outcome) isRuledOut(result int) bool { return o.results[result].Row.RuledOut() != "" }

func (o *outcome) anyRuledOut() bool {
	return slices.ContainsFunc(o.results, func(r sweep.Result) bool { return r.Row.RuledOut() != "" })
}

// anchor is the best point or, if none may win, the first.
func (o *outcome) anchor() int {
	if len(o.ranking) == 0 {
		return 0
	}
	return o.ranking[0]
}

// finalists returns the best few points, once every point has been simulated.
func (o *outcome) finalists() (finalists []risk.Finalist) {
	if slices.ContainsFunc(o.results, func(r sweep.Result) bool { return r.Row.Status == sweep.Missing }) {
		return nil
	}
	for _, point := range o.ranking[:min(len(o.ranking), risk.Finalists)] {
		finalists = append(finalists, risk.Finalist{Name: o.pointWords(point), Rows: []*sweep.Row{o.results[point].Row}})
	}
	return finalists
}

func (o *outcome) assessRisk() {
	samples := make([][]float64, len(o.results))
	for i, r := range o.results {
		samples[i] = objective.Samples(r.Row, o.aim.Metric)
	}
	o.spreads = risk.Of(samples, o.aim.Less)
	for i, spread := range o.spreads {
		o.results[i].Extra = spread.Cells()
	}
}
