package auction

import "context"

// ClearWarm clears r with the moves of a warm search, which a small round
// never reaches otherwise. It calls check with the result of each move.
func ClearWarm(ctx context.Context, r *Round, check func(Allocation)) Allocation {
	var (
		v solver
		s search
	)
	v.begin(ctx, &s, *r)
	if !s.open() {
		return s.allocation()
	}
	// Forgetting the first allocation leaves more to find, and more bounds to prove.
	s.result, s.chosen = Allocation{Bound: s.result.Bound}, nil
	v.plantPatterns()
	v.master.sack.grain = s.grain
	for move := 1; s.open(); move++ {
		switch move % 7 {
		case 0:
			v.dive()
		case 3:
			v.branch(ctx)
		default:
			v.refine()
		}
		v.charge()
		check(s.allocation())
	}
	return s.allocation()
}
