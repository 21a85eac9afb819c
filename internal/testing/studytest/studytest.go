// Package studytest runs a study from the text of an experiment, for tests.
package studytest

import (
	"os"
	"path/filepath"
	"testing"

	"cdasweep/sweep"
)

// Load reads an experiment in which the study kind has the given name.
func Load(tb testing.TB, name string, kind sweep.Kind, experiment string, set ...string) (*sweep.Experiment, error) {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "experiment.toml")
	if err := os.WriteFile(path, []byte(experiment), 0o666); err != nil {
		tb.Fatal(err)
	}
	return sweep.Load(tb.Context(), path, sweep.Options{Kinds: map[string]sweep.Kind{name: kind}, Set: set})
}

// Run returns the conclusion of the experiment's first study.
func Run(tb testing.TB, name string, kind sweep.Kind, experiment string, set ...string) *sweep.Conclusion {
	tb.Helper()
	exp, err := Load(tb, name, kind, experiment, set...)
	if err != nil {
		tb.Fatal(err)
	}
	engine, err := sweep.NewEngine(sweep.EngineOptions{})
	if err != nil {
		tb.Fatal(err)
	}
	c, err := engine.Run(tb.Context(), exp.Studies[0])
	if err != nil {
		tb.Fatal(err)
	}
	return c
}
