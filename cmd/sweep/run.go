package main

import (
	"fmt"
	"runtime"
	"time"

	"cdasweep/internal/label"
	"cdasweep/internal/shell"
	"cdasweep/runner"
	"cdasweep/sweep"
)

// runFlags are those of the commands that fill a result folder.
type runFlags struct {
	experimentFlags
	selectionFlags
	workerFlags
	FailFast bool `help:"Stop at the first failed point."`
	Parquet  bool `help:"Also write results.parquet."`
	PDF      bool `name:"pdf" help:"Also write each figure as PDF."`
	XLSX     bool `name:"xlsx" help:"Also write results.xlsx, with the recommended plant's cash flow as live formulas."`
}

type runCommand struct {
	runFlags
	Shard  sweep.Shard `placeholder:"I/N" help:"Do only the I-th of N equal shares of the work, counting from 1. Shards may share a folder; \"sweep report\" gathers them."`
	DryRun bool        `help:"Print how many points there are, how many are done and a measured estimate of the time. Writes nothing."`
	gatheringFlag
}

func (*runCommand) Help() string {
	return `Each study gets a folder with results.csv, summary.json and its figures, and report.html sums them up. After an interruption or an edit, the same command does only the work that is new.

EXPERIMENT may also be a result folder: the run then carries on from the inputs frozen in it.

    sweep run paper
    sweep run mine.toml --study sizing --set period.days=365`
}

func (c *runCommand) Run(a *app) error {
	if !c.DryRun {
		a.carryOn = sameCommand
	}
	exp, opts, err := c.open(a)
	if err != nil {
		return err
	}
	if !c.DryRun && c.Shard.Count == 0 {
		write := func(opts runner.Options) (*runner.Result, error) { return runner.Run(a.ctx, exp, opts) }
		if c.Gathering > 0 {
			return a.gather(opts.Folder(exp), c.Gathering, opts, write)
		}
		return a.conclude(write(opts))
	}
	if err := exp.CheckSolver(); err != nil {
		return err
	}
	if !c.DryRun {
		if err := runner.Prepare(exp, opts); err != nil {
			return err
		}
	}
	dir := opts.Folder(exp)
	return a.withEngine(sweep.EngineOptions{Dir: dir, Workers: opts.Workers, FailFast: c.FailFast, Progress: a.stderr}, func(engine *sweep.Engine) error {
		if c.DryRun {
			return c.estimate(a, engine, exp)
		}
		return c.runShard(a, engine, exp, dir)
	})
}

// open reads the experiment from its file, or as frozen in a result folder, and says how to run it.
func (c *runFlags) open(a *app) (*sweep.Experiment, runner.Options, error) {
	if c.Parquet {
		c.Set = append(c.Set, "output.parquet=true")
	}
	if c.PDF {
		c.Set = append(c.Set, "output.pdf=true")
	}
	if c.XLSX {
		c.Set = append(c.Set, "output.xlsx=true")
	}
	opts := a.options(c.workers())
	opts.Dir, opts.FailFast = c.Out, c.FailFast
	exp, err := c.load(a, sweep.Options{Studies: c.Study, Folder: opts.Folder})
	if err == nil && exp.Dir != "" && c.Out != "" {
		err = usagef("%s is a result folder, which runs as it was frozen: to choose another folder, run the experiment's file", c.Experiment)
	}
	return exp, opts, err
}

func (c *runCommand) runShard(a *app, engine *sweep.Engine, exp *sweep.Experiment, dir string) error {
	var total sweep.Tally
	spread := ""
	for _, def := range exp.Studies {
		survey, err := engine.RunShard(a.ctx, def, c.Shard)
		if err != nil {
			return err
		}
		fmt.Fprintf(a.stdout, "%s: shard %d/%d has %s of its %s done\n",
			def.Name, c.Shard.Index, c.Shard.Count, label.Int(survey.Days-survey.DaysLeft), label.Count(survey.Days, "day"))
		if survey.Batch != "" {
			spread = " --spread"
		}
		a.tellUnfinished(def.Name, &survey.Tally)
		total.Failed, total.Missing = total.Failed+survey.Failed, total.Missing+survey.Missing
	}
	fmt.Fprintf(a.stdout, "When all %d shards have ended: sweep report %s%s\n", c.Shard.Count, shell.Quote(dir), spread)
	return incomplete(&total, dir)
}

func (c *runCommand) estimate(a *app, engine *sweep.Engine, exp *sweep.Experiment) error {
	var total time.Duration
	for _, def := range exp.Studies {
		survey, err := engine.Survey(a.ctx, def, 1)
		if err != nil {
			return err
		}
		points := def.Study.Design().Len
		fmt.Fprintf(a.stdout, "%s: %s, %s done; %s of %s to simulate", def.Name,
			label.Count(points, "point"), label.Int(survey.Done), label.Int(survey.DaysLeft), label.Count(survey.Days, "day"))
		days := survey.DaysLeft
		if search, ok := def.Study.(sweep.Searcher); ok && survey.SearchDays > 0 {
			finished := false
			if days == 0 {
				if finished, err = engine.Finished(a.ctx, def); err != nil {
					return err
				}
			}
			if !finished {
				days += survey.SearchDays
				fmt.Fprintf(a.stdout, ", and about %s that the search chooses", label.Count(search.FurtherPoints(), "point"))
			}
		}
		if days > 0 {
			each, err := engine.TimeDay(a.ctx, def)
			if err != nil {
				return err
			}
			total += each * time.Duration(days)
			fmt.Fprintf(a.stdout, "; a day measured at %s", label.Duration(each))
		}
		fmt.Fprintln(a.stdout)
	}
	workers, scope := min(c.workers(), runtime.NumCPU()), ""
	if c.Shard.Count > 0 {
		total, scope = total/time.Duration(c.Shard.Count), fmt.Sprintf(" for each of %d shards", c.Shard.Count)
	}
	fmt.Fprintf(a.stdout, "Estimated time to simulate: %s on %s%s\n", label.Duration(total/time.Duration(workers)), label.Count(workers, "worker"), scope)
	return nil
}
