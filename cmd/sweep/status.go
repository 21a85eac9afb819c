package main

import (
	"cdasweep/cmd/sweep/internal/status"
	"cdasweep/internal/folder"
)

type statusCommand struct {
	Dir   string `arg:"" help:"A result folder."`
	JSON  bool   `name:"json" help:"Print JSON."`
	Exact bool   `help:"Look every day up in the journal, however long that takes."`
}

func (*statusCommand) Help() string {
	return "For a study that has not finished, it also shows the days done, the rate and the time left, each shard's state in Slurm's queue, and the log of any that failed. It simulates and writes nothing, so it is safe while a run is under way."
}

func (c *statusCommand) Run(a *app) error {
	state, err := status.Read(a.ctx, c.Dir, c.Exact)
	if err != nil {
		return err
	}
	if a.warn("", state.Warnings...); c.JSON {
		return folder.EncodeJSON(a.stdout, state)
	}
	state.Print(a.stdout)
	return nil
}
