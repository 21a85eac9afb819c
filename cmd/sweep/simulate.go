package main

import (
	"fmt"
	"io"

	"cdasweep/internal/folder"
	"cdasweep/internal/label"
	"cdasweep/model"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

type simulateCommand struct {
	experimentFlags
	rowFlags
	workerFlags
}

// rowFlags say how to show simulated rows.
type rowFlags struct {
	JSON   bool   `name:"json" help:"Print the metrics as JSON, by market."`
	Hourly string `placeholder:"FILE" help:"Also write the hourly accounts to this CSV file."`
}

func (*simulateCommand) Help() string {
	return `The markets are cda (the combinatorial double auction), fit (no local trade, a feed-in tariff) and kda (the k-double auction). Studies and further replicates are not run, and nothing is stored.

    sweep simulate paper --set providers.solar.generator_kw=120`
}

func (c *simulateCommand) Run(a *app) error {
	exp, err := c.load(a, sweep.Options{BaseOnly: true})
	if err != nil {
		return err
	}
	if err := exp.CheckSolver(); err != nil {
		return err
	}
	var points []sweep.Point
	for _, market := range []model.Market{model.CDA, model.FIT, model.KDA} {
		points = append(points, sweep.Point{Set: []scenario.Setting{scenario.Number("replicates", 1)}, Market: market, Hourly: c.Hourly != ""})
	}
	rows, err := a.simulate(exp, exp.Base, c.workers(), points...)
	if err != nil {
		return err
	}
	if note := label.SyntheticNote(exp.Synthetic()); note != "" {
		fmt.Fprintln(a.stderr, note)
	}
	return c.show(a, rows, label.For(exp.Base.Spec()))
}

// simulate evaluates points of a scenario afresh. Any failure is an error.
func (a *app) simulate(exp *sweep.Experiment, s *scenario.Scenario, workers int, points ...sweep.Point) (rows []*sweep.Row, err error) {
	err = a.withEngine(sweep.EngineOptions{Workers: workers}, func(engine *sweep.Engine) error {
		rows, err = engine.Evaluate(a.ctx, exp, s, sweep.Points(points...))
		return err
	})
	for _, row := range rows {
		if !row.OK() {
			return nil, fmt.Errorf("the simulation failed: %s", row.Cause)
		}
	}
	a.warn("", sweep.WarnOfGaps(rows)...)
	if len(rows) > 0 && rows[0].Breach != nil {
		a.warn("", "in the feeder's worst hour, "+rows[0].WorstHour())
	}
	return rows, err
}

func (f *rowFlags) show(a *app, rows []*sweep.Row, words label.Words) error {
	if f.Hourly != "" {
		if err := folder.WriteFile(f.Hourly, func(w io.Writer) error { return writeHourly(w, rows) }); err != nil {
			return err
		}
	}
	if f.JSON {
		return printJSON(a.stdout, rows)
	}
	return printMetrics(a.stdout, rows, words)
}
