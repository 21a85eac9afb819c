package main

import (
	"fmt"
	"slices"

	"cdasweep/internal/folder"
	"cdasweep/internal/label"
	"cdasweep/internal/record"
	"cdasweep/runner"
	"cdasweep/sweep"
)

type replayCommand struct {
	Dir string `arg:"" help:"A result folder."`
	ID  string `arg:"" help:"The row's id, from the id column of a results.csv."`
	rowFlags
	workerFlags
}

func (*replayCommand) Help() string {
	return `The point is simulated afresh from the inputs frozen in the folder, which is left as it is.

    sweep replay results/paper p3f2a91c04be7d5 --hourly hours.csv`
}

func (c *replayCommand) Run(a *app) error {
	exp, err := sweep.Open(a.ctx, c.Dir, sweep.Options{Kinds: runner.Kinds()})
	if err != nil {
		return err
	}
	def, point, err := c.find(a, exp)
	if err != nil {
		return err
	}
	if err := exp.CheckRevision(); err != nil {
		a.warn("", "the folder is from another revision of the model, so the numbers may differ from the stored ones")
	}
	fmt.Fprintf(a.stderr, "%s of study %s: %s\n", c.ID, def.Name, point)
	point.Hourly = c.Hourly != ""
	rows, err := a.simulate(exp, def.Scenario, c.workers(), point)
	if err != nil {
		return err
	}
	return c.show(a, rows, label.For(def.Scenario.With(point.Set...).Spec()))
}

// find looks for the row in the studies' records, and then among the points that the studies ask for now.
func (c *replayCommand) find(a *app, exp *sweep.Experiment) (def *sweep.Definition, point sweep.Point, err error) {
	out, m, err := folder.Locate(c.Dir)
	if err != nil {
		return nil, point, err
	}
	for _, def := range exp.Studies {
		stored, _, err := record.Read(out, m, def.Name)
		if err != nil {
			return nil, point, err
		}
		if found, _ := stored.Find(c.ID); found != nil { // past a damaged record, the journal may still know the row
			return def, *found, nil
		}
	}
	err = a.withEngine(sweep.EngineOptions{Dir: exp.Dir}, func(engine *sweep.Engine) error {
		for _, def = range exp.Studies {
			rows, err := engine.Rows(a.ctx, def)
			if err != nil {
				return err
			}
			if at := slices.IndexFunc(rows, func(r *sweep.Row) bool { return r.ID == c.ID }); at >= 0 {
				point = rows[at].Point
				return nil
			}
		}
		return usagef("%s has no row %q: take an id from the id column of a study's results.csv", c.Dir, c.ID)
	})
	return def, point, err
}
