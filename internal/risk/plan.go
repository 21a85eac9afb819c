package risk

import (
	"slices"

	"cdasweep/internal/config"
	"cdasweep/internal/random"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

const (
	uncertainKey = "uncertain"

	// defaultReplicates is how many there are for uncertain keys, unless the experiment says.
	defaultReplicates = 20

	// Finalists is how many points a study assesses, unless it has a key for that.
	Finalists = 3
)

// Options is the part of a study's table that this package reads. Embed it in
// the options given to Definition.Decode.
type Options struct {
	Uncertain *config.Node `toml:"uncertain"`
}

// Plan says how a study's risk is assessed. With uncertain keys, the study
// chooses on its stated assumptions alone, in a single replicate, and the plan
// then simulates the finalists in every replicate. Without them the study's own
// rows have the replicates, and the plan only reports them.
type Plan struct {
	scenario   *scenario.Scenario // with all the replicates
	replicates int
	keys       []sweep.Axis
	deferred   bool // only the finalists get replicates
	released   bool // the results are an earlier release's, whose report must not change
}

// NewPlan reads a study's uncertain table. If there is one, it reduces
// def.Scenario to a single replicate, so call it before anything reads that.
func NewPlan(def *sweep.Definition, opts Options) *Plan {
	p := &Plan{scenario: def.Scenario, replicates: def.Scenario.Spec().Replicates, released: def.Revision() == 1}
	if opts.Uncertain == nil {
		return p
	}
	switch {
	case p.replicates == 1 && def.Has("replicates"):
		def.Errorf("replicates", "each replicate draws the uncertain keys once, so one is too few: ask for 20 or more")
	case p.replicates == 1:
		p.replicates = defaultReplicates
		p.scenario = def.Scenario.With(scenario.Number("replicates", defaultReplicates))
	}
	p.keys = def.Axes(uncertainKey, true)
	for _, key := range p.keys {
		if key.Len() == 1 {
			def.Errorf(uncertainKey, "%s has one value, so it cannot vary: give a range { from, to }, or move it to set", key.Key)
		}
	}
	p.Exclude(def, "replicates")
	p.Defer(def)
	return p
}

// Defer keeps the replicates for the finalists even without uncertain keys. It
// reduces def.Scenario to a single replicate.
func (p *Plan) Defer(def *sweep.Definition) {
	if p.replicates > 1 && !p.deferred {
		p.deferred, def.Scenario = true, def.Scenario.With(scenario.Number("replicates", 1))
	}
}

// Exclude records a problem for each uncertain key that the study sets itself.
func (p *Plan) Exclude(def *sweep.Definition, chosen ...string) {
	for _, key := range p.keys {
		if slices.ContainsFunc(chosen, func(c string) bool { return config.Overlap(c, key.Key) }) {
			def.Errorf(uncertainKey, "the study sets %s itself, so it cannot be drawn too: remove it from uncertain", key.Key)
		}
	}
}

// KeysOf lists the keys that a point sets.
func KeysOf(p sweep.Point) []string {
	keys := make([]string, len(p.Set))
	for i, s := range p.Set {
		keys[i] = s.Key
	}
	return keys
}

// Wrap returns the study as its Kind should return it. If the plan simulates
// finalists, the result also tells the engine of those points, so that their keys
// are checked and their time is counted. rows is the most that the finalists have in all.
func (p *Plan) Wrap(s sweep.Study, rows int) sweep.Study {
	if !p.deferred {
		return s
	}
	return planned{s, p, rows}
}

// planned is a study that goes on to simulate its finalists.
type planned struct {
	sweep.Study
	plan *Plan
	rows int
}

// FurtherPoints implements [sweep.Searcher].
func (s planned) FurtherPoints() int {
	points := s.rows * s.plan.replicates
	if searcher, ok := s.Study.(sweep.Searcher); ok {
		points += searcher.FurtherPoints()
	}
	return points
}

// Probes implements [sweep.Prober].
func (s planned) Probes() []sweep.Point {
	if prober, ok := s.Study.(sweep.Prober); ok {
		return append(s.plan.probes(), prober.Probes()...)
	}
	return s.plan.probes()
}

// probes has a point with all the replicates, and each key's listed or extreme values.
func (p *Plan) probes() []sweep.Point {
	probes := []sweep.Point{{Set: []scenario.Setting{scenario.Number("replicates", float64(p.replicates))}}}
	for _, key := range p.keys {
		settings := []scenario.Setting{key.Quantile(0), key.Quantile(1)}
		for i := 1; key.Listed() && i < key.Len()-1; i++ {
			settings = append(settings, key.At(i))
		}
		for _, s := range settings {
			probes = append(probes, sweep.Point{Set: []scenario.Setting{s}})
		}
	}
	return probes
}

// draws returns each replicate's settings. They form a Latin hypercube: a key's
// range is cut into as many equal parts as there are replicates, and each part is
// drawn from once. A key's draws do not depend on the other keys.
func (p *Plan) draws() [][]scenario.Setting {
	draws := make([][]scenario.Setting, p.replicates)
	for _, key := range p.keys {
		seed := random.Seed(p.scenario.Spec().Seed).Named(uncertainKey).Named(key.Key)
		for r, part := range seed.Rand().Perm(p.replicates) {
			draws[r] = append(draws[r], key.Quantile((float64(part)+seed.At(r).Uniform())/float64(p.replicates)))
		}
	}
	return draws
}
