package auction

import (
	"context"
)

// ClearNarrowly clears r with moves that a small round never needs otherwise:
// beams too narrow to hold all states, with tables of every pooling and fineness,
// and divisions and reopenings in between. It calls check with the result of each.
func ClearNarrowly(ctx context.Context, r *Round, check func(Allocation)) Allocation {
	var (
		v solver
		s search
	)
	v.begin(ctx, &s, *r)
	if !s.open() {
		return s.allocation()
	}
	// Forgetting the first allocation leaves more to find, and more bounds to prove.
	s.result, s.chosen, s.stages = Allocation{Bound: s.result.Bound}, nil, 1
	for move := 0; s.open(); move++ {
		b := s.highest
		switch {
		case move%7 == 3 && b.divided != none:
			v.divide(ctx, b)
		case move%7 == 6 && len(s.whole.room) > 1:
			v.reopen(ctx)
		case v.findCore(&b.part):
			// The passes' own bound is left out, so that the beam's is put to the test.
			v.findRents(ctx, &b.part, 1+move%3, b.bound)
			v.prove(ctx, b, 1<<min(move/3, 16), focus{b.bound, s.result.Value, float64(move%3) / 2, move % 4, false})
		default:
			b.bound = 0
		}
		s.takeStock()
		v.charge()
		check(s.allocation())
	}
	return s.allocation()
}
