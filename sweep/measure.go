package sweep

import (
	"cmp"
	"context"
	"errors"
	"sync"

	"golang.org/x/sync/errgroup"

	"cdasweep/internal/config"
	"cdasweep/internal/digest"
	"cdasweep/model"
	"cdasweep/scenario"
	"cdasweep/sweep/internal/journal"
	"cdasweep/sweep/internal/progress"
)

// Measure returns a measurement that is no simulation, such as a timing. It is
// taken once for each name and then kept in the journal, so that reports
// repeat. It returns false where there is none and nothing may be run.
func (ev *Evaluator) Measure(name string, take func() (model.Metrics, error)) (model.Metrics, bool, error) {
	if err := ev.open(); err != nil {
		return model.Metrics{}, false, err
	}
	key := digest.Of("measurement", ev.def.experiment.revision, name, ev.def.fingerprint())
	entry, _, err := ev.measure(key, ev.allowed(), take)
	if entry == nil {
		ev.unmeasured.Store(true)
		return model.Metrics{}, false, err
	}
	return entry.Metrics, true, err
}

// measure returns the entry of a key, or nil if there is none and the policy lets none be taken.
func (ev *Evaluator) measure(key digest.Sum, p policy, take func() (model.Metrics, error)) (entry *journal.Entry, taken bool, err error) {
	if entry, err = ev.engine.journal.Get(key); entry != nil && ev.found != nil {
		err = ev.found(key, entry)
	}
	if entry != nil || err != nil || p == recallOnly {
		return entry, false, err
	}
	metrics, err := take()
	if err != nil {
		return nil, false, err
	}
	entry = &journal.Entry{Outcome: model.Outcome{Metrics: metrics}}
	return entry, true, ev.engine.journal.Put(key, entry)
}

// MeasureAll is Measure for a batch of work that is no day simulation, such as
// the hosting capacity of each bus. It calls take on the pool, with the index
// of each name that the journal lacks, and is spread over shards as Evaluate is.
// A name must hold every option of the study that its result depends on.
// daysEach is the rough cost of one result in simulated days. Where complete is
// false, some of the results are empty.
func (ev *Evaluator) MeasureAll(ctx context.Context, names []string, daysEach int, take func(ctx context.Context, i int) (model.Metrics, error)) (results []model.Metrics, complete bool, err error) {
	b := &batch{ID: digest.Of(names), Names: names, DaysEach: max(daysEach, 1)}
	results = make([]model.Metrics, len(names))
	var count dayCount
	try := func(ctx context.Context, p policy, meter *progress.Meter, shard Shard) (dayCount, error) {
		count = dayCount{}
		err := ev.measureBatch(ctx, b, shard, p, meter, take, func(i int, _ digest.Sum, entry *journal.Entry) {
			count.all += b.DaysEach
			if entry == nil {
				count.missing += b.DaysEach
			} else {
				results[i] = entry.Metrics
			}
		})
		return count, err
	}
	if s := ev.share; s != nil && s.batch == b.ID {
		_, err = try(ctx, fillMissing, s.meter, s.shard)
		return results, false, cmp.Or(err, errShareTaken)
	}
	err = ev.spread(ctx, func() *batch { return b }, func(ctx context.Context, p policy, meter *progress.Meter) (dayCount, error) {
		return try(ctx, p, meter, Shard{})
	})
	if count.missing > 0 {
		ev.unmeasured.Store(true)
	}
	return results, count.missing == 0 && err == nil, err
}

// measureBatch works through a shard's measurements on the pool, and calls visit for one at a time.
func (ev *Evaluator) measureBatch(ctx context.Context, b *batch, shard Shard, p policy, meter *progress.Meter,
	take func(context.Context, int) (model.Metrics, error), visit func(i int, key digest.Sum, entry *journal.Entry),
) error {
	if err := ev.open(); err != nil {
		return err
	}
	in, err := ev.def.Scenario.Resolve(ctx, 0)
	if err != nil {
		return err
	}
	ev.observe(in)
	var files []scenario.File
	for _, source := range in.Sources {
		files = append(files, source.Files...)
	}
	// The first day's key stands for how the program draws and reads the scenario's inputs.
	subject := digest.Of(ev.def.dayKey(in.Day(0, "")), config.Encode(ev.def.Scenario.Spec()).String(), files)
	var mu sync.Mutex
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(ev.engine.opts.Workers)
	meter.Expect((len(b.Names) + shard.total() - max(shard.Index, 1)) / shard.total() * b.DaysEach)
	for i, name := range b.Names {
		if !shard.owns(i) {
			continue
		}
		group.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			key := digest.Of("measurements", subject, name)
			entry, taken, err := ev.measure(key, p, func() (model.Metrics, error) { return take(ctx, i) })
			if err != nil {
				return err
			}
			if taken {
				meter.Simulated(b.DaysEach)
				ev.engine.notes.Simulated(b.DaysEach)
			} else {
				meter.Reused(b.DaysEach)
			}
			mu.Lock()
			defer mu.Unlock()
			visit(i, key, entry)
			return nil
		})
	}
	return group.Wait()
}

// share is a shard's part of a batch of measurements. Only the study knows how to
// take them, so the shard retraces the study until it asks for that batch.
type share struct {
	batch digest.Sum
	shard Shard
	meter *progress.Meter
}

// errShareTaken ends a study that a shard has retraced far enough.
var errShareTaken = errors.New("the shard has taken its measurements")

func (ev *Evaluator) surveyMeasurements(ctx context.Context, s *surveyor, shard Shard) error {
	b := s.part.batch
	if ev.policy != recallOnly {
		retracer := ev.engine.evaluator(ev.def, recallOnly, ev.view)
		retracer.share = &share{b.ID, shard, ev.meter}
		if _, err := ev.def.Study.Conclude(ctx, retracer); err != nil && !errors.Is(err, errShareTaken) {
			return err
		}
	}
	return ev.measureBatch(ctx, b, shard, recallOnly, progress.Start(nil, ""), nil, func(i int, key digest.Sum, entry *journal.Entry) {
		s.addKey(i, key)
		s.addDays(i, b.DaysEach, entry != nil)
	})
}
