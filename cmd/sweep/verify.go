package main

import (
	"errors"
	"fmt"
	"time"

	"cdasweep/internal/crosscheck"
	"cdasweep/internal/folder"
	"cdasweep/internal/label"
	"cdasweep/model"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

type verifyCommand struct {
	baseDayFlags
	JSON bool `name:"json" help:"Print the comparison as JSON."`
	workerFlags
}

// baseDayFlags choose days of an experiment's base scenario.
type baseDayFlags struct {
	experimentFlags
	Days *int `placeholder:"N" help:"Only N days, spread over the period. Default: all that are simulated."`
}

// resolve returns the experiment, its base scenario's input and the chosen days' indices.
func (f *baseDayFlags) resolve(a *app) (*sweep.Experiment, *scenario.Input, []int, error) {
	if f.Days != nil && *f.Days < 1 {
		return nil, nil, nil, usagef("--days must be at least 1")
	}
	exp, err := f.load(a, sweep.Options{BaseOnly: true})
	if err != nil {
		return nil, nil, nil, err
	}
	in, err := exp.Base.Resolve(a.ctx, 0)
	if err != nil {
		return nil, nil, nil, err
	}
	if note := label.SyntheticNote(exp.Synthetic()); note != "" {
		fmt.Fprintln(a.stderr, note)
	}
	count := in.Len()
	if f.Days != nil {
		count = *f.Days
	}
	return exp, in, crosscheck.Spread(count, in.Len()), nil
}

func (*verifyCommand) Help() string {
	return `Every plan and round of the base scenario is solved natively and by HiGHS. The command fails if a plan's optima differ, or if one solver's allocation is worth more than the other proved possible.

HiGHS must be on PATH or named by solver.command. It gets solver.time_limit_s for each round, or 10 s if that is 0.

    sweep verify paper --set solver.gap=0.001`
}

func (c *verifyCommand) Run(a *app) error {
	exp, in, chosen, err := c.resolve(a)
	if err != nil {
		return err
	}
	settings := exp.Base.Spec().Solver
	solver := crosscheck.HiGHS(settings)
	if err := solver.Find(); err != nil {
		return usageError{err}
	}
	startUp, err := crosscheck.StartUp(a.ctx, solver)
	if err != nil {
		return err
	}

	days := make([]*crosscheck.Day, len(chosen))
	for at, i := range chosen {
		date := in.Start(i).Format(time.DateOnly)
		days[at], err = crosscheck.Compare(a.ctx, in.Day(i, model.CDA), settings, crosscheck.Judge{Schedule: solver.Schedule, Clear: solver.Clear}, c.workers())
		if err != nil {
			return fmt.Errorf("%s, %w", date, err)
		}
		days[at].Date = date
		fmt.Fprintf(a.stderr, "verify: %s compared (%d of %d)\n", date, at+1, len(chosen))
	}

	result := crosscheck.NewReport(days, startUp)
	if c.JSON {
		return errors.Join(folder.EncodeJSON(a.stdout, result), result.Err())
	}
	return errors.Join(result.Print(a.stdout), result.Err())
}
