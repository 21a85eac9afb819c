package auction

import (
	"math"
	"math/bits"

	"cdasweep/internal/random"
)

// A layer holds a beam's states once some consumers are decided.
type layer struct {
	states []state
	spent  []int32   // by state: the loss that its decisions have made certain, plus the tables' budgets
	room   [][]int64 // by table, then by state: the position of the room left
}

type state struct {
	value float64
	key   uint64 // the sum of its bids' keys, which is equal for states that leave the same rooms
}

// A slot of the hash table points to a state of the layer after this consumer.
type slot struct{ consumer, state int32 }

// startKeys gives the bids their keys and empties the hash table.
func (b *beam) startKeys(width int) {
	b.slots = filled(b.slots, 1<<bits.Len(uint(6*width)), slot{none, none})
	b.keys = filled(b.keys, len(b.bids), 0)
	b.steps += len(b.bids)
	for k, bids := range b.byOffer {
		asked := 0.0
		for _, j := range bids {
			asked += b.bids[j].kwh
		}
		if asked <= b.room[k] { // the room left never matters
			continue
		}
		seed := random.Seed(k)
		for _, j := range bids {
			if kwh := b.bids[j].kwh; b.grain > 0 && isMultiple(kwh, b.grain) {
				b.keys[j] = (uint64(seed.At(-1)) | 1) * uint64(math.Round(kwh/b.grain))
			} else {
				b.keys[j] = uint64(seed.At(int(math.Float64bits(kwh))))
			}
		}
	}
}

// choose keeps as many candidates as the width allows, nearly those with the least
// loss. It returns the least loss of the others, or the limit if there are none.
func (b *beam) choose(width int, limit int32) (cut int32) {
	all := b.candidates
	if len(all) <= width {
		return limit
	}
	b.steps += 25 + len(all)/5
	least := limit
	for _, c := range all {
		least = min(least, c.loss)
	}
	const classes = 256
	scale := int64(classes-1) << 32 / int64(limit-least)
	class := func(c candidate) int32 { return int32(int64(c.loss-least) * scale >> 32) }
	var counts [classes]int32
	for _, c := range all {
		counts[uint8(class(c))]++
	}
	last, left := int32(0), int32(width) // the last class that is kept, and how many of it
	for ; counts[last] <= left; last++ {
		left -= counts[last]
	}
	cut, kept := limit, 0
	for _, c := range all {
		all[kept] = c
		if class(c) != last {
			kept += isNegative(class(c) - last)
		} else if left--; left >= 0 {
			kept++
		} else {
			cut = min(cut, c.loss)
		}
	}
	b.candidates = all[:kept]
	return cut
}

// descend makes the candidates for consumer i the new layer, and reports whether there are any.
func (b *beam) descend(i int32) bool {
	now, next, kept := &b.now, &b.next, b.merge(i)
	b.parents = resize(b.parents, len(kept))
	for s := range kept {
		b.parents[s] = kept[s].parent
	}
	for _, k := range b.live {
		next.room[k] = resize(next.room[k], len(kept))
		gather(next.room[k], now.room[k], b.parents)
	}
	before := int32(len(b.history) - len(now.states))
	next.spent = resize(next.spent, len(kept))
	for s, c := range kept {
		b.history = append(b.history, link{before + c.parent, c.choice})
		next.spent[s] = now.spent[c.parent] + b.costs[c.choice]
		if c.choice > 0 {
			j := b.first[i] + c.choice - 1
			k, p := b.bids[j].offer, b.pool[b.bids[j].offer]
			next.room[k][s] -= b.tables[k].position(b.bids[j].kwh)
			next.room[p][s] -= b.tables[p].position(b.poolKWh[j])
		}
	}
	b.steps += 10 + len(kept)*(24+len(b.live))/16
	b.now, b.next = b.next, b.now
	return len(kept) > 0
}

// gather sets to[i] to from[at[i]]. Like the other loops over states, it is
// quicker as a function of its own, in which its values stay in registers.
//
//go:noinline
func gather(to, from []int64, at []int32) {
	to = to[:len(at)]
	for i, j := range at {
		to[i] = from[j]
	}
}

// merge sets the next layer's states and returns their candidates. Of those that
// leave the same rooms it keeps only the most valuable.
func (b *beam) merge(i int32) []candidate {
	states, kept := resize(b.next.states, len(b.candidates)), b.candidates
	slots, mask, n := b.slots, uint64(len(b.slots)-1), int32(0)
	for _, c := range b.candidates {
		s := b.now.states[c.parent]
		if c.choice > 0 {
			j := b.first[i] + c.choice - 1
			s = state{s.value + b.bids[j].value, s.key + b.keys[j]}
		}
		at := s.key * 0x9e3779b97f4a7c15 >> 32 & mask
		for slots[at].consumer == i && states[slots[at].state].key != s.key {
			at = (at + 1) & mask
		}
		if twin := slots[at]; twin.consumer != i {
			slots[at], states[n], kept[n] = slot{i, n}, s, c
			n++
		} else if s.value > states[twin.state].value {
			states[twin.state], kept[twin.state] = s, c
		}
	}
	b.next.states = states[:n]
	return kept[:n]
}
