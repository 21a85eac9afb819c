package main

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"strconv"
	"strings"

	"cdasweep/runner"
	"cdasweep/sweep"
)

const maxWorkers = 4096

// experimentFlags are those of every command that reads an experiment.
type experimentFlags struct {
	Experiment string   `arg:"" help:"A TOML file, or the name of a shipped experiment such as paper."`
	Set        []string `sep:"none" placeholder:"KEY=VALUE" help:"Override a key, like --set period.days=7. May be repeated."`
	Solver     string   `placeholder:"native|highs" enum:",native,highs" default:"" help:"Short for --set solver.name=..."`
}

// load reads and checks the experiment, and prints its warnings.
func (f *experimentFlags) load(a *app, opts sweep.Options) (*sweep.Experiment, error) {
	opts.Set = f.Set
	if f.Solver != "" {
		opts.Set = append(opts.Set, "solver.name="+f.Solver)
	}
	exp, err := runner.Load(a.ctx, f.Experiment, opts)
	if err == nil {
		a.warn("", exp.Warnings...)
	}
	return exp, err
}

// selectionFlags choose the studies and where their results go.
type selectionFlags struct {
	Out   string   `placeholder:"DIR" help:"The result folder. Default: results/NAME, after the experiment's file."`
	Study []string `sep:"none" placeholder:"NAME" help:"Only this study. May be repeated."`
}

// workerFlags size the pool.
type workerFlags struct {
	Workers *int `placeholder:"N" help:"Days simulated at once. Default: SLURM_CPUS_PER_TASK, else SLURM_CPUS_ON_NODE, else all cores."`
}

// Validate is called by the flag parser.
func (f *workerFlags) Validate() error {
	if f.Workers != nil && (*f.Workers < 1 || *f.Workers > maxWorkers) {
		return fmt.Errorf("--workers must be from 1 to %d", maxWorkers)
	}
	return nil
}

func (f *workerFlags) workers() int {
	if f.Workers != nil {
		return *f.Workers
	}
	for _, name := range []string{"SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"} {
		if n, err := strconv.Atoi(strings.TrimSpace(os.Getenv(name))); err == nil && n > 0 {
			return min(n, maxWorkers)
		}
	}
	return runtime.GOMAXPROCS(0)
}

// withEngine runs work on an engine, and flushes the journal however it ends.
func (a *app) withEngine(opts sweep.EngineOptions, work func(*sweep.Engine) error) error {
	engine, err := sweep.NewEngine(opts)
	if err != nil {
		return err
	}
	err = work(engine)
	if warning := engine.DamageWarning(); warning != "" {
		a.warn("", warning)
	}
	if closing := engine.Close(); closing != nil && !errors.Is(err, closing) {
		return closing
	}
	return err
}
