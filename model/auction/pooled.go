package auction

import (
	"math"
	"slices"
)

// An offer is pooled if its price is above a share of the highest. Once a round
// is warm the offers outside the pool are knapsacks too, and only near ties gain
// by pooling: offers closer in price, and not far smaller than the largest.
const (
	pooledPrice                    = 0.8
	warmPooledPrice, warmPooledKWh = 0.93, 0.12
)

// pooledBound merges the dearest offers into one knapsack, and leaves only the
// differences between their prices to hold each to its own limit. It sees what
// a large bid at the margin costs, which no single offer can: there the bid
// seems free to go to another. It returns +Inf if there is nothing to pool.
func (v *solver) pooledBound(p *problem, price []float64) float64 {
	floor, count := v.choosePool(price)
	if count < 2 {
		return math.Inf(1)
	}
	bound, room := p.settledValue, 0.0
	for k, x := range price {
		if v.pooled[k] {
			room += p.room[k]
			bound += (x - floor) * p.room[k]
		} else if !v.warm() {
			bound += x * p.room[k]
		}
	}
	v.visits += len(p.bids)
	v.sack.reset()
	v.rent = resize(v.rent, int(p.consumers()))
	for i := range p.consumers() {
		v.rent[i] = v.poolConsumer(p, i, price, floor)
		bound += v.rent[i]
	}
	bound += v.pack(room, floor, price)
	for k, pooled := range v.pooled {
		if !pooled && v.warm() {
			bound += v.packAlone(p, k, price, v.rent)
		}
	}
	return bound
}

// choosePool sets v.pooled, and returns the pool's lowest price and its size.
func (v *solver) choosePool(price []float64) (floor float64, count int) {
	floor = slices.Max(price)
	leastPrice, leastKWh := pooledPrice*floor, 0.0
	if v.warm() {
		leastPrice = warmPooledPrice * floor
		for k, x := range price {
			if x > leastPrice {
				leastKWh = max(leastKWh, warmPooledKWh*v.whole.room[k])
			}
		}
	}
	v.pooled = resize(v.pooled, len(price))
	for k, x := range price {
		v.pooled[k] = (x > leastPrice || leastPrice == 0) && v.whole.room[k] >= leastKWh
		if v.pooled[k] {
			floor = min(floor, x)
			count++
		}
	}
	return floor, count
}

// poolConsumer adds to the knapsack consumer i's best pooled bid of each size,
// and returns the rent taken off them. Until the round is warm that is no less
// than the consumer would gain outside the pool, so that prices bound those offers.
func (v *solver) poolConsumer(p *problem, i int32, price []float64, floor float64) (rent float64) {
	v.sizes = v.sizes[:0]
	top := noNumbers()
	for j, end := p.span(i); j < end; j++ {
		b := &p.bids[j]
		switch {
		case v.pooled[b.offer]:
			profit := b.value - (price[b.offer]-floor)*b.kwh
			if at := slices.IndexFunc(v.sizes, func(it item) bool { return it.kwh == b.kwh }); at >= 0 {
				v.sizes[at].profit = max(v.sizes[at].profit, profit)
			} else {
				v.sizes = append(v.sizes, item{kwh: b.kwh, profit: profit})
			}
		case v.warm():
			top = top.with(b.surplus(price))
		default:
			rent = max(rent, b.surplus(price))
		}
	}
	for _, it := range v.sizes {
		top = top.with(it.profit - floor*it.kwh)
	}
	rent = max(rent, top.between())
	for _, it := range v.sizes {
		v.sack.add(none, it.kwh, it.profit-rent)
	}
	return rent
}
