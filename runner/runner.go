// Package runner loads an experiment, runs it and reports it, as the sweep
// command does.
//
// [Load] reads an experiment file, a shipped experiment such as "paper", or a
// result folder. [Run] simulates what the folder lacks, stores each study's
// record, and writes its tables and figures and the report. [Report] does the
// same from a folder alone. Both return the answers and tables as a [Result].
package runner

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"cdasweep/internal/folder"
	"cdasweep/internal/record"
	"cdasweep/internal/version"
	"cdasweep/model"
	"cdasweep/sweep"
)

// Options say where and how to run. The zero Options use every core, write
// into results/NAME and print nothing.
type Options struct {
	Dir      string // the result folder, for an experiment that was not loaded from one
	Workers  int    // days simulated at once
	FailFast bool   // end at the first failed point, with a *sweep.FailedError

	// Output asks for optional files beyond those that the experiment asks for.
	Output sweep.Output

	// Spread, if set, has searches leave their large batches to shards.
	Spread *sweep.Spread

	Progress  io.Writer    // receives progress bars and counts of days
	Warn      func(string) // receives warnings about the folder; a study's own are in its Study
	Concluded func(*Study) // receives each study as soon as its files are written
}

func (o *Options) warnf(format string, args ...any) {
	if o.Warn != nil {
		o.Warn(fmt.Sprintf(format, args...))
	}
}

// Folder returns the result folder that Run would use for an experiment.
func (o *Options) Folder(exp *sweep.Experiment) string {
	return cmp.Or(exp.Dir, o.Dir, filepath.Join("results", exp.Name))
}

// Run concludes the experiment's studies and writes the report. Days that the
// folder already holds are reused. A point that fails is no error: it is counted
// in its study's Tally, and the next Run tries it again.
func Run(ctx context.Context, exp *sweep.Experiment, opts Options) (*Result, error) {
	if err := exp.CheckSolver(); err != nil {
		return nil, err
	}
	if err := Prepare(exp, opts); err != nil {
		return nil, err
	}
	fitCollector(exp)
	s, err := newInvocation(opts.Folder(exp), opts)
	if err != nil {
		return nil, err
	}
	return s.finish(s.run(ctx, exp))
}

// Report writes a result folder's tables, figures and page again. A study that
// has finished is read from its record alone. Any other is gathered from the
// days that shards have stored, and its search is finished here if none is
// missing. A stored result is never replaced by a less complete one.
func Report(ctx context.Context, dir string, opts Options) (*Result, error) {
	s, err := newInvocation(dir, opts)
	if err != nil {
		return nil, err
	}
	return s.finish(s.report(ctx))
}

// Prepare freezes an experiment and its data into its result folder, so that
// other processes can work on it there. Run does this itself.
func Prepare(exp *sweep.Experiment, opts Options) error {
	out := folder.Folder(opts.Folder(exp))
	m, err := folder.ReadManifest(out.Path(folder.ManifestFile))
	if err != nil {
		return err
	}
	unfinished := false
	for _, def := range exp.Studies {
		if m == nil || !slices.Contains(m.Studies, def.Name) {
			continue
		}
		stored, _, err := record.Read(out, m, def.Name) // damage is told when the study is concluded
		if err != nil {
			return err
		}
		if exp.Dir != "" && stored.Settles(m) {
			continue
		}
		unfinished = true
		if stored != nil && stored.Program != "" && !fromThisRelease(stored) {
			opts.warnf("%s holds a result of sweep %s (model revision %d), which this run replaces: to keep it, run into another folder",
				out.Path(def.Name), stored.Program, stored.Revision)
		}
	}
	if exp.Dir != "" {
		if !unfinished {
			return nil
		}
		return exp.Upgrade()
	}
	stale, err := exp.Save(string(out))
	for _, name := range stale {
		opts.warnf("%s is from an earlier version of the experiment, and is left out of the report", out.Path(name))
	}
	return err
}

func fromThisRelease(s *record.Study) bool {
	return s.Program == version.String() && s.Revision == model.Revision
}
