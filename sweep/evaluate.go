package sweep

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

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
	meter  *progress.Meter

	mu        sync.Mutex
	rows      []*Row // all that were asked for, whether or not the study lists them
	warnings  []string
	synthetic []string

	unmeasured atomic.Bool // Measure had to return false
}

func (e *Engine) evaluator(def *Definition, p policy) *Evaluator {
	w := e.opts.Progress
	if p == recallOnly {
		w = nil
	}
	return &Evaluator{engine: e, def: def, policy: p, meter: progress.Start(w, def.Name)}
}

// Evaluate returns a row for each point, in order. A point that fails is a
// row, not an error; an error means that the run must stop.
func (ev *Evaluator) Evaluate(ctx context.Context, design Design) ([]*Row, error) {
	rows := make([]*Row, design.Len)
	err := ev.process(ctx, design, Shard{}, func(j *job) { rows[j.index] = j.row() })
	if err != nil {
		return nil, err
	}
	ev.mu.Lock()
	defer ev.mu.Unlock()
	ev.rows = append(ev.rows, rows...)
	return rows, nil
}

// process works through a shard's days of a design on the pool. It calls
// finish, from any goroutine, for each point as its last day ends.
func (ev *Evaluator) process(ctx context.Context, design Design, shard Shard, finish func(*job)) error {
	workers := ev.engine.opts.Workers
	group, ctx := errgroup.WithContext(ctx)
	units := make(chan unit, 8*workers)
	group.Go(func() error {
		defer close(units)
		return ev.feed(ctx, design, shard, units, finish)
	})
	for range workers {
		group.Go(func() error {
			for u := range units {
				if err := ev.work(ctx, u); err != nil {
					return err
				}
				u.job.release(finish)
			}
			return nil
		})
	}
	return group.Wait()
}

// feed resolves each point and queues its days.
func (ev *Evaluator) feed(ctx context.Context, design Design, shard Shard, units chan<- unit, finish func(*job)) error {
	sp := ev.def.Scenario.Spec()
	guess := design.Len * sp.Replicates * sp.Period.SimulatedDays() / shard.total()
	ev.meter.Expect(guess)
	queued, ordinal := 0, 0
	for i := range design.Len {
		j := newJob(i, design.At(i), ev.def.Scenario)
		for _, replicate := range j.replicates() {
			in, err := j.scenario.Resolve(ctx, replicate)
			if ctx.Err() != nil {
				return ctx.Err()
			}
			if j.invalid = err; err != nil {
				break
			}
			ev.observe(in)
			run := j.addRun(in)
			for day := range in.Len() {
				u := unit{job: j, in: in, slot: &run.slots[day], day: day, detail: j.Hourly && len(j.runs) == 1}
				u.slot.ordinal = ordinal
				if ordinal++; !shard.owns(u.slot.ordinal) {
					continue
				}
				j.pending.Add(1)
				queued++
				select {
				case units <- u:
				case <-ctx.Done():
					return ctx.Err()
				}
			}
		}
		j.release(finish)
	}
	ev.meter.Expect(queued - guess)
	return nil
}

// work finds one day's entry, in the journal or by simulating it.
func (ev *Evaluator) work(ctx context.Context, u unit) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	day := u.in.Day(u.day, u.job.Market)
	day.Detail = u.detail
	key := ev.def.dayKey(day)
	entry, simulated := ev.engine.journal.Get(key), false
	if ev.wants(entry) {
		var err error
		if entry, simulated, err = ev.engine.compute(ctx, key, day); err != nil {
			return err
		}
	}
	if simulated {
		ev.meter.Simulated()
	} else {
		ev.meter.Reused()
	}
	u.slot.key, u.slot.entry, u.slot.visited = key, entry, true
	if ev.engine.opts.FailFast && ev.policy == retryFailed && entry.Failure != "" {
		return &FailedError{Point: u.job.Point, Cause: entry.Failure}
	}
	return nil
}

// dayKey hashes all that the model reads. A feeder is hashed once.
func (d *Definition) dayKey(day *model.Day) digest.Sum {
	e := d.experiment
	lines, known := e.feederKeys.Load(day.Feeder)
	if !known {
		lines = digest.Of(day.Feeder.Lines())
		e.feederKeys.Store(day.Feeder, lines)
	}
	return digest.Of(e.revision, day, lines)
}

// wants tells whether to simulate a day for which the journal has the entry, or nil.
func (ev *Evaluator) wants(entry *journal.Entry) bool {
	if entry == nil {
		return ev.policy != recallOnly
	}
	return ev.policy == retryFailed && entry.Failure != "" && !entry.Fresh
}

func (ev *Evaluator) observe(in *scenario.Input) {
	ev.mu.Lock()
	defer ev.mu.Unlock()
	ev.warnings = addNew(ev.warnings, in.Warnings...)
	ev.synthetic = addSynthetic(ev.synthetic, in.Sources)
}

// Measure returns a measurement that is no simulation, such as a timing. It is
// taken once for each name and then kept in the journal, so that reports
// repeat. It returns false where there is none and nothing may be run.
func (ev *Evaluator) Measure(name string, take func() (model.Metrics, error)) (model.Metrics, bool, error) {
	exp := ev.def.experiment
	key := digest.Of("measurement", exp.revision, name, ev.def.fingerprint())
	entry := ev.engine.journal.Get(key)
	if entry == nil && ev.policy != recallOnly {
		metrics, err := take()
		if err != nil {
			return model.Metrics{}, false, err
		}
		entry = &journal.Entry{Outcome: model.Outcome{Metrics: metrics}}
		if err := ev.engine.journal.Put(key, entry); err != nil {
			return model.Metrics{}, false, err
		}
	}
	if entry == nil {
		ev.unmeasured.Store(true)
		return model.Metrics{}, false, nil
	}
	return entry.Metrics, true, nil
}

// FailedError is the failed point that ended a run under FailFast.
type FailedError struct {
	Point Point
	Cause string
}

func (e *FailedError) Error() string {
	return fmt.Sprintf("stopped at the first failed point (%s): %s", e.Point, e.Cause)
}
