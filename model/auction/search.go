package auction

// A search is the progress made on one round. It moves through a fixed
// sequence of states, of which Options only picks the last.
type search struct {
	round    Round
	whole    *branch // all of it, and the first of the branches
	branches []*branch
	highest  *branch // the one with the highest bound
	sources  []int   // by bid id: its index in round.Bids
	slop     float64 // a relative allowance above the rounding error of any sum here

	result Allocation
	chosen []int32 // the ids of result's bids

	stages     int // the most that any branch has had
	reopenings int

	steps, reopenSteps int64
}

// beats reports whether the best allocation is as good as anything with this bound.
func (s *search) beats(bound float64) bool { return bound <= s.result.Value*(1+Resolution/2) }

// open reports whether more work could tighten the result.
func (s *search) open() bool { return !s.highest.closed && !s.beats(s.highest.bound) }

func (s *search) gap() float64 { return s.result.Bound - s.result.Value }

// takeStock finds the branch with the highest bound, which holds for the whole round.
func (s *search) takeStock() {
	for _, b := range s.branches {
		if b.bound > s.highest.bound {
			s.highest = b
		}
	}
	s.result.Bound = min(s.result.Bound, max(s.highest.bound, s.result.Value)*(1+s.slop))
}

// allocation returns the result, with its value added up in the order of the round's bids.
func (s *search) allocation() Allocation {
	a := Allocation{Accepted: s.result.Accepted}
	for _, j := range a.Accepted {
		a.Value += s.round.Bids[j].Value
	}
	a.Bound = max(s.result.Bound, a.Value)
	return a
}

// nextCost guesses the steps that it would take to close a good part of the gap.
func (s *search) nextCost() int64 {
	const firstStageSteps = 125 // a bid
	if s.stages == 0 {
		return max(s.steps, firstStageSteps*int64(len(s.whole.bids)))
	}
	return s.steps
}
