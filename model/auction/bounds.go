package auction

import (
	"math"
	"slices"
)

// pooledFrom is the share of the highest price from which an offer is pooled.
const pooledFrom = 0.8

// pooledBound merges the dearest offers into one knapsack, and leaves only the
// differences between their prices to hold each to its own limit. It sees what
// a large bid at the margin costs, which no single offer can: there the bid
// seems free to go to another. It returns +Inf if there is nothing to pool.
func (v *solver) pooledBound(p *problem, price []float64) float64 {
	dearest := slices.Max(price)
	floor := dearest
	for _, x := range price {
		if x > pooledFrom*dearest {
			floor = min(floor, x)
		}
	}
	v.discount = append(v.discount[:0], price...)
	bound, room, pooled := p.settledValue, 0.0, 0
	for k, x := range price {
		if x >= floor {
			v.discount[k] -= floor
			room += p.room[k]
			pooled++
		}
		bound += v.discount[k] * p.room[k]
	}
	if pooled < 2 {
		return math.Inf(1)
	}
	v.visits += len(p.bids)
	v.sack.reset()
	for i := range p.consumers() {
		bound += v.poolConsumer(p, i, price, floor)
	}
	return bound + v.pack(room, floor, price)
}

// poolConsumer adds to the knapsack consumer i's best pooled bid of each size.
// It returns the rent taken off them, which is no less than the consumer would
// gain outside the pool.
func (v *solver) poolConsumer(p *problem, i int32, price []float64, floor float64) (rent float64) {
	v.sizes = v.sizes[:0]
	for j, end := p.span(i); j < end; j++ {
		b := &p.bids[j]
		profit := b.surplus(v.discount)
		if price[b.offer] < floor {
			rent = max(rent, profit)
		} else if at := slices.IndexFunc(v.sizes, func(it item) bool { return it.kwh == b.kwh }); at >= 0 {
			v.sizes[at].profit = max(v.sizes[at].profit, profit)
		} else {
			v.sizes = append(v.sizes, item{kwh: b.kwh, profit: profit})
		}
	}
	top := noNumbers()
	for _, it := range v.sizes {
		top = top.with(it.profit - floor*it.kwh)
	}
	rent = max(rent, top.between())
	for _, it := range v.sizes {
		v.sack.add(none, it.kwh, it.profit-rent)
	}
	return rent
}

// between returns a rent at which only a consumer's best option pays.
func (t topTwo) between() float64 { return max(0, 0.6*t.best+0.4*t.second) }

// rentsAt returns, in the storage of rent, the rents that go with the prices.
func (p *problem) rentsAt(rent, price []float64) []float64 {
	rent = rent[:0]
	for i := range p.consumers() {
		rent = append(rent, p.surpluses(i, price).between())
	}
	return rent
}

// splitBound lets every offer choose its bids alone, paying a rent for each
// consumer in place of the rule of one bid each. It sees what whole bids cost
// small offers. It counts v.takers, and records the choices as an allocation.
func (v *solver) splitBound(p *problem, price, rent []float64) float64 {
	v.visits += 2 * len(p.bids)
	v.takers = filled(v.takers, len(rent), 0)
	v.choice = filled(v.choice, len(rent), none)
	bound := p.settledValue
	for _, r := range rent {
		bound += r
	}
	for k, bids := range p.byOffer {
		v.sack.reset()
		for _, j := range bids {
			b := &p.bids[j]
			v.sack.add(j, b.kwh, b.value-rent[b.consumer])
		}
		bound += v.pack(p.room[k], price[k], price)
		for _, it := range v.sack.items {
			if !it.taken {
				continue
			}
			i := p.bids[it.bid].consumer
			if v.takers[i]++; v.takers[i] == 1 {
				v.choice[i] = it.bid
			}
		}
	}
	v.record(p)
	return bound
}

// misfit returns how many takers too many, or too few for its rent, consumer i
// had in the last split bound.
func (v *solver) misfit(i int32, rent []float64) float64 {
	if v.takers[i] == 0 && rent[i] == 0 {
		return 0
	}
	return float64(v.takers[i] - 1)
}

// mostContested returns the id of the largest bid that the last split bound got
// wrong, failing that of the largest bid, and none if p has no bids.
func (v *solver) mostContested(p *problem, price, rent []float64) int32 {
	id, largest, contested := int32(none), -1.0, false
	for j := range p.bids {
		b := &p.bids[j]
		misfit := v.misfit(b.consumer, rent)
		wrong := misfit > 0 && v.choice[b.consumer] == int32(j) || misfit < 0 && b.surplus(price) >= rent[b.consumer]
		if wrong && !contested || wrong == contested && b.kwh > largest {
			id, largest, contested = b.id, b.kwh, wrong
		}
	}
	return id
}
