package main

import (
	"fmt"

	"cdasweep/internal/label"
	"cdasweep/sweep"
)

type checkCommand struct {
	experimentFlags
	Settings bool `help:"Also list every key of the scenario, defaults included."`
}

func (*checkCommand) Help() string {
	return "All data is read and every point that a study knows in advance is checked, but nothing is simulated. Every problem is listed at once."
}

func (c *checkCommand) Run(a *app) error {
	exp, err := c.load(a, sweep.Options{})
	if err != nil {
		return err
	}
	if err := exp.CheckSolver(); err != nil {
		return err
	}
	printSources(a.stdout, exp.Sources)
	sp := exp.Base.Spec()
	fmt.Fprintln(a.stdout, "providers")
	for _, p := range sp.Providers {
		fmt.Fprintf(a.stdout, "  %s: %s, %s kW\n", p.Name, p.Type, label.Number(p.GeneratorKW))
	}
	fmt.Fprintln(a.stdout, "studies")
	for _, def := range exp.Studies {
		fmt.Fprintf(a.stdout, "  %s: %s, %s known in advance\n", def.Name, def.Kind, label.Count(def.Study.Design().Len, "point"))
	}
	if c.Settings {
		fmt.Fprintln(a.stdout, "settings")
		for _, line := range exp.Settings() {
			fmt.Fprintf(a.stdout, "  %s\n", line)
		}
	}
	fmt.Fprintln(a.stdout)
	if note := label.SyntheticNote(exp.Synthetic()); note != "" {
		fmt.Fprintln(a.stdout, note)
	}
	fmt.Fprintf(a.stdout, "%s is ready to run.\n", c.Experiment)
	return nil
}
