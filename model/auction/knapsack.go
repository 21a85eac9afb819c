package auction

import "math"

// A knapsack chooses the most profitable items that fit a given room. It
// starts from the greedy choice and tries changing one item after another,
// nearest the margin first (Pisinger's expanding core). It keeps only the sets
// of changes that no other beats in both size and profit and whose bound is
// still of interest.
//
// Filling the room closely takes hundreds of such sets, so once there are
// enough they are frozen and a second list starts: each of its few sets then
// stands for its combinations with all the frozen ones.
type knapsack struct {
	items []item
	steps int

	room, tolerance float64
	inside, outside queue     // untried items in and out of the greedy choice, nearest the margin first
	frozen          []base    // rising in size and profit, after one that never matters
	sets, spare     []packing // sets of changes to a frozen packing, rising in size and profit
	changes         []change
	earn, cost      float64 // the most that spare room can still earn, and the least that excess can cost, per kWh

	profit  float64  // of the best packing so far
	best    [2]int32 // its chains of changes
	dropped float64  // the highest bound of anything left unexplored
}

type item struct {
	kwh, profit float64
	bid         int32
	taken       bool
}

// A packing is a size and profit with the chain of changes that leads to them.
type packing struct {
	kwh, profit float64
	last        int32 // index into changes, or none
}

type change struct{ item, previous int32 }

// A base is a frozen packing with the highest bound among those up to it,
// their spare room valued at earn, and among the rest, their excess at cost.
type base struct {
	packing
	upTo, beyond float64
}

const (
	// freezeAt is the number of sets at which they are frozen.
	freezeAt = 64
	// closeEnough is the greatest tolerance, as a part of the knapsack's own
	// profit. Where a consumer gains little by one offer over another, that is
	// far less than the round's gap, yet it decides which provider sells.
	closeEnough = 1e-4
)

func (s *knapsack) reset() { s.items = s.items[:0] }

// add offers an item, which is ignored unless it has a profit.
func (s *knapsack) add(bid int32, kwh, profit float64) {
	if profit > 0 {
		s.items = append(s.items, item{kwh: kwh, profit: profit, bid: bid})
	}
}

// solve marks the items taken and returns a bound on the best profit. Theirs
// is within tolerance of it, unless the steps run out. The margin is a guess at
// the profit per kWh of the last item to fit, which affects only the time.
func (s *knapsack) solve(room, margin, tolerance float64, steps int) (bound float64) {
	greedy := s.packGreedily(room, margin)
	if len(s.outside) == 0 {
		return greedy.profit
	}
	margin = -s.outside[0].key
	divisible := greedy.profit + (room-greedy.kwh)*margin
	s.start(greedy, room, min(tolerance, closeEnough*divisible))
	limit := s.steps + steps
	for turn := 0; len(s.sets) > 0 && len(s.inside)+len(s.outside) > 0; turn++ {
		if s.steps++; s.steps > limit {
			s.abandon()
			break
		}
		id, sign := s.nextItem(turn)
		it := s.items[id]
		if b := divisible - math.Abs(it.profit-margin*it.kwh); b <= s.profit+s.tolerance {
			s.dropped = max(s.dropped, b)
			continue
		}
		if turn%4 == 0 || 4*len(s.sets) > len(s.frozen)-8 { // older rates are valid, only looser
			s.updateRates()
		}
		s.try(id, sign*it.kwh, sign*it.profit)
		if len(s.frozen) == 2 && len(s.sets) >= freezeAt {
			s.freeze(greedy)
		}
	}
	for _, c := range s.best {
		for ; c != none; c = s.changes[c].previous {
			it := &s.items[s.changes[c].item]
			it.taken = !it.taken
		}
	}
	return max(s.profit, s.dropped)
}

// packGreedily takes items by falling profit per kWh until one does not fit.
func (s *knapsack) packGreedily(room, margin float64) packing {
	s.steps += 4 * len(s.items)
	s.inside, s.outside = s.inside[:0], s.outside[:0]
	kwh := 0.0
	for id := range s.items {
		it := &s.items[id]
		density := it.profit / it.kwh
		switch it.taken = true; {
		case it.kwh < 1/huge: // takes no room
		case density > margin:
			kwh += it.kwh
			s.inside = append(s.inside, entry{density, int32(id)})
		default:
			it.taken = false
			s.outside = append(s.outside, entry{-density, int32(id)})
		}
	}
	s.inside.order()
	s.outside.order()
	for kwh > room && len(s.inside) > 0 {
		kwh -= s.move(&s.inside, &s.outside)
	}
	for len(s.outside) > 0 && kwh+s.items[s.outside[0].id].kwh <= room {
		kwh += s.move(&s.outside, &s.inside)
	}
	p := packing{last: none} // summed afresh, since the subtractions lose digits
	for _, it := range s.items {
		if it.taken {
			p.kwh += it.kwh
			p.profit += it.profit
		}
	}
	return p
}

// move carries the item nearest the margin across it and returns its size.
func (s *knapsack) move(from, to *queue) float64 {
	e := from.pop()
	to.push(entry{-e.key, e.id})
	it := &s.items[e.id]
	it.taken = !it.taken
	return it.kwh
}

func (s *knapsack) start(greedy packing, room, tolerance float64) {
	s.room, s.tolerance = room, tolerance
	s.profit, s.best, s.dropped = greedy.profit, [2]int32{none, none}, 0
	s.changes = s.changes[:0]
	never := packing{math.Inf(-1), math.Inf(-1), none}
	s.frozen = append(s.frozen[:0], base{packing: never, upTo: math.Inf(-1)}, base{packing: greedy})
	s.sets = append(s.sets[:0], packing{last: none})
}

// nextItem takes an item to add (sign 1) or to remove (sign -1), by turns.
func (s *knapsack) nextItem(turn int) (id int32, sign float64) {
	if len(s.outside) == 0 || turn%2 == 1 && len(s.inside) > 0 {
		return s.inside.pop().id, -1
	}
	return s.outside.pop().id, 1
}

// freeze turns the sets, applied to the greedy packing, into the frozen ones.
func (s *knapsack) freeze(greedy packing) {
	s.frozen = s.frozen[:1]
	for _, p := range s.sets {
		s.frozen = append(s.frozen, base{packing: packing{greedy.kwh + p.kwh, greedy.profit + p.profit, p.last}})
	}
	s.sets = append(s.sets[:0], packing{last: none})
	s.updateRates()
}

// updateRates takes earn and cost from the untried items, and bounds the
// frozen packings with them.
func (s *knapsack) updateRates() {
	s.earn, s.cost = 0, huge*huge
	if len(s.outside) > 0 {
		s.earn = -s.outside[0].key
	}
	if len(s.inside) > 0 {
		s.cost = s.inside[0].key
	}
	f := s.frozen
	s.steps += len(f) / 2
	upTo, beyond := math.Inf(-1), math.Inf(-1)
	for i, j := 1, len(f)-1; j > 0; i, j = i+1, j-1 {
		if b := f[i].profit + (s.room-f[i].kwh)*s.earn; b > upTo {
			upTo = b
		}
		f[i].upTo, f[j].beyond = upTo, beyond
		if b := f[j].profit + (s.room-f[j].kwh)*s.cost; b > beyond {
			beyond = b
		}
	}
	f[0].beyond = beyond
}

// fit returns the last frozen packing, from index i down, that has room for a set.
func (s *knapsack) fit(p packing, i int) int {
	for left := s.room - p.kwh; s.frozen[i].kwh > left; {
		i--
	}
	return i
}

// bound returns the most that a set can lead to, given the base that fit found.
func (s *knapsack) bound(p packing, b *base) float64 {
	return p.profit + max(b.upTo-p.kwh*s.earn, b.beyond-p.kwh*s.cost)
}

// try merges the sets with their copies in which one more item is changed.
func (s *knapsack) try(id int32, kwh, profit float64) {
	old, kept := s.sets, s.spare[:0]
	s.steps += 3*len(old) + len(s.frozen)/8
	highest, fits := math.Inf(-1), len(s.frozen)-1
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
		highest, fits = p.profit, s.fit(p, fits)
		partner := &s.frozen[fits]
		better := p.profit+partner.profit > s.profit
		if b := s.bound(p, partner); !better && b <= s.profit+s.tolerance {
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
			s.profit, s.best = p.profit+partner.profit, [2]int32{p.last, partner.last}
		}
		if n := len(kept); n > 0 && kept[n-1].kwh == p.kwh {
			kept = kept[:n-1]
		}
		kept = append(kept, p)
	}
	s.sets, s.spare = kept, old
}

// abandon gives up the open sets but keeps their bounds.
func (s *knapsack) abandon() {
	s.updateRates()
	fits := len(s.frozen) - 1
	for _, p := range s.sets {
		fits = s.fit(p, fits)
		s.dropped = max(s.dropped, s.bound(p, &s.frozen[fits]))
	}
}
