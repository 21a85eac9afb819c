package auction

import "math"

// An improver looks for packings of a knapsack that beat one already known, or
// proves that there is none. Column generation asks that hundreds of times a
// day, and the known packing is nearly always close to the best.
//
// At the price per kWh that would just fill the room with divisible items, each
// item either pays or does not. Going against that verdict is a flip, and costs
// the item's gain or loss. A better packing can afford flips, and spare room,
// only up to a budget: the divisible bound less the known profit.
type improver struct {
	items []item  // the knapsack's, and above them the undecided ones of each call of divide
	grain float64 // of which most sizes are multiples, or 0
	steps int

	known, tolerance, bound float64
	lastStep                int

	fixed []int32 // the items taken on the way to the present call of divide
	found []int32 // the packings found, each better than the one before
	ends  []int   // packing i is found[ends[i]:ends[i+1]]
	queue queue

	flipSearch
}

const (
	// A knapsack is divided on its largest undecided item if that is this many
	// times their mean size, and if the flips would leave so many budgets unspent
	// in all that their combinations are too many to list.
	largeItem = 3
	manyFlips = 15
)

func (s *improver) reset(grain float64) { s.items, s.grain = s.items[:0], grain }

// add offers an item, which is ignored unless it has a profit.
func (s *improver) add(id int32, kwh, profit float64) {
	if profit > 0 {
		s.items = append(s.items, item{kwh: kwh, profit: profit, bid: id})
	}
}

// packings returns how many packings the last solve found.
func (s *improver) packings() int { return len(s.ends) - 1 }

// packing returns the ids of the items in one of them. The last is the best.
func (s *improver) packing(i int) []int32 { return s.found[s.ends[i]:s.ends[i+1]] }

// solve finds packings with more than the known profit, and returns a bound on
// the best. Unless the steps run out, that is within tolerance of a profit known
// or found. It also returns the price per kWh at the margin, and takes a guess
// at that, which affects only the time.
func (s *improver) solve(room, guess, known, tolerance float64, steps int) (bound, margin float64) {
	s.known, s.bound, s.tolerance = known, known, tolerance
	s.lastStep = s.steps + steps + 4*len(s.items)
	s.fixed, s.found, s.ends = s.fixed[:0], s.found[:0], append(s.ends[:0], 0)
	margin = s.divide(0, room, 0, guess)
	return max(s.bound, s.known), margin
}

// divide searches the packings that add some of items[from:] to the fixed ones,
// which leave this room and earn this profit. It returns the price at the margin.
func (s *improver) divide(from int, room, profit, guess float64) (price float64) {
	items := s.items[from:]
	s.steps += 2 * len(items)
	price = s.margin(items, room, guess)
	divisible := profit + price*room
	for _, it := range items {
		divisible += max(0, it.profit-price*it.kwh)
	}
	budget := divisible - s.known - s.tolerance
	if budget <= 0 || s.steps > s.lastStep {
		s.bound = max(s.bound, divisible)
		return price
	}
	s.bound = max(s.bound, s.known+s.tolerance) // for all that the budget rules out

	top, fixed := len(s.items), len(s.fixed)
	for _, it := range items {
		if it.profit-price*it.kwh >= budget {
			s.fixed = append(s.fixed, it.bid)
			room, profit = room-it.kwh, profit+it.profit
		}
	}
	var unspent, kwh float64
	for _, it := range items {
		if cost := math.Abs(it.profit - price*it.kwh); cost < budget && it.kwh <= room {
			s.items = append(s.items, it)
			unspent, kwh = unspent+budget-cost, kwh+it.kwh
		}
	}
	undecided := s.items[top:]
	switch usable := usableRoom(undecided, room, s.grain); {
	case room < 0:
	case room-usable > s.grain/1000 && price*(room-usable) > budget/20:
		s.divide(top, usable, profit, price)
	case unspent > manyFlips*budget && largestLast(undecided)*float64(len(undecided)) > largeItem*kwh:
		s.divideOnLast(top, room, profit, price)
	default:
		s.bound = max(s.bound, s.tryFlips(undecided, room, profit, price))
	}
	s.items, s.fixed = s.items[:top], s.fixed[:fixed]
	return price
}

// divideOnLast searches with and without the last item, the likelier case first.
func (s *improver) divideOnLast(from int, room, profit, price float64) {
	it := s.items[len(s.items)-1]
	s.items = s.items[:len(s.items)-1]
	pays := it.profit > price*it.kwh
	if !pays {
		s.divide(from, room, profit, price)
	}
	s.fixed = append(s.fixed, it.bid)
	s.divide(from, room-it.kwh, profit+it.profit, price)
	s.fixed = s.fixed[:len(s.fixed)-1]
	if pays {
		s.divide(from, room, profit, price)
	}
}

// largestLast moves the largest item to the end and returns its size.
func largestLast(items []item) float64 {
	largest, last := 0, len(items)-1
	for i := range items {
		if items[i].kwh > items[largest].kwh {
			largest = i
		}
	}
	items[largest], items[last] = items[last], items[largest]
	return items[last].kwh
}

// margin returns the profit per kWh of the first item that does not fit when
// they are taken in falling order of it, or 0 if all fit.
func (s *improver) margin(items []item, room, guess float64) float64 {
	for _, it := range items {
		if it.profit > guess*it.kwh {
			room -= it.kwh
		}
	}
	overfull, sign := room < 0, -1.0
	if overfull {
		sign = 1
	}
	s.queue = s.queue[:0]
	for i, it := range items {
		if it.profit > guess*it.kwh == overfull && it.kwh > 1/huge {
			s.queue = append(s.queue, entry{sign * it.profit / it.kwh, int32(i)})
		}
	}
	s.queue.order()
	for len(s.queue) > 0 {
		e := s.queue.pop()
		if room += sign * items[e.id].kwh; room < 0 != overfull {
			return sign * e.key
		}
	}
	if overfull { // by rounding alone
		return guess
	}
	return 0
}
