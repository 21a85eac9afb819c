package sweep

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/singleflight"

	"cdasweep/internal/digest"
	"cdasweep/internal/folder"
	"cdasweep/model"
	"cdasweep/scenario"
	"cdasweep/sweep/internal/journal"
)

// EngineOptions say where and how an Engine works.
type EngineOptions struct {
	Dir      string    // the result folder; empty keeps results in memory alone
	Workers  int       // 0 for GOMAXPROCS
	FailFast bool      // end a study at its first failed point
	Progress io.Writer // nil for none
}

// Engine is a pool of workers over a journal.
type Engine struct {
	opts    EngineOptions
	journal *journal.Journal
	idle    chan *model.Simulator
	flights singleflight.Group

	// simulate is replaced by tests that need a day to fail.
	simulate func(*model.Simulator, context.Context, *model.Day) (*model.Outcome, error)
}

// NewEngine reads the folder's journal. It writes nothing until a day is simulated.
func NewEngine(opts EngineOptions) (*Engine, error) {
	opts.Workers = cmp.Or(max(opts.Workers, 0), runtime.GOMAXPROCS(0))
	dir := ""
	if opts.Dir != "" {
		out := folder.Folder(opts.Dir)
		if _, err := folder.ReadManifest(out.Path(folder.ManifestFile)); err != nil {
			return nil, err
		}
		dir = out.Path(folder.JournalDir)
	}
	j, err := journal.Open(dir)
	if err != nil {
		return nil, err
	}
	e := &Engine{opts: opts, journal: j, idle: make(chan *model.Simulator, opts.Workers), simulate: (*model.Simulator).Simulate}
	plans := &model.Plans{}
	for range opts.Workers {
		e.idle <- &model.Simulator{Plans: plans}
	}
	return e, nil
}

// Damaged returns how many torn or damaged records the journal had. Their work counts as missing.
func (e *Engine) Damaged() int { return e.journal.Damaged }

// Close flushes the journal.
func (e *Engine) Close() error { return e.journal.Close() }

// policy is which days an evaluator simulates.
type policy uint8

const (
	recallOnly policy = iota
	fillMissing
	retryFailed // and fill the missing
)

// Run simulates what the study needs and the journal lacks, tries earlier
// failures again, and returns the study's conclusion.
func (e *Engine) Run(ctx context.Context, def *Definition) (*Conclusion, error) {
	return e.conclude(ctx, def, retryFailed)
}

// Gather concludes a study from stored results. If none of its design is
// missing, the points that it chooses as it goes are simulated too.
func (e *Engine) Gather(ctx context.Context, def *Definition) (*Conclusion, error) {
	survey, err := e.Survey(ctx, def, 1)
	if err != nil {
		return nil, err
	}
	if survey.Missing > 0 || def.experiment.revision != model.Revision {
		return e.Recall(ctx, def)
	}
	return e.conclude(ctx, def, fillMissing)
}

// Recall concludes a study from stored results and simulates nothing.
func (e *Engine) Recall(ctx context.Context, def *Definition) (*Conclusion, error) {
	return e.conclude(ctx, def, recallOnly)
}

// Rows returns every row that a study asks for, from stored results alone.
func (e *Engine) Rows(ctx context.Context, def *Definition) ([]*Row, error) {
	ev := e.evaluator(def, recallOnly)
	defer ev.meter.Stop()
	_, err := def.Study.Conclude(ctx, ev)
	return ev.rows, err
}

// Finished tells whether Run would find nothing to simulate or measure.
func (e *Engine) Finished(ctx context.Context, def *Definition) (bool, error) {
	ev := e.evaluator(def, recallOnly)
	defer ev.meter.Stop()
	if _, err := def.Study.Conclude(ctx, ev); err != nil {
		return false, err
	}
	return !ev.unmeasured.Load() && !slices.ContainsFunc(ev.rows, func(r *Row) bool { return !r.OK() }), nil
}

// Evaluate simulates points of one of an experiment's scenarios, outside any study.
func (e *Engine) Evaluate(ctx context.Context, exp *Experiment, s *scenario.Scenario, design Design) ([]*Row, error) {
	ev := e.evaluator(&Definition{Name: exp.Name, Scenario: s, experiment: exp}, retryFailed)
	defer ev.meter.Stop()
	return ev.Evaluate(ctx, design)
}

// compute simulates a day and journals the outcome, once however many ask at the same time.
func (e *Engine) compute(ctx context.Context, key digest.Sum, day *model.Day) (entry *journal.Entry, simulated bool, err error) {
	_, err, _ = e.flights.Do(string(key[:]), func() (any, error) {
		if known := e.journal.Get(key); known != nil && known.Fresh {
			return nil, nil
		}
		entry, err := e.attempt(ctx, day)
		if err != nil {
			return nil, err
		}
		simulated = true
		return nil, e.journal.Put(key, entry)
	})
	return e.journal.Get(key), simulated, err
}

// attempt simulates a day. Only the end of ctx is an error; a day that fails is an entry.
func (e *Engine) attempt(ctx context.Context, day *model.Day) (entry *journal.Entry, err error) {
	sim := <-e.idle
	defer func() {
		if cause := recover(); cause != nil {
			entry = &journal.Entry{Failure: fmt.Sprintf("panic in %s: %v", panicSite(), cause)}
			sim = &model.Simulator{Plans: sim.Plans}
		}
		e.idle <- sim
	}()
	outcome, failure := e.simulate(sim, ctx, day)
	if failure == nil {
		return &journal.Entry{Outcome: *outcome}, nil
	}
	return &journal.Entry{Failure: failure.Error()}, ctx.Err()
}

// panicSite names the function that panicked, for a deferred function to call.
func panicSite() string {
	callers := make([]uintptr, 16)
	frames := runtime.CallersFrames(callers[:runtime.Callers(3, callers)])
	for {
		frame, more := frames.Next()
		if !more || !strings.HasPrefix(frame.Function, "runtime.") {
			return fmt.Sprintf("%s line %d", frame.Function, frame.Line)
		}
	}
}
