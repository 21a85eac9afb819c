package main

import (
	"fmt"

	"cdasweep/internal/label"
	"cdasweep/internal/report"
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
	exp, err := sweep.Open(a.ctx, c.Dir, sweep.Options{Kinds: runner.Kinds()})
	if err != nil {
		return err
	}
	return a.withEngine(sweep.EngineOptions{Dir: exp.Dir}, func(engine *sweep.Engine) error {
		for _, def := range exp.Studies {
			conclusion, err := engine.Recall(a.ctx, def)
			if err != nil {
				return err
			}
			t := &conclusion.Tally
			fmt.Fprintf(a.stdout, "%s: %d done, %d failed, %d missing\n", def.Name, t.Done, t.Failed, t.Missing)
			for _, line := range report.Unfinished(t) {
				fmt.Fprintf(a.stdout, "  %s\n", line)
			}
			if search, ok := def.Study.(sweep.Searcher); ok && t.Missing > 0 && search.FurtherPoints() > 0 {
				fmt.Fprintf(a.stdout, "  its search chooses further points as it goes, about %s in all\n", label.Int(search.FurtherPoints()))
			}
		}
		return nil
	})
}
