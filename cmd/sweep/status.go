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

type statusCommand struct {
	Dir string `arg:"" help:"A result folder."`
}

func (*statusCommand) Help() string {
	return "It simulates and writes nothing, so it is safe while a run is under way."
}

func (c *statusCommand) Run(a *app) error {
	out, m, err := folder.Locate(c.Dir)
	if err != nil {
		return err
	}
	stored := map[string]*record.Study{}
	for _, name := range m.Studies {
		if stored[name], _, err = record.Read(out, m, name); err != nil {
			return err
		}
	}
	if !slices.ContainsFunc(m.Studies, func(name string) bool { return !stored[name].Settles(m) }) {
		for _, name := range m.Studies {
			a.printTally(name, &stored[name].Tally)
		}
		return nil
	}
	exp, err := sweep.Open(a.ctx, c.Dir, sweep.Options{Kinds: runner.Kinds()})
	if err != nil {
		return err
	}
	return a.withEngine(sweep.EngineOptions{Dir: exp.Dir}, func(engine *sweep.Engine) error {
		for _, def := range exp.Studies {
			if s := stored[def.Name]; s.Settles(m) {
				a.printTally(def.Name, &s.Tally)
				continue
			}
			conclusion, err := engine.Recall(a.ctx, def)
			if err != nil {
				return err
			}
			t := &conclusion.Tally
			a.printTally(def.Name, t)
			if s := stored[def.Name]; s != nil && s.Tally.Done > t.Done {
				fmt.Fprintf(a.stdout, "  an earlier result, with %s done, is stored and is what a report shows\n", label.Count(s.Tally.Done, "point"))
			}
			if search, ok := def.Study.(sweep.Searcher); ok && t.Missing > 0 && search.FurtherPoints() > 0 {
				fmt.Fprintf(a.stdout, "  its search chooses further points as it goes, about %s in all\n", label.Int(search.FurtherPoints()))
			}
		}
		return nil
	})
}

func (a *app) printTally(study string, t *sweep.Tally) {
	fmt.Fprintf(a.stdout, "%s: %d done, %d failed, %d missing\n", study, t.Done, t.Failed, t.Missing)
	for _, line := range record.Unfinished(t) {
		fmt.Fprintf(a.stdout, "  %s\n", line)
	}
}
