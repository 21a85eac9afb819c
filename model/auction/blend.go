package auction

import (
	"math"
	"slices"
)

// A pattern is a set of bids that fit one offer together: a column, in the
// terms of column generation.
type pattern struct {
	from, to     int32 // its consumers are these of its blend's members
	idle         int32 // for how many passes it has had no share
	value, share float64
}

// A blend shares each offer out among patterns, and holds the rents that go with
// those shares. It is all that column generation needs to carry on where it stopped.
type blend struct {
	patterns [][]pattern // by offer; the shares add up to 1
	members  []int32
	margin   []float64 // by offer: its knapsack's last price per kWh

	// By consumer.
	rent   []float64
	cover  []float64 // the shares of the patterns that hold it
	weight []float64 // the rise in its rent for each further cover
	pace   []float64 // a factor in its weight, with the sign of its rent's last move

	lowest float64 // the best bound of any pass
}

func (b *blend) of(p *pattern) []int32 { return b.members[p.from:p.to] }

// start makes b as much of the allocation with the chosen ids as fits the core,
// at the rents of these prices.
func (b *blend) start(c *core, price []float64, chosen []int32) {
	n := int(c.consumers())
	b.rent, b.weight = resize(b.rent, n), resize(b.weight, n)
	b.pace, b.cover = filled(b.pace, n, 1), filled(b.cover, n, 0)
	sum := 0.0
	for i := range c.consumers() {
		top := c.surpluses(i, price)
		b.rent[i] = max(0, 0.6*top.best+0.4*top.second) // so that only its best bid pays
		b.weight[i] = math.Sqrt(c.favourite(i, price).value)
		sum += b.weight[i]
	}
	for i := range b.weight {
		b.weight[i] *= c.margin / sum // so they add up to the gap that the prices leave
	}
	b.lowest = math.Inf(1)
	b.margin = append(b.margin[:0], price...)

	b.members, b.patterns = b.members[:0], resize(b.patterns, len(price))
	for k, bids := range c.byOffer {
		p := pattern{from: int32(len(b.members)), share: 1}
		room := c.room[k]
		for _, j := range bids {
			bid := &c.bids[j]
			if _, found := slices.BinarySearch(chosen, bid.id); found && bid.kwh <= room {
				room -= bid.kwh
				b.members = append(b.members, bid.consumer)
				b.cover[bid.consumer] = 1
				p.value += bid.value
			}
		}
		p.to = int32(len(b.members))
		b.patterns[k] = append(b.patterns[k][:0], p)
	}
}

// profit returns a pattern's value less its consumers' rents.
func (b *blend) profit(p *pattern) float64 {
	profit := p.value
	for _, i := range b.of(p) {
		profit -= b.rent[i]
	}
	return profit
}

// known returns the highest profit among offer k's patterns and the empty one.
func (b *blend) known(k int) (profit float64) {
	for i := range b.patterns[k] {
		profit = max(profit, b.profit(&b.patterns[k][i]))
	}
	return profit
}

// shortfall returns how far offer k's best pattern lies below what divisible bids
// would earn.
func (b *blend) shortfall(c *core, k int) float64 {
	divisible := b.margin[k] * c.room[k]
	for _, j := range c.byOffer[k] {
		bid := &c.bids[j]
		divisible += max(0, bid.value-b.rent[bid.consumer]-b.margin[k]*bid.kwh)
	}
	return max(0, divisible-b.known(k))
}
