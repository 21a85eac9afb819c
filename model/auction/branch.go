package auction

import (
	"context"

	"cdasweep/internal/random"
)

// A branch is a part of a round that has a bound of its own. The branches of a
// search together hold every allocation that could beat the best one.
type branch struct {
	part
	bound   float64
	divided int32 // the bid that its prices divide most, or none

	fills    int  // how many times its offers were filled again
	filled   bool // the last time gained little
	stages   int  // how many it has had
	contrary bool // the next one does not pool as the rents suggest
	closed   bool // no more work on it can help
}

const (
	// In a branch with manyConsumers, a stage costs far more than filling the
	// offers again or dividing it, so those are tried first.
	manyConsumers = 200

	// After leastFills, filling goes on while it leaves at most this share of the gap.
	leastFills, gapAfterFill = 4, 0.75

	// A branch is divided if one half, or both, would have at most this share of
	// its gap. Otherwise each would need about as much work as it does.
	gapOfHalf, gapOfBoth = 0.5, 0.85

	mostBranches = 32
)

// restart takes the pricer's solution of b, and forgets all work on it.
func (b *branch) restart(s *pricer, bound float64) {
	b.setPrices(s.price)
	b.bound, b.divided = min(bound, b.priced), s.mostDivided()
	b.fills, b.filled, b.stages, b.contrary, b.closed = 0, false, 0, false, false
}

// work makes the next move on a branch.
func (v *solver) work(ctx context.Context, b *branch) {
	many := b.consumers() >= manyConsumers
	switch {
	case many && !b.filled:
		v.refill(ctx, b)
	case b.divided != none && (many || b.contrary) && len(v.branches) < mostBranches:
		v.divide(ctx, b)
	default:
		v.nextStage(ctx, b)
	}
}

// refill fills a branch's offers in a new order, with the care that the gap now calls for.
func (v *solver) refill(ctx context.Context, b *branch) {
	before := b.bound - v.result.Value
	v.orderBySize(&b.problem, b.price)
	if b.fills > 0 {
		for i := range v.order {
			j := uint64(random.Seed(v.steps).At(i)) % uint64(i+1)
			v.order[i], v.order[j] = v.order[j], v.order[i]
		}
	}
	b.fills++
	v.visits += len(b.bids)
	b.bound = min(b.bound, v.fill(ctx, &b.problem, b.price, b.priced))
	b.filled = b.fills >= leastFills && b.bound-v.result.Value > gapAfterFill*before
}

// divide tries replacing a branch by two, which accept and reject the bid that its
// prices divide most. That pays where one bid is so large that it moves the prices.
func (v *solver) divide(ctx context.Context, b *branch) {
	halves, before := [2]*branch{v.newBranch(0), v.newBranch(1)}, b.bound-v.result.Value
	for i, verdict := range [2]verdict{accepted, rejected} {
		half := halves[i]
		v.visits += 2 * len(b.bids)
		v.verdicts = filled(v.verdicts, len(b.bids), undecided)
		v.verdicts[b.divided] = verdict
		half.narrow(&b.problem, v.verdicts) // which succeeds, since each bid fits its offer
		v.pricer.price = append(v.pricer.price[:0], b.price...)
		v.pricer.adjust(ctx, &half.problem)
		half.restart(&v.pricer, b.bound)
		v.refill(ctx, half)
	}
	b.divided = none
	a, z := halves[0].bound-v.result.Value, halves[1].bound-v.result.Value
	if min(a, z) <= gapOfHalf*before || max(a, z) <= gapOfBoth*before {
		b.bound = 0
		v.branches = v.branches[:len(v.branches)+2]
	}
}

// newBranch returns the i-th branch after the search's own, reusing its memory.
func (s *search) newBranch(i int) *branch {
	n := len(s.branches)
	all := resize(s.branches, n+i+1)
	if all[n+i] == nil {
		all[n+i] = new(branch)
	}
	s.branches = all[:n]
	return all[n+i]
}
