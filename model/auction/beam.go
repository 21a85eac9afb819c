package auction

import (
	"context"
	"math"
)

// A beam decides a core's consumers one after another. Each state is a set of
// decisions so far, and its loss is how far the best allocation that could come
// of it must lie below the outlook's ceiling. Only so many states go on to the
// next consumer, those with the least loss. The least loss of any that was left
// behind therefore bounds every allocation that the beam did not reach.
type beam struct {
	outlook
	row   []int   // by table: the row of the consumers still to come
	least []int32 // by table: its loss before any decision

	now, next layer
	history   []link // every state so far, layer after layer

	costs      []int32 // by choice for the present consumer: the loss that it makes certain
	candidates []candidate

	// By state.
	own                   [][]int32 // and first by table: its overBudget there if the present consumer stays out
	total, pooled, losses []int32
	parents               []int32

	keys  []uint64 // by bid
	slots []slot
}

// A link makes a state from one in the layer before. Its choice is 0 if the
// consumer stays out, and otherwise counts the consumer's bids from 1.
type link struct{ parent, choice int32 }

type candidate struct {
	loss int32
	link
}

const (
	// A guide starts at this share of its width, since the last consumers are the hardest to fit.
	firstWidth = 0.3
	// It keeps states that seem worse than the best allocation by up to this many times
	// its tolls, and affords a bid this share of the losses that it has come to keep.
	tollsForgiven, guideAffords = 2, 0.3
)

// guide looks for an allocation worth more than floor. If it finds one, it writes
// that to choice. The outlook must be a guide.
func (b *beam) guide(ctx context.Context, width int, floor float64, choice []int32) (found bool) {
	least := b.start(width)
	limit := b.lossAt(floor - tollsForgiven*b.tolls)
	for i, cut := int32(0), limit; i < b.consumers() && ctx.Err() == nil; i++ {
		b.expand(i, limit, int32(guideAffords*float64(cut-least)))
		share := firstWidth + (1-firstWidth)*float64(i)/float64(b.consumers())
		cut = b.choose(max(1, int(share*float64(width))), limit)
		if !b.descend(i) {
			return false
		}
	}
	return ctx.Err() == nil && b.best(choice) > floor
}

// prove returns a bound on the core's allocations, which is at least floor. It
// is complete if no state that could beat floor was left behind. If it found an
// allocation it writes that to choice.
func (b *beam) prove(ctx context.Context, width int, floor float64, choice []int32) (bound float64, found, complete bool) {
	least := b.start(width)
	all := b.lossAt(floor)
	limit := all // the bound can be no better, so states beyond it do not matter
	found = true
	for i := int32(0); i < b.consumers() && found; i++ {
		if ctx.Err() != nil {
			return math.Inf(1), false, false
		}
		b.expand(i, limit, limit-least)
		limit = b.choose(width, limit)
		found = b.descend(i)
	}
	bound = max(floor, b.ceiling-float64(limit)*b.unit)
	if found {
		bound = max(bound, b.best(choice))
	}
	return bound, found, limit == all
}

// lossAt returns the least loss at which a state cannot beat a value.
func (b *beam) lossAt(value float64) int32 {
	return int32(min(impossible/2, max(0, math.Ceil((b.ceiling-value)/b.unit))))
}

// start makes the state with no decisions, and returns its loss.
func (b *beam) start(width int) (loss int32) {
	n := len(b.tables)
	b.row, b.least, b.own = resize(b.row, n), resize(b.least, n), resize(b.own, n)
	b.now.room, b.next.room = resize(b.now.room, n), resize(b.next.room, n)
	b.now.states, b.now.spent = append(b.now.states[:0], state{value: b.settledValue}), append(b.now.spent[:0], 0)
	b.history = append(b.history[:0], link{none, none})
	for _, k := range b.live {
		t := &b.tables[k]
		b.row[k] = len(t.rows) - 1
		b.now.room[k] = append(b.now.room[k][:0], t.position(t.room))
		b.least[k] = t.loss(b.row[k], t.room)
		b.now.spent[0] += int32(t.budget)
		loss += b.least[k]
	}
	b.startKeys(width)
	return loss
}

// expand lists the candidates for consumer i whose loss is below the limit. It
// skips a bid that costs its offer's table more than it can afford beyond its least loss.
func (b *beam) expand(i, limit, afford int32) {
	forgone, n := b.leaveOut(i), len(b.now.states)
	from, to := b.span(i)
	b.pooled, b.losses = resize(b.pooled, n), resize(b.losses, n)
	b.costs = append(b.costs[:0], b.units(forgone))
	b.candidates = resize(b.candidates, n*int(to-from+1)+1)
	b.candidates = below(limit, b.candidates[:0], b.total, b.costs[0], 0)

	lastPool, lastKWh := none, 0.0
	for j := from; j < to; j++ {
		bid := &b.bids[j]
		k, p, kwh := bid.offer, b.pool[bid.offer], b.poolKWh[j]
		offer, pool := &b.tables[k], &b.tables[p]
		cost := b.units(forgone - bid.value + offer.price*bid.kwh + pool.price*kwh)
		b.costs = append(b.costs, cost)
		if cost >= limit || b.units(offer.price*bid.kwh-b.profit[j]) >= b.least[k]+afford {
			continue
		}
		if p != lastPool || kwh != lastKWh {
			lastPool, lastKWh = p, kwh
			pool.view(b.row[p]).take(b.pooled, b.total, b.own[p], b.now.room[p], pool.position(kwh))
			b.steps += 2 + n/5
		}
		offer.view(b.row[k]).take(b.losses, b.pooled, b.own[k], b.now.room[k], offer.position(bid.kwh))
		b.candidates = below(limit, b.candidates, b.losses, cost, j-from+1)
		b.steps += 3 + n/4
	}
}

// leaveOut moves the tables past consumer i, and sets b.own and b.total as if it
// stayed out. It returns the surplus that the tables had counted on from it.
func (b *beam) leaveOut(i int32) (forgone float64) {
	b.total = append(b.total[:0], b.now.spent...)
	for _, k := range b.live {
		t := &b.tables[k]
		if r := b.row[k]; t.rows[r].consumer == i {
			forgone += t.rows[r].surplus - t.rows[r-1].surplus
			b.row[k]--
		}
		b.own[k] = resize(b.own[k], len(b.total))
		t.view(b.row[k]).leave(b.own[k], b.total, b.now.room[k])
		b.steps += 2 + len(b.total)/5
	}
	return forgone
}

// units rounds a loss down to whole units.
func (b *beam) units(loss float64) int32 {
	return int32(max(-impossible, min(impossible, math.Floor(loss/b.unit))))
}

// below appends a candidate for each state whose loss plus a cost is below
// the limit. There must be room for one more than all.
//
//go:noinline
func below(limit int32, to []candidate, losses []int32, cost, choice int32) []candidate {
	n := len(to)
	to = to[:n+len(losses)+1]
	for s, loss := range losses {
		loss += cost
		to[n] = candidate{loss, link{int32(s), choice}}
		n += isNegative(loss - limit)
	}
	return to[:n]
}

// isNegative returns 1 or 0 without a branch, which in these loops would often be mispredicted.
func isNegative(x int32) int { return int(uint32(x) >> 31) }

// best writes the choices of the last layer's best state, and returns its value.
func (b *beam) best(choice []int32) float64 {
	states, best := b.now.states, 0
	for s := range states {
		if states[s].value > states[best].value {
			best = s
		}
	}
	at := int32(len(b.history) - len(states) + best)
	for i := b.consumers() - 1; i >= 0; i-- {
		choice[i] = none
		if n := b.history[at].choice; n > 0 {
			choice[i] = b.first[i] + n - 1
		}
		at = b.history[at].parent
	}
	return states[best].value
}
