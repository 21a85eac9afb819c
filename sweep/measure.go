package sweep

import (
	"context"
	"slices"

	"golang.org/x/sync/errgroup"

	"cdasweep/model"
)

// MeasureAll is Measure for a batch of work that is no day simulation, such as
// the hosting capacity of each bus. It calls take on the pool, with the index
// of each name that the journal lacks. A name must hold every option of the
// study that its result depends on. daysEach is the rough cost of one result in
// simulated days. Where complete is false, some of the results are empty.
func (ev *Evaluator) MeasureAll(ctx context.Context, names []string, daysEach int, take func(ctx context.Context, i int) (model.Metrics, error)) (results []model.Metrics, complete bool, err error) {
	results = make([]model.Metrics, len(names))
	found := make([]bool, len(names))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(ev.engine.opts.Workers)
	for i, name := range names {
		group.Go(func() (err error) {
			if err := ctx.Err(); err != nil {
				return err
			}
			results[i], found[i], err = ev.Measure(name, func() (model.Metrics, error) { return take(ctx, i) })
			return err
		})
	}
	err = group.Wait()
	return results, !slices.Contains(found, false), err
}
