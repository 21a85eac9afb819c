package sweep

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"cdasweep/internal/digest"
	"cdasweep/model"
	"cdasweep/scenario"
	"cdasweep/sweep/internal/journal"
	"cdasweep/sweep/internal/progress"
)

// Evaluator turns a study's points into rows. It is safe for concurrent use.
type Evaluator struct {
	engine *Engine
	def    *Definition
	policy policy
	view   journal.View
	meter  *progress.Meter

	mu        sync.Mutex
	rows      []*Row // all that were asked for, whether or not the study lists them
	warnings  []string
	synthetic []string

	unmeasured atomic.Bool  // a measurement was asked for in vain
	halted     atomic.Bool  // a batch was left to shards, so nothing more is simulated
	known      atomic.Int64 // days that the study has asked for and that have a result

	share *share                                 // set while a shard looks for its measurements
	found func(digest.Sum, *journal.Entry) error // if set, it is given every entry that the study reads
}

func (e *Engine) evaluator(def *Definition, p policy, view journal.View) *Evaluator {
	e.used.Store(true)
	w := e.opts.Progress
	if p == recallOnly {
		w = nil
	}
	return &Evaluator{engine: e, def: def, policy: p, view: view, meter: progress.Start(w, def.Name)}
}

// reader returns an evaluator that simulates and writes nothing.
func (e *Engine) reader(def *Definition) *Evaluator {
	return e.evaluator(def, recallOnly, journal.View{ReadOnly: true})
}

// open makes the journal ready for look-ups, and tells other processes if this one may add to it.
func (ev *Evaluator) open() error {
	if !ev.view.ReadOnly {
		ev.engine.notes.Open()
	}
	return ev.engine.journal.See(ev.view)
}

// allowed is the policy as it now stands.
func (ev *Evaluator) allowed() policy {
	if ev.halted.Load() {
		return recallOnly
	}
	return ev.policy
}

// Evaluate returns a row for each point, in order. A point that fails is a
// row, not an error; an error means that the run must stop. A search that meets
// a Missing row must go no further, and conclude with the rows that it has.
func (ev *Evaluator) Evaluate(ctx context.Context, design Design) ([]*Row, error) {
	rows := make([]*Row, design.Len)
	var marks *progress.Marks
	if ev.def.isDesign(design) {
		marks = ev.marks(ev.def.designPart(), Shard{})
	}
	err := ev.spread(ctx, func() *batch { return batchOf(design) }, func(ctx context.Context, p policy, meter *progress.Meter) (dayCount, error) {
		return ev.process(ctx, &pass{design: design, policy: p, meter: meter, marks: marks, finish: func(j *job) { rows[j.index] = j.row() }})
	})
	if err != nil {
		return nil, err
	}
	ev.mu.Lock()
	defer ev.mu.Unlock()
	ev.rows = append(ev.rows, rows...)
	return rows, nil
}

// dayKey hashes all that the model reads. A feeder is hashed once.
func (d *Definition) dayKey(day *model.Day) digest.Sum {
	e := d.experiment
	lines, known := e.feederKeys.Load(day.Feeder)
	if !known {
		lines = digest.Of(slices.Concat(day.Feeder.Lines(), day.Feeder.Network().Ties))
		e.feederKeys.Store(day.Feeder, lines)
	}
	if e.revision == 1 { // that model drew no lots
		released := *day
		released.TieSeed, day = 0, &released
	}
	return digest.Of(e.revision, day, lines)
}

func (ev *Evaluator) observe(in *scenario.Input) {
	ev.mu.Lock()
	defer ev.mu.Unlock()
	ev.warnings = addNew(ev.warnings, in.Warnings...)
	ev.synthetic = addSynthetic(ev.synthetic, in.Sources)
}

// FailedError is the failed point that ended a run under FailFast.
type FailedError struct {
	Point Point
	Cause string
}

func (e *FailedError) Error() string {
	return fmt.Sprintf("stopped at the first failed point (%s): %s", e.Point, e.Cause)
}
