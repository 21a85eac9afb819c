package main

import (
	"fmt"
	"slices"

	"cdasweep/internal/folder"
	"cdasweep/internal/label"
	"cdasweep/internal/record"
	"cdasweep/runner"
	"cdasweep/sweep"
	"cdasweep/sweep/slurm"
)

type cleanCommand struct {
	Dir string `arg:"" help:"A result folder."`
	All bool   `help:"Also drop the days of finished studies. Their records hold the results, but an edited experiment then simulates them again."`
	workerFlags
}

func (*cleanCommand) Help() string {
	return `It drops the days and data of earlier versions of the experiment, damaged records, the temporary files of killed runs, and the copies of the program that Slurm jobs ran. It touches no result, and refuses a folder in which work is running or queued.`
}

func (c *cleanCommand) Run(a *app) error {
	out, m, err := folder.Locate(c.Dir)
	if err != nil {
		return err
	}
	if m.FormatVersion < folder.FormatVersion {
		return usagef("%s was written by sweep %s, which could no longer read it: leave it as it is, or run its experiment again first", out, m.ProgramVersion)
	}
	if err := slurm.CheckIdle(a.ctx, string(out)); err != nil {
		return err
	}
	needed, err := c.neededStudies(a, out, m)
	if err != nil {
		return err
	}
	before := out.Size()
	err = a.withEngine(sweep.EngineOptions{Dir: string(out), Workers: c.workers()}, func(engine *sweep.Engine) error {
		return engine.Clean(a.ctx, needed)
	})
	if err == nil {
		err = slurm.DropPrograms(string(out))
	}
	if err != nil {
		return err
	}
	const megabyte = 1e6
	after := out.Size()
	fmt.Fprintf(a.stdout, "Freed %s MB; %s now takes %s MB.\n", label.Number(float64(max(before-after, 0))/megabyte), out, label.Number(float64(after)/megabyte))
	return nil
}

// neededStudies returns the studies whose days are to stay.
func (c *cleanCommand) neededStudies(a *app, out folder.Folder, m *folder.Manifest) ([]*sweep.Definition, error) {
	var unfinished []string
	for _, name := range m.Studies {
		stored, damage, err := record.ReadChecked(out, m, name)
		if err != nil {
			return nil, err
		}
		if damage != nil || !stored.Settles(m) || stored.Version == 0 {
			unfinished = append(unfinished, name)
		}
	}
	names := m.Studies
	if c.All {
		names = unfinished
	}
	if len(names) == 0 {
		return nil, nil
	}
	exp, err := sweep.Open(a.ctx, string(out), sweep.Options{Kinds: runner.Kinds(), Studies: names})
	if err != nil {
		return nil, err
	}
	same := exp.Unchanged(m)
	for _, name := range unfinished {
		if !slices.Contains(same, name) { // this program would not find its days
			return nil, usagef("study %s was begun by another version of sweep (%s) and has not finished: finish it first, or clean with that version", name, m.ProgramVersion)
		}
	}
	return exp.Studies, nil
}
