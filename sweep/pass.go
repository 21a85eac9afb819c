package sweep

import (
	"context"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"cdasweep/sweep/internal/progress"
)

// pass is one walk over a shard's days of a design. It holds only the points that are under way.
type pass struct {
	design Design
	shard  Shard
	policy policy
	meter  *progress.Meter
	marks  *progress.Marks // nil unless other processes are to see how far it has come

	// finish is called, from any goroutine, for each point as its last day ends.
	finish func(*job)

	days, missing, failed atomic.Int64
}

// dayCount is what a pass over some days found.
type dayCount struct{ all, missing, failed int }

// process makes a pass on the pool.
func (ev *Evaluator) process(ctx context.Context, p *pass) (dayCount, error) {
	if err := ev.open(); err != nil {
		return dayCount{}, err
	}
	workers := ev.engine.opts.Workers
	group, ctx := errgroup.WithContext(ctx)
	units := make(chan unit, 8*workers)
	group.Go(func() error {
		defer close(units)
		return ev.feed(ctx, p, units)
	})
	for range workers {
		group.Go(func() error {
			for u := range units {
				if err := ev.work(ctx, p, u); err != nil {
					return err
				}
				u.job.release(p.finish)
			}
			return nil
		})
	}
	err := group.Wait()
	return dayCount{int(p.days.Load()), int(p.missing.Load()), int(p.failed.Load())}, err
}

// feed resolves each point that the shard has days of, and queues those days.
func (ev *Evaluator) feed(ctx context.Context, p *pass, units chan<- unit) error {
	// The meter takes every point to be as long as the first, until all are queued.
	guess := int(ev.def.designDays(p.design, 0)) / p.shard.total()
	p.meter.Expect(guess)
	queued, turn := 0, 0
	for point := range ev.def.deal(p.design) {
		if !p.shard.ownsAny(point.first, point.days) {
			continue
		}
		j := newJob(point.index, point.Point, ev.def.Scenario)
		j.turn = turn
		turn++
		taken := 0 // of the point's ordinals
		for _, replicate := range j.replicates() {
			in, err := j.scenario.Resolve(ctx, replicate)
			if ctx.Err() != nil {
				return ctx.Err()
			}
			if err != nil {
				j.invalid = err
				break
			}
			ev.observe(in)
			run := j.addRun(in)
			for day := range in.Len() {
				u := unit{job: j, in: in, slot: &run.slots[day], day: day, detail: j.Hourly && len(j.runs) == 1}
				u.slot.ordinal = point.first + taken%point.days
				taken++
				if !p.shard.owns(u.slot.ordinal) {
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
		for ; taken < point.days; taken++ { // ordinals without a day leave nothing to do
			if ordinal := point.first + taken; p.shard.owns(ordinal) {
				p.marks.Set(ordinal, j.fault())
			}
		}
		j.release(p.finish)
	}
	p.meter.Expect(queued - guess)
	return nil
}

// work finds one day's entry, in the journal or by simulating it.
func (ev *Evaluator) work(ctx context.Context, p *pass, u unit) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	day := u.in.Day(u.day, u.job.Market)
	day.Detail = u.detail
	key := ev.def.dayKey(day)
	entry, simulated, err := ev.engine.obtain(ctx, key, day, p.policy)
	if err != nil {
		return err
	}
	if simulated {
		p.meter.Simulated(1)
	} else {
		p.meter.Reused(1)
	}
	u.slot.key, u.slot.entry, u.slot.visited = key, entry, true
	p.days.Add(1)
	if entry == nil {
		p.missing.Add(1)
		return nil
	}
	p.marks.Set(u.slot.ordinal, entry.Failure)
	if entry.Failure != "" {
		p.failed.Add(1)
		if ev.engine.opts.FailFast && p.policy == retryFailed {
			return &FailedError{Point: u.job.Point, Cause: entry.Failure}
		}
	}
	if ev.found != nil {
		return ev.found(key, entry)
	}
	return nil
}
