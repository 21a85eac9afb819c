package main

import (
	"context"
	"fmt"
	"os"
	"runtime/debug"
	"slices"

	"cdasweep/internal/folder"
	"cdasweep/internal/label"
	"cdasweep/internal/report"
	"cdasweep/internal/shell"
	"cdasweep/runner"
	"cdasweep/sweep"
)

type reportCommand struct {
	Dir string `arg:"" help:"A result folder."`
	workerFlags
	Parquet bool `help:"Also write results.parquet."`
	PDF     bool `name:"pdf" help:"Also write each figure as PDF."`
}

func (*reportCommand) Help() string {
	return `The folder holds all that is needed, so the experiment and its data files may have moved or changed. Missing points are named and left as holes. Once none is missing, a study that chooses points as it goes, such as a placement, finishes its search here.`
}

func (c *reportCommand) Run(a *app) error {
	a.saving = true
	exp, err := sweep.Open(a.ctx, c.Dir, sweep.Options{Kinds: runner.Kinds()})
	if err != nil {
		return err
	}
	a.warn("", exp.Warnings...)
	exp.Output.Parquet, exp.Output.PDF = exp.Output.Parquet || c.Parquet, exp.Output.PDF || c.PDF
	opts := sweep.EngineOptions{Dir: exp.Dir, Workers: c.workers(), Progress: a.stderr}
	return a.withEngine(opts, func(engine *sweep.Engine) error {
		return a.publish(engine, engine.Gather, exp, exp.Dir, opts.Workers)
	})
}

// publish concludes the experiment's studies, prints their answers and writes their outputs and the page.
func (a *app) publish(engine *sweep.Engine, conclude func(context.Context, *sweep.Definition) (*sweep.Conclusion, error), exp *sweep.Experiment, dir string, workers int) error {
	fitCollector(exp)
	out := &report.Writer{Folder: folder.Folder(dir), Experiment: exp, Workers: workers}
	var total sweep.Tally
	var synthetic []string
	for _, def := range exp.Studies {
		c, err := conclude(a.ctx, def)
		if err != nil {
			return err
		}
		if err := out.Study(a.ctx, def, c); err != nil {
			return err
		}
		a.warn(def.Name+": ", c.Warnings...)
		a.tellUnfinished(def, &c.Tally, &total)
		report.PrintAnswer(a.stdout, def, c)
		synthetic = append(synthetic, c.Synthetic...)
	}
	if err := a.addOtherStudies(engine, out); err != nil {
		return err
	}
	if err := out.Page(); err != nil {
		return err
	}
	if note := report.SyntheticNote(synthetic); note != "" {
		fmt.Fprintln(a.stdout, note)
	}
	fmt.Fprintf(a.stdout, "Report: %s\n", out.Folder.Path(folder.PageFile))
	return incomplete(&total, dir)
}

// fitCollector makes the garbage collector keener for a large design, whose
// rows are most of the heap, unless the user has set GOGC.
func fitCollector(exp *sweep.Experiment) {
	const large = 50_000
	if os.Getenv("GOGC") == "" && slices.ContainsFunc(exp.Studies, func(def *sweep.Definition) bool { return def.Study.Design().Len >= large }) {
		debug.SetGCPercent(50)
	}
}

// addOtherStudies keeps in the page the studies that the folder holds and this run did not select.
func (a *app) addOtherStudies(engine *sweep.Engine, out *report.Writer) error {
	m, err := folder.ReadManifest(out.Folder.Path(folder.ManifestFile))
	if m == nil {
		return err
	}
	others := slices.DeleteFunc(m.Studies, func(name string) bool {
		return slices.ContainsFunc(out.Experiment.Studies, func(def *sweep.Definition) bool { return def.Name == name })
	})
	if len(others) == 0 {
		return nil
	}
	exp, err := sweep.Open(a.ctx, string(out.Folder), sweep.Options{Kinds: runner.Kinds(), Studies: others})
	if err != nil {
		return err
	}
	for _, def := range exp.Studies {
		c, err := engine.Recall(a.ctx, def)
		if err != nil {
			return err
		}
		if err := out.Study(a.ctx, def, c); err != nil {
			return err
		}
	}
	return nil
}

// tellUnfinished names a study's failed and missing points, and adds them to the total.
func (a *app) tellUnfinished(def *sweep.Definition, t, total *sweep.Tally) {
	for _, line := range report.Unfinished(t) {
		fmt.Fprintf(a.stderr, "%s: %s\n", def.Name, line)
	}
	total.Failed, total.Missing = total.Failed+t.Failed, total.Missing+t.Missing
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
