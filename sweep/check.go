package sweep

import (
	"context"
	"fmt"
	"iter"
	"path/filepath"
	"slices"

	"cdasweep/internal/folder"

	"cdasweep/internal/config"
	"cdasweep/model/highs"
	"cdasweep/scenario"
)

// maxPointProblems stops the check of a design whose every point has a fault of its own.
const maxPointProblems = 25

// check reads all the data that the run needs, and resolves every point of every design.
func (e *Experiment) check(ctx context.Context) error {
	e.Base.Expect(ctx)
	for _, def := range e.Studies {
		def.Scenario.Expect(ctx)
		for p := range def.points(ctx) {
			if p.changesHomes() {
				def.Scenario.With(p.Set...).Expect(ctx)
			}
		}
	}
	var base config.Problems
	base.Add(e.describe(ctx))
	problems := slices.Clone(base)
	for _, def := range e.Studies {
		for _, p := range e.checkStudy(ctx, def) {
			if !slices.Contains(base, p) {
				p.Message += fmt.Sprintf(" (in study %s)", def.Name)
				problems = append(problems, p)
			}
		}
	}
	e.Base.Release()
	return problems.Err()
}

// checkedIn tells whether a large experiment was saved in dir just as it is
// now, so that its points have passed. It reads the studies' own data to see,
// and gives up if the points read any more.
func (e *Experiment) checkedIn(ctx context.Context, dir string) bool {
	const large = 1000 // points; fewer are checked in a moment
	if !slices.ContainsFunc(e.Studies, func(def *Definition) bool { return def.Study.Design().Len >= large }) {
		return false
	}
	old, _ := folder.ReadManifest(filepath.Join(dir, folder.ManifestFile)) // saving reports a bad one
	if old == nil || len(e.Unchanged(old)) < len(e.Studies) {
		return false
	}
	e.Base.Expect(ctx)
	for _, def := range e.Studies {
		def.Scenario.Expect(ctx)
	}
	sound := e.describe(ctx) == nil
	for _, def := range e.Studies {
		sound = sound && e.checkScenario(ctx, def.Scenario, true) == nil
	}
	if !sound || !e.data.HasRead(old.Inputs) || len(e.files) != len(old.Data) || len(e.Unchanged(old)) < len(e.Studies) {
		return false
	}
	e.Base.Release()
	return true
}

// describe resolves the base scenario and notes where its inputs come from.
func (e *Experiment) describe(ctx context.Context) error {
	in, err := e.Base.Resolve(ctx, 0)
	if err == nil {
		e.Sources = in.Sources
		e.observe(in)
	}
	return err
}

func (e *Experiment) observe(in *scenario.Input) {
	e.Warnings = addNew(e.Warnings, in.Warnings...)
	for _, source := range in.Sources {
		e.files = addNew(e.files, source.Files...)
	}
}

func addNew[T comparable](list []T, items ...T) []T {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

func (e *Experiment) checkScenario(ctx context.Context, s *scenario.Scenario, changesHomes bool) error {
	var problems config.Problems
	replicates := 1
	if changesHomes && s.Spec().Consumers.Demand.FromFile() {
		replicates = s.Spec().Replicates // each draws other homes from the file
	}
	for r := range replicates {
		in, err := s.Resolve(ctx, r)
		if problems.Add(err); err == nil {
			e.observe(in)
		}
	}
	return problems.Err()
}

func (e *Experiment) checkStudy(ctx context.Context, def *Definition) (problems config.Problems) {
	problems.Add(e.checkScenario(ctx, def.Scenario, true))
	limit := len(problems) + maxPointProblems
	for p := range def.points(ctx) {
		s := def.Scenario.With(p.Set...)
		problems.Add(def.missingPrices(s.Spec()).Err())
		if problems.Add(e.checkScenario(ctx, s, p.changesHomes())); len(problems) >= limit {
			break
		}
	}
	return problems
}

// points yields the design and the probes of a study that could be built, until ctx ends.
func (d *Definition) points(ctx context.Context) iter.Seq[Point] {
	return func(yield func(Point) bool) {
		if d.Study == nil || len(d.oversize) > 0 {
			return
		}
		design := d.Study.Design()
		for i := range design.Len {
			if ctx.Err() != nil || !yield(design.At(i)) {
				return
			}
		}
		if prober, ok := d.Study.(Prober); ok {
			slices.Values(prober.Probes())(yield)
		}
	}
}

// changesHomes tells whether the point may need other demand data than its study's scenario.
func (p Point) changesHomes() bool {
	return p.touches("seed", "replicates", "period", "consumers.file", "consumers.count", "consumers.demand")
}

// touches tells whether the point sets one of the keys, a key under it or a table above it.
func (p Point) touches(keys ...string) bool {
	for _, s := range p.Set {
		if slices.ContainsFunc(keys, func(key string) bool { return config.Overlap(s.Key, key) }) {
			return true
		}
	}
	return false
}

// CheckSolver refuses a run that needs a HiGHS program which is not there. A
// program that only some points name is left to fail those points.
func (e *Experiment) CheckSolver() error {
	scenarios := []*scenario.Scenario{e.Base}
	if len(e.Studies) > 0 {
		scenarios = nil
	}
	for _, def := range e.Studies {
		if design := def.Study.Design(); design.Len == 0 || !design.At(0).touches("solver.name", "solver.command") {
			scenarios = append(scenarios, def.Scenario)
		}
	}
	var problems config.Problems
	for _, s := range scenarios {
		if solver := s.Spec().Solver; solver.Name == "highs" {
			problems.Add(highs.Solver{Command: solver.Command}.Find())
		}
	}
	return problems.Err()
}
