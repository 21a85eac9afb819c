package auction

import (
	"math"
	"slices"
)

// A flipSearch is the memory with which an [improver] tries every set of flips
// within its budget, cheapest flip first. It meets in the middle: the sets of
// the cheapest flips are listed in order of size, and each set of the dearer
// ones finds its best partner among them by bisection.
type flipSearch struct {
	flips, unsorted []flip
	listed, spare   []packing // whole packings, rising in size and profit, after one that never matters
	open            []flipSet // the sets of dearer flips that can afford another
	changes         []change
}

// A flip adds an item that does not pay, or removes one that does.
type flip struct {
	kwh, profit float64 // negative for a removal
	cost        float64
	item        int32

	// Among this flip and the later ones: the least cost of any, the least cost
	// of a removal, and the least cost of a removal per kWh.
	least, leastRemoval, leastPerKWh float64
}

// shedding returns the least that the flips from f on cost to remove some kWh.
func (f *flip) shedding(kwh float64) float64 { return max(kwh*f.leastPerKWh, f.leastRemoval) }

type flipSet struct {
	packing
	first int32 // the index of its earliest flip
}

// tryFlips searches the packings that add some of the items to the fixed ones,
// and returns a bound on their profit.
func (s *improver) tryFlips(items []item, room, profit, price float64) (bound float64) {
	paying := packing{profit: profit, last: none}
	for i := range items {
		it := &items[i]
		if it.taken = it.profit > price*it.kwh; it.taken {
			paying.kwh += it.kwh
			paying.profit += it.profit
		}
	}
	if paying.kwh <= room && paying.profit > s.known {
		s.keep(items, paying, packing{last: none})
	}
	divisible := paying.profit + price*(room-paying.kwh)

	var sortedFor float64 // the budget when the flips were sorted
	for at, listed := 0, 0; ; at++ {
		budget := divisible - s.known - s.tolerance
		if budget <= 0 {
			return divisible
		}
		// A budget that falls this much leaves the flips too coarsely sorted.
		if at == 0 || at < 8 && budget < sortedFor/8 {
			s.startFlips(items, paying, price, budget)
			at, listed, sortedFor = 0, 0, budget
		}
		if least := s.flips[at].least; least >= budget || s.steps > s.lastStep {
			return divisible - min(least, budget)
		}
		for ; 2*len(s.open) > len(s.listed)+4 && listed < at; listed++ {
			s.list(listed, room, price, divisible-budget)
		}
		s.extend(items, at, &s.flips[listed], room, price, divisible)
	}
}

// startFlips puts the flips within the budget in rough order of cost, by a
// counting sort, and ends them with one that no budget affords.
func (s *improver) startFlips(items []item, paying packing, price, budget float64) {
	const classes = 32
	var starts [classes + 2]int32
	s.unsorted = s.unsorted[:0]
	for i, it := range items {
		f := flip{kwh: it.kwh, profit: it.profit, cost: math.Abs(it.profit - price*it.kwh), item: int32(i)}
		if it.taken {
			f.kwh, f.profit = -f.kwh, -f.profit
		}
		if f.cost < budget {
			s.unsorted = append(s.unsorted, f)
			starts[int(f.cost/budget*classes)+1]++
		}
	}
	s.steps += len(items) + 2*len(s.unsorted)
	for c := range classes {
		starts[c+1] += starts[c]
	}
	s.flips = resize(s.flips, len(s.unsorted)+1)
	for _, f := range s.unsorted {
		c := int(f.cost / budget * classes)
		s.flips[starts[c]] = f
		starts[c]++
	}
	s.flips[len(s.unsorted)] = flip{least: math.Inf(1), leastRemoval: math.Inf(1), leastPerKWh: math.Inf(1)}
	for i := len(s.unsorted) - 1; i >= 0; i-- {
		f, next := &s.flips[i], &s.flips[i+1]
		f.least, f.leastRemoval, f.leastPerKWh = min(f.cost, next.least), next.leastRemoval, next.leastPerKWh
		if f.kwh < 0 {
			f.leastRemoval, f.leastPerKWh = min(f.leastRemoval, f.cost), min(f.leastPerKWh, f.cost/-f.kwh)
		}
	}
	s.changes = s.changes[:0]
	s.listed = append(s.listed[:0], packing{math.Inf(-1), math.Inf(-1), none}, paying)
	s.open = append(s.open[:0], flipSet{packing{last: none}, math.MaxInt32})
}

// extend adds flips[at] to each open set and finds the new set its partner. It
// closes the sets that cannot afford a further flip. Those from unlisted on are
// not yet among the partners.
func (s *improver) extend(items []item, at int, unlisted *flip, room, price, divisible float64) {
	f, next := &s.flips[at], s.flips[at+1].least
	open, listed, old, kept := s.open, s.listed, len(s.open), 0
	s.steps += 2 * old
	budget := divisible - s.known - s.tolerance
	for i := range old {
		set := open[i]
		cost := price*set.kwh - set.profit
		if cost+next < budget {
			open[kept] = set
			kept++
		}
		if cost += f.cost; cost >= budget {
			continue
		}
		set.kwh += f.kwh
		set.profit += f.profit
		partner, toCome := &listed[0], next
		if left := room - set.kwh; left < listed[1].kwh {
			toCome = max(next, unlisted.shedding(listed[1].kwh-left))
		} else {
			partner = largestWithin(listed, left)
		}
		better, lives := set.profit+partner.profit > s.known, cost+toCome < budget
		if !better && !lives {
			continue
		}
		s.changes = append(s.changes, change{f.item, set.last})
		set.last, set.first = int32(len(s.changes)-1), min(set.first, int32(at))
		if lives {
			open = append(open, set)
		}
		if better {
			s.keep(items, set.packing, *partner)
			budget = divisible - s.known - s.tolerance
		}
	}
	s.open = slices.Delete(open, kept, old)
}

// largestWithin returns the last packing that fits the room. It bisects by the
// sign bit, since a branch here would be mispredicted half the time.
func largestWithin(rising []packing, room float64) *packing {
	at := 0
	for n := len(rising); n > 1; n -= n >> 1 {
		half := n >> 1
		tooLarge := int(int64(math.Float64bits(room-rising[at+half].kwh)) >> 63)
		at += half &^ tooLarge
	}
	return &rising[at]
}

// list moves flips[at] from the open sets to the listed packings. It keeps those
// that no other beats in both size and profit, and that may lead to more than
// the given profit.
func (s *improver) list(at int, room, price, profit float64) {
	f, next := &s.flips[at], &s.flips[at+1]
	old, kept := s.listed[1:], s.spare[:0]
	kept = append(kept, s.listed[0])
	s.steps += 3 * len(old)
	highest := math.Inf(-1)
	noise := room * 0x1p-50 // sizes this close are equal sums, rounded differently
	for same, flipped := 0, 0; same < len(old) || flipped < len(old); {
		var p packing
		isNew := same == len(old) || flipped < len(old) && old[flipped].kwh+f.kwh < old[same].kwh-noise
		if isNew {
			p = packing{old[flipped].kwh + f.kwh, old[flipped].profit + f.profit, old[flipped].last}
			flipped++
		} else {
			p = old[same]
			same++
		}
		if p.profit <= highest {
			continue
		}
		highest = p.profit
		bound := p.profit + price*(room-p.kwh)
		if p.kwh > room {
			bound -= next.shedding(p.kwh - room)
		}
		if bound <= profit && len(kept) > 1 { // the lightest stays, so that the list is never empty
			continue
		}
		if isNew {
			s.changes = append(s.changes, change{f.item, p.last})
			p.last = int32(len(s.changes) - 1)
		}
		if n := len(kept) - 1; kept[n].kwh >= p.kwh-noise {
			kept = kept[:n]
		}
		kept = append(kept, p)
	}
	s.listed, s.spare = kept, s.listed

	open := s.open[:0]
	for _, set := range s.open {
		if set.first != int32(at) {
			open = append(open, set)
		}
	}
	s.open = open
}

// keep takes note of the better packing that two partners make.
func (s *improver) keep(items []item, a, b packing) {
	toggle := func() {
		for _, c := range [2]int32{a.last, b.last} {
			for ; c != none; c = s.changes[c].previous {
				it := &items[s.changes[c].item]
				it.taken = !it.taken
			}
		}
	}
	s.steps += len(items) / 2
	s.known = a.profit + b.profit
	toggle()
	s.found = append(s.found, s.fixed...)
	for _, it := range items {
		if it.taken {
			s.found = append(s.found, it.bid)
		}
	}
	s.ends = append(s.ends, len(s.found))
	toggle()
}
