package sweep

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"

	"golang.org/x/sync/singleflight"

	"cdasweep/internal/digest"
	"cdasweep/internal/folder"
	"cdasweep/model"
	"cdasweep/scenario"
	"cdasweep/sweep/internal/journal"
	"cdasweep/sweep/internal/progress"
)

// EngineOptions say where and how an Engine works.
type EngineOptions struct {
	Dir      string    // the result folder; empty keeps results in memory alone
	Workers  int       // 0 for GOMAXPROCS
	FailFast bool      // end a study at its first failed point
	Progress io.Writer // nil for none

	// Spread, if set, has a search leave its large batches to shards.
	Spread *Spread
}

// Engine is a pool of workers over a journal.
type Engine struct {
	opts    EngineOptions
	journal *journal.Journal
	notes   *progress.Notebook
	idle    chan *model.Simulator
	flights singleflight.Group
	used    atomic.Bool // an evaluator has been made

	// simulate is replaced by tests that need a day to fail.
	simulate func(*model.Simulator, context.Context, *model.Day) (*model.Outcome, error)
}

// NewEngine checks the folder. It reads the journal only as days are asked
// for, and the methods that simulate nothing write nothing.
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
	e := &Engine{
		opts: opts, journal: journal.New(dir), notes: progress.NewNotebook(dir),
		idle: make(chan *model.Simulator, opts.Workers), simulate: (*model.Simulator).Simulate,
	}
	plans := &model.Plans{}
	for range opts.Workers {
		e.idle <- &model.Simulator{Plans: plans}
	}
	return e, nil
}

// Damaged returns how many torn or damaged records the engine has met in the
// journal. Their work counts as missing. An engine that has looked no day up
// yet first reads the parts of the journal that have no index.
func (e *Engine) Damaged() int {
	if !e.used.Load() {
		_ = e.journal.See(journal.View{ReadOnly: true}) // the first look-up reports the error
	}
	return e.journal.Damaged()
}

// DamageWarning puts Damaged into words. It is empty if there is no damage.
func (e *Engine) DamageWarning() string {
	if n := e.Damaged(); n > 0 {
		return fmt.Sprintf("the journal has torn or damaged records (%d): they are ignored, and a run redoes their work", n)
	}
	return ""
}

// Close flushes the journal.
func (e *Engine) Close() error {
	defer e.notes.Close()
	return e.journal.Close()
}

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
	return e.evaluator(def, retryFailed, journal.View{}).conclude(ctx)
}

// Gather concludes a study from stored results. If none of its design is
// missing, the points that it chooses as it goes are simulated too.
func (e *Engine) Gather(ctx context.Context, def *Definition) (*Conclusion, error) {
	if def.experiment.revision != model.Revision {
		return e.Recall(ctx, def)
	}
	recall := func() (*Conclusion, error) { return e.evaluator(def, recallOnly, journal.View{}).conclude(ctx) }
	var recalled *Conclusion
	if def.SearchDays() == 0 { // one pass over the days is usually enough
		ev := e.evaluator(def, recallOnly, journal.View{})
		meter := progress.Start(e.opts.Progress, def.Name)
		c, err := ev.conclude(ctx)
		finished := err == nil && c.Tally.Missing == 0 && !ev.unmeasured.Load()
		if finished {
			meter.Reused(int(ev.known.Load()))
		}
		if meter.Stop(); finished || err != nil {
			return c, err
		}
		recalled = c
	}
	switch whole, err := e.evaluator(def, recallOnly, journal.View{}).designIsWhole(ctx); {
	case err != nil:
		return nil, err
	case whole:
		return e.evaluator(def, fillMissing, journal.View{}).conclude(ctx)
	case recalled != nil:
		return recalled, nil
	}
	return recall()
}

// Recall concludes a study from stored results and simulates nothing.
func (e *Engine) Recall(ctx context.Context, def *Definition) (*Conclusion, error) {
	return e.reader(def).conclude(ctx)
}

// Rows returns every row that a study asks for, from stored results alone.
func (e *Engine) Rows(ctx context.Context, def *Definition) ([]*Row, error) {
	ev := e.reader(def)
	_, err := def.Study.Conclude(ctx, ev)
	return ev.rows, err
}

// Finished tells whether Run would find nothing to simulate or measure.
func (e *Engine) Finished(ctx context.Context, def *Definition) (bool, error) {
	ev := e.reader(def)
	if _, err := def.Study.Conclude(ctx, ev); err != nil {
		return false, err
	}
	return !ev.unmeasured.Load() && !slices.ContainsFunc(ev.rows, func(r *Row) bool { return !r.OK() }), nil
}

// Evaluate simulates points of one of an experiment's scenarios, outside any study.
func (e *Engine) Evaluate(ctx context.Context, exp *Experiment, s *scenario.Scenario, design Design) ([]*Row, error) {
	ev := e.evaluator(&Definition{Name: exp.Name, Scenario: s, experiment: exp}, retryFailed, journal.View{})
	defer ev.meter.Stop()
	return ev.Evaluate(ctx, design)
}

// obtain returns a day's entry, or nil. If the policy wants it, the day is
// simulated and journalled, once however many ask at the same time.
func (e *Engine) obtain(ctx context.Context, key digest.Sum, day *model.Day, p policy) (entry *journal.Entry, simulated bool, err error) {
	if p == recallOnly {
		entry, err = e.journal.Get(key)
		return entry, false, err
	}
	shared, err, _ := e.flights.Do(string(key[:]), func() (any, error) {
		entry, err := e.journal.Get(key)
		if err != nil || entry != nil && (p != retryFailed || entry.Failure == "" || entry.Fresh) {
			return entry, err
		}
		if entry, err = e.attempt(ctx, day); err != nil {
			return nil, err
		}
		simulated = true
		e.notes.Simulated(1)
		return entry, e.journal.Put(key, entry)
	})
	entry, _ = shared.(*journal.Entry)
	return entry, simulated, err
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
