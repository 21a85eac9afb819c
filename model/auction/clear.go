package auction

import (
	"context"
	"errors"
	"slices"
)

// A Clearer clears rounds, reusing its memory from one to the next. The zero
// value is ready. It serves one goroutine at a time, and no result depends on
// earlier calls.
type Clearer struct {
	root   problem
	pricer pricer
	sack   knapsack
	order  []int32
	done   []bool
	choice []int32
	load   []float64
	best   Allocation
}

// Clear solves eq. 4 for r. The allocation's Accepted is valid until the next
// call. It fails if r or o is out of range, or if ctx ends first.
func (c *Clearer) Clear(ctx context.Context, r *Round, o Options) (Allocation, error) {
	if err := errors.Join(o.check(), r.check(), ctx.Err()); err != nil {
		return Allocation{}, err
	}
	p := &c.root
	p.load(r, -1e-11)
	c.pricer.solve(p)
	price := c.pricer.price
	bound := 0.0
	c.order = c.order[:0]
	for k, room := range p.room {
		bound += room * price[k]
		c.order = append(c.order, int32(k))
	}
	c.done = filled(c.done, len(p.room), false)
	surplus := func(i int32) (best float64) {
		for j, end := p.span(i); j < end; j++ {
			if b := &p.bids[j]; !c.done[b.offer] {
				best = max(best, b.value-price[b.offer]*b.kwh)
			}
		}
		return best
	}
	for i := range int32(p.consumers()) {
		bound += surplus(i)
	}
	slices.SortStableFunc(c.order, func(a, b int32) int {
		if p.room[a] < p.room[b] {
			return -1
		}
		return 1
	})
	c.choice = filled(c.choice, p.consumers(), none)
	c.best = Allocation{Accepted: c.best.Accepted[:0], Bound: bound * (1 + 1e-10)}
	for _, k := range c.order {
		c.done[k] = true
		c.sack.reset()
		for _, j := range p.byOffer[k] {
			if b := &p.bids[j]; c.choice[b.consumer] == none && b.kwh <= p.room[k] {
				c.sack.add(j, b.kwh, b.value-surplus(b.consumer))
			}
		}
		c.sack.solve(p.room[k], price[k], 1e-5*bound, 50000)
		for _, it := range c.sack.items {
			if it.taken {
				c.choice[p.bids[it.bid].consumer] = it.bid
			}
		}
	}
	all := c.best.Accepted
	for _, j := range c.choice {
		if j != none {
			all = append(all, p.bids[j].source)
		}
	}
	slices.Sort(all)
	c.load = filled(c.load, len(p.room), 0)
	c.best.Accepted = all[:0]
	for _, j := range all {
		if b := r.Bids[j]; c.load[b.Offer]+b.KWh <= r.Limits[b.Offer] {
			c.load[b.Offer] += b.KWh
			c.best.Value += b.Value
			c.best.Accepted = append(c.best.Accepted, j)
		}
	}
	return c.best, nil
}

// ClearAll clears several rounds, such as those of a day.
func (c *Clearer) ClearAll(ctx context.Context, rounds []Round, o Options) ([]Allocation, error) {
	all := make([]Allocation, len(rounds))
	for i := range rounds {
		a, err := c.Clear(ctx, &rounds[i], o)
		if err != nil {
			return nil, err
		}
		a.Accepted = slices.Clone(a.Accepted)
		all[i] = a
	}
	return all, nil
}
