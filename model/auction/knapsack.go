package auction

import "math"

// A knapsack chooses the most profitable items that fit one offer. It starts
// from the greedy choice and widens a core of undecided items around the first
// that did not fit, keeping only the packings that no other beats in both size
// and profit and whose bound is still of interest (Pisinger's expanding core).
type knapsack struct {
	items []item
	steps int

	inside, outside queue // undecided items in and out of the greedy choice, nearest the margin first
	packings, next  []packing
	changes         []change
	best            packing
	room            float64
	tolerance       float64
	dropped         float64 // the highest bound of anything left unexplored
}

type item struct {
	kwh, profit float64
	bid         int32
	taken       bool
}

// A packing is the greedy choice with a chain of changes.
type packing struct {
	kwh, profit float64
	last        int32 // index into changes, or none
}

type change struct{ item, previous int32 }

func (s *knapsack) reset() { s.items = s.items[:0] }

// add offers an item, which is ignored unless it has a profit.
func (s *knapsack) add(bid int32, kwh, profit float64) {
	if profit > 0 {
		s.items = append(s.items, item{kwh: kwh, profit: profit, bid: bid})
	}
}

// solve marks the items taken and returns their profit with a bound on the
// best possible. The two differ by at most tolerance unless it runs out of
// steps. The margin is a guess at the profit per kWh of the last item to fit.
func (s *knapsack) solve(room, margin, tolerance float64, steps int) (profit, bound float64) {
	s.room, s.tolerance, s.dropped = room, tolerance, 0
	s.greedy(margin)
	if len(s.outside) == 0 {
		return s.best.profit, s.best.profit
	}
	margin = -s.outside[0].key
	relaxed := s.best.profit + (room-s.best.kwh)*margin
	s.packings = append(s.packings[:0], s.best)
	s.changes = s.changes[:0]
	limit := s.steps + steps
	for adding := true; len(s.packings) > 0 && len(s.inside)+len(s.outside) > 0; adding = !adding {
		if s.steps > limit {
			s.abandon()
			break
		}
		side, sign := &s.outside, 1.0
		if len(s.outside) == 0 || !adding && len(s.inside) > 0 {
			side, sign = &s.inside, -1
		}
		id := side.pop().id
		it := s.items[id]
		if b := relaxed - math.Abs(it.profit-margin*it.kwh); b <= s.best.profit+tolerance {
			s.dropped = max(s.dropped, b)
			continue
		}
		s.branch(id, sign*it.kwh, sign*it.profit)
	}
	for c := s.best.last; c != none; c = s.changes[c].previous {
		it := &s.items[s.changes[c].item]
		it.taken = !it.taken
	}
	return s.best.profit, max(s.best.profit, s.dropped)
}

// greedy takes items by falling profit per kWh until one does not fit.
func (s *knapsack) greedy(margin float64) {
	s.steps += 4 * len(s.items)
	s.inside, s.outside = s.inside[:0], s.outside[:0]
	s.best = packing{last: none}
	for id := range s.items {
		it := &s.items[id]
		density := it.profit / it.kwh
		if it.taken = density > margin; it.taken {
			s.best.kwh += it.kwh
			s.best.profit += it.profit
			s.inside = append(s.inside, entry{density, int32(id)})
		} else {
			s.outside = append(s.outside, entry{-density, int32(id)})
		}
	}
	s.inside.order()
	s.outside.order()
	for s.best.kwh > s.room && len(s.inside) > 0 {
		s.move(&s.inside, &s.outside, -1)
	}
	for len(s.outside) > 0 && s.best.kwh+s.items[s.outside[0].id].kwh <= s.room {
		s.move(&s.outside, &s.inside, 1)
	}
}

func (s *knapsack) move(from, to *queue, sign float64) {
	e := from.pop()
	to.push(entry{-e.key, e.id})
	it := &s.items[e.id]
	it.taken = !it.taken
	s.best.kwh += sign * it.kwh
	s.best.profit += sign * it.profit
}

// rates returns the most that a kWh of spare room can still earn and the least
// that shedding a kWh of excess must cost.
func (s *knapsack) rates() (earn, cost float64) {
	earn, cost = 0, math.MaxFloat64
	if len(s.outside) > 0 {
		earn = -s.outside[0].key
	}
	if len(s.inside) > 0 {
		cost = s.inside[0].key
	}
	return earn, cost
}

func (p packing) bound(room, earn, cost float64) float64 {
	if p.kwh > room {
		earn = cost
	}
	return p.profit + (room-p.kwh)*earn
}

// branch merges the packings with their copies in which one item is changed.
// Both lists rise in size and in profit.
func (s *knapsack) branch(id int32, kwh, profit float64) {
	earn, cost := s.rates()
	old, next := s.packings, s.next[:0]
	s.steps += 2 * len(old)
	highest := math.Inf(-1)
	for same, changed := 0, 0; same < len(old) || changed < len(old); {
		var p packing
		isNew := same == len(old) || changed < len(old) && old[changed].kwh+kwh < old[same].kwh
		if isNew {
			p = packing{old[changed].kwh + kwh, old[changed].profit + profit, old[changed].last}
			changed++
		} else {
			p = old[same]
			same++
		}
		if p.profit <= highest {
			continue
		}
		highest = p.profit
		better := p.kwh <= s.room && p.profit > s.best.profit
		b := p.bound(s.room, earn, cost)
		if !better && b <= s.best.profit+s.tolerance {
			if b > s.dropped {
				s.dropped = b
			}
			continue
		}
		if isNew {
			s.changes = append(s.changes, change{id, p.last})
			p.last = int32(len(s.changes) - 1)
		}
		if better {
			s.best = p
		}
		if n := len(next); n > 0 && next[n-1].kwh == p.kwh {
			next = next[:n-1]
		}
		next = append(next, p)
	}
	s.packings, s.next = next, old
}

// abandon gives up the open packings but keeps their bounds.
func (s *knapsack) abandon() {
	earn, cost := s.rates()
	for _, p := range s.packings {
		s.dropped = max(s.dropped, p.bound(s.room, earn, cost))
	}
}
