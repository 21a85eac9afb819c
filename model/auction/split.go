package auction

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
	for k := range p.byOffer {
		bound += v.packAlone(p, k, price, rent)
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

// packAlone solves offer k's knapsack with these rents, and returns its bound.
func (v *solver) packAlone(p *problem, k int, price, rent []float64) float64 {
	v.sack.reset()
	for _, j := range p.byOffer[k] {
		b := &p.bids[j]
		v.sack.add(j, b.kwh, b.value-rent[b.consumer])
	}
	return v.pack(p.room[k], price[k], price)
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
