package auction

import "context"

// ClearByPatterns clears r by column generation and dives alone, which a small
// round never reaches otherwise. It calls check with the result of each move.
func ClearByPatterns(ctx context.Context, r *Round, check func(Allocation)) Allocation {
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
		if move%7 == 0 {
			v.dive()
		} else {
			v.refine()
		}
		v.charge()
		check(s.allocation())
	}
	return s.allocation()
}
