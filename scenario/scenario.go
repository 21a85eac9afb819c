// Package scenario turns an experiment file and its data into checked input
// for the model.
//
// Load reads the file, With varies it, and Resolve reads or generates its
// data and returns an Input, whose days package model can simulate. Scenarios
// derived from one another share their data, so a file is read once.
package scenario

import (
	"cdasweep/internal/config"
	"cdasweep/internal/inputs"
	"cdasweep/internal/random"
	"cdasweep/internal/spec"
	"cdasweep/scenario/internal/dataset"
)

// Scenario is one setting of every key. It is immutable and safe for concurrent use.
type Scenario struct {
	tree     *config.Node
	spec     *spec.Scenario
	problems config.Problems // found without the data
	data     *inputs.Library
	reader   *dataset.Reader // guarded by the lock of data
}

// Setting gives a dotted key, such as "providers.wind.generator_kw", a value.
type Setting = config.Setting

// Number returns the setting of a numeric key.
func Number(key string, value float64) Setting {
	return Setting{Key: key, Value: config.NewNumber(value)}
}

// Text returns the setting of a textual key.
func Text(key, value string) Setting { return Setting{Key: key, Value: config.NewString(value)} }

// Switch returns the setting of a key that is true or false.
func Switch(key string, on bool) Setting { return Setting{Key: key, Value: config.NewBool(on)} }

// Load reads an experiment file. It fails only if the file cannot be read as
// TOML; Resolve reports every other problem.
func Load(path string) (*Scenario, error) {
	tree, err := config.Load(path, nil)
	if err != nil {
		return nil, err
	}
	return FromTree(spec.WithProviders(tree), inputs.New()), nil
}

// FromTree is the engine's way to make a scenario, from a tree that has been
// through spec.WithProviders.
func FromTree(tree *config.Node, data *inputs.Library) *Scenario {
	return newScenario(tree, data, &dataset.Reader{})
}

func newScenario(tree *config.Node, data *inputs.Library, reader *dataset.Reader) *Scenario {
	s := &Scenario{tree: tree, data: data, reader: reader}
	s.spec, s.problems = spec.Decode(s.tree)
	return s
}

// With returns the scenario with the settings applied, in order.
func (s *Scenario) With(settings ...Setting) *Scenario {
	if len(settings) == 0 {
		return s
	}
	var refused config.Problems
	tree := s.tree
	for _, setting := range settings {
		next, err := tree.With(setting)
		if err != nil {
			refused.Add(err)
			continue
		}
		tree = next
	}
	out := newScenario(tree, s.data, s.reader)
	out.problems = append(refused, out.problems...)
	return out
}

// Release frees what was kept of the data files so that each is read only once.
// Call it when the scenarios announced with Expect have been resolved.
func (s *Scenario) Release() {
	s.data.Lock()
	defer s.data.Unlock()
	s.reader.Release()
}

// Spec returns the scenario's keys, for the studies of this module to read.
func (s *Scenario) Spec() *spec.Scenario { return s.spec }

// seed returns the root of a replicate's draws. Replicate 0 is the scenario itself.
func (s *Scenario) seed(replicate int) random.Seed {
	if replicate == 0 {
		return random.Seed(s.spec.Seed)
	}
	return random.Seed(s.spec.Seed).Named("replicate").At(replicate)
}
