package auction

import (
	"cmp"
	"math"
	"slices"
)

// A pool is a group of offers with like prices, taken as one knapsack. It sees
// whether the consumers still to come can fill them all, and what a large bid at
// the margin costs. No single offer can: there a bid seems free to go to another.

const (
	// Offers are in different pools if their prices differ by this share of the
	// bids' mean value per kWh, with no other offer's price in between.
	poolsApart = 0.05

	// Even with no pooling, the pools get this share of the prices, and this share
	// of the loss from serving a consumer who would rather stay out.
	leastPriceShare, leastLossShare = 0.05, 0.2
)

// formPools groups the offers, and gives each pool a share of its lowest price.
func (o *outlook) formPools(price []float64, pooling float64) {
	share := leastPriceShare + (1-leastPriceShare)*pooling
	o.live = o.listOffers(o.live)
	slices.SortStableFunc(o.live, func(a, b int) int { return cmp.Compare(price[a], price[b]) })
	var value, kwh float64
	for _, b := range o.bids {
		value, kwh = value+b.value, kwh+b.kwh
	}
	apart := poolsApart * value / max(kwh, 1/huge)

	o.tables, o.pool = resize(o.tables, 2*len(o.room)), resize(o.pool, len(o.room))
	pool := len(o.room) - 1
	for i, k := range o.live[:o.offers] {
		if i == 0 || price[k]-price[o.live[i-1]] > apart {
			pool++
			o.live = append(o.live, pool)
			o.tables[pool].reset(o.grain*grainSlack, share*price[k])
		}
		o.pool[k] = pool
		o.tables[pool].room += wholeGrains(o.room[k], o.grain)
	}
}

// shareOut divides the value of each of consumer i's bids between its offer and
// the pools. Any division is valid, so long as the parts add up.
//
// The pool of its favourite bid is its home, and gets its rent for serving it
// anywhere. With more pooling the pools also bear more of what a bid loses
// against the favourite, until at 1 the offers bear only differences within a pool.
func (o *outlook) shareOut(i int32, price []float64, rent, pooling float64) {
	favourite := o.favourite(i, price)
	top, home := favourite.surplus(price), o.pool[favourite.offer]
	if top < 0 && rent == 0 {
		rent = leastLossShare * top
	}
	rent += pooling * (top - rent)

	from, to := o.span(i)
	away := math.Inf(-1) // the home's share of a bid in another pool
	for j := from; j < to; j++ {
		b := &o.bids[j]
		o.poolKWh[j] = wholeGrains(b.kwh, o.grain)
		if pool := o.pool[b.offer]; pool != home && rent > 0 {
			away = max(away, rent-pooling*o.weight(home, pool)*(top-b.surplus(price)))
		}
	}
	o.tables[home].add(i, 0, away)

	// A pool cannot tell bids of one size apart, so they are one option to it.
	o.classes = o.classes[:0]
	for j := from; j < to; j++ {
		c := o.classOf(j)
		c.loss = min(c.loss, top-o.bids[j].surplus(price))
	}
	for at := range o.classes {
		c := &o.classes[at]
		share, elsewhere := rent-pooling*c.loss, 0.0
		if c.pool != home && rent > 0 {
			share, elsewhere = -pooling*o.weight(c.pool, home)*c.loss, away
		}
		share += o.tables[c.pool].price * c.kwh
		o.tables[c.pool].add(i, c.kwh, share)
		c.given = share + elsewhere
	}
	for j := from; j < to; j++ {
		o.profit[j] = o.bids[j].value - o.classOf(j).given
	}
}

// A class is one consumer's bids of one size in one pool.
type class struct {
	pool  int
	kwh   float64
	loss  float64 // the least by which one of them trails the consumer's favourite
	given float64 // how much of each one's value goes to the pools
}

// classOf finds bid j's class in o.classes, or adds it.
func (o *outlook) classOf(j int32) *class {
	pool, kwh := o.pool[o.bids[j].offer], o.poolKWh[j]
	for at := range o.classes {
		if c := &o.classes[at]; c.kwh == kwh && c.pool == pool {
			return c
		}
	}
	o.classes = append(o.classes, class{pool: pool, kwh: kwh, loss: math.Inf(1)})
	return &o.classes[len(o.classes)-1]
}

// weight returns pool a's part in a loss that it shares with pool b. It is more
// for the dearer pool, whose room is the scarcer.
func (o *outlook) weight(a, b int) float64 {
	return (o.tables[a].price + 1/huge) / (o.tables[a].price + o.tables[b].price + 2/huge)
}
