package main

import (
	"cmp"
	"fmt"

	"cdasweep/internal/label"
	"cdasweep/internal/record"
	"cdasweep/internal/shell"
	"cdasweep/runner"
	"cdasweep/sweep"
)

type reportCommand struct {
	Dir string `arg:"" help:"A result folder."`
	workerFlags
	Parquet bool `help:"Also write results.parquet."`
	PDF     bool `name:"pdf" help:"Also write each figure as PDF."`
	XLSX    bool `name:"xlsx" help:"Also write results.xlsx, with the recommended plant's cash flow as live formulas."`

	Spread     bool `help:"Leave a search's next large batch to shards, and exit with 4 until no search has any more."`
	SmallBatch *int `placeholder:"DAYS" help:"With --spread, the largest batch that is simulated here. Default: 100."`
	gatheringFlag
}

func (*reportCommand) Help() string {
	return `The folder holds all that is needed, so the experiment and its data files may have moved or changed. A finished study is read from its record, with or without the journal. In any other, missing points are named and left as holes. Once none is missing, a study that chooses points as it goes, such as a placement, finishes its search here, or with --spread hands it back to the shards batch by batch.`
}

func (c *reportCommand) Run(a *app) error {
	a.carryOn = sameCommand
	opts := a.options(c.workers())
	opts.Output = sweep.Output{PDF: c.PDF, Parquet: c.Parquet, XLSX: c.XLSX}
	write := func(opts runner.Options) (*runner.Result, error) { return runner.Report(a.ctx, c.Dir, opts) }
	switch small := cmp.Or(c.SmallBatch, new(sweep.DefaultSmallBatch)); {
	case c.SmallBatch != nil && (!c.Spread || *small < 0):
		return usagef("--small-batch goes with --spread, and must be 0 or more")
	case c.Gathering > 0:
		return a.gather(c.Dir, c.Gathering, opts, write)
	case c.Spread:
		return a.spreadOverShards(c.Dir, *small, opts, write)
	}
	return a.conclude(write(opts))
}

// options has the runner print each study's answer as it is concluded.
func (a *app) options(workers int) runner.Options {
	return runner.Options{
		Workers: workers, Progress: a.stderr,
		Warn: func(warning string) { a.warn("", warning) },
		Concluded: func(s *runner.Study) {
			a.warn(s.Name+": ", s.Warnings...)
			a.tellUnfinished(s.Name, &s.Tally)
			printAnswer(a.stdout, s)
		},
	}
}

// conclude ends a command that wrote a report.
func (a *app) conclude(result *runner.Result, err error) error {
	if err != nil {
		return err
	}
	var total sweep.Tally
	var synthetic []string
	for _, s := range result.Studies {
		total.Failed, total.Missing = total.Failed+s.Tally.Failed, total.Missing+s.Tally.Missing
		synthetic = append(synthetic, s.Synthetic...)
	}
	if note := label.SyntheticNote(synthetic); note != "" {
		fmt.Fprintln(a.stdout, note)
	}
	fmt.Fprintf(a.stdout, "Report: %s\n", result.Page)
	return incomplete(&total, result.Dir)
}

// tellUnfinished names a study's failed and missing points.
func (a *app) tellUnfinished(study string, t *sweep.Tally) {
	for _, line := range record.Unfinished(t) {
		fmt.Fprintf(a.stderr, "%s: %s\n", study, line)
	}
}

func incomplete(t *sweep.Tally, dir string) error {
	var what []string
	if t.Failed > 0 {
		what = append(what, label.Count(t.Failed, "point")+" failed")
	}
	if t.Missing > 0 {
		what = append(what, label.Count(t.Missing, "point")+" missing")
	}
	if what == nil {
		return nil
	}
	return incompleteError{fmt.Errorf("%s: the rest is saved, and \"sweep run %s\" tries these again", label.List(what), shell.Quote(dir))}
}
