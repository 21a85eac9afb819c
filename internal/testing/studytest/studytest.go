// Package studytest runs a study from the text of an experiment, for tests.
package studytest

import (
	"os"
	"path/filepath"
	"slices"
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

// Column returns the numbers in a column of one of a conclusion's tables.
func Column(tb testing.TB, c *sweep.Conclusion, table, name string) (values []float64) {
	tb.Helper()
	at := slices.IndexFunc(c.Tables, func(t sweep.Table) bool { return t.Name == table })
	if at < 0 || !slices.Contains(c.Tables[at].Columns, name) {
		tb.Fatalf("there is no %s with a column %s", table, name)
	}
	for _, row := range c.Tables[at].Rows {
		v, _ := row[slices.Index(c.Tables[at].Columns, name)].Float()
		values = append(values, v)
	}
	return values
}
