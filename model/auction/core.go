package auction

import (
	"cmp"
	"math"
	"slices"
)

// A part is a round, or what a reopening leaves of one, with what is known of it.
type part struct {
	problem
	price  []float64 // by offer
	priced float64   // the bound that they prove
	core   core
	blend  blend
}

func (p *part) setPrices(price []float64) {
	p.price = append(p.price[:0], price...)
	p.priced = p.priceBound(p.price)
}

// A core is what the prices leave in doubt of a part, with the
// consumers in the order in which a beam decides them.
type core struct {
	problem
	margin float64 // it holds every allocation that comes this close to the price bound
	grain  float64 // of which most bids are multiples, or 0
	offers int     // how many have bids
}

// findCore makes the core of the allocations that are as good as the best one
// known, starts its blend, and reports whether there can be any.
func (v *solver) findCore(p *part) bool {
	c := &p.core
	c.margin = p.priced*(1+v.slop) - v.result.Value
	v.visits += 4 * len(p.bids)
	v.verdicts = p.judge(v.verdicts, p.price, c.margin)
	if !c.narrow(&p.problem, v.verdicts) {
		return false
	}

	v.ranks = v.ranks[:0]
	for i := range c.consumers() {
		v.ranks = append(v.ranks, entry{c.urgency(i, p.price), i})
	}
	slices.SortFunc(v.ranks, func(a, b entry) int { return cmp.Or(cmp.Compare(b.key, a.key), int(a.id-b.id)) })
	v.ranked = v.ranked[:0]
	for _, e := range v.ranks {
		from, to := c.span(e.id)
		v.ranked = append(v.ranked, c.bids[from:to]...)
	}
	copy(c.bids, v.ranked)
	c.index()

	v.order = c.listOffers(v.order)
	c.grain, c.offers = c.findGrain(), len(v.order)
	p.blend.start(c, p.price, v.chosen)
	return true
}

// urgency is higher for a consumer that a beam should decide sooner. Mostly it is
// the size of its bid, since small bids can fill the gaps that large ones leave.
// It is less for one that gains little and so can stay out to make room. It is
// also less for one with a clear favourite, which the tables foresee well.
func (p *problem) urgency(i int32, price []float64) float64 {
	const byGain, byLead, clearLead = 3, 15, 0.05 // found by trial; gain and lead are shares of the bid's value
	b, top := p.favourite(i, price), p.surpluses(i, price).with(0)
	gain, lead := math.Abs(b.surplus(price))/b.value, (top.best-top.second)/b.value
	return b.kwh * (1 + byGain*gain) / (1 + byLead*min(lead, clearLead))
}

// favourite returns consumer i's bid with the highest surplus.
func (p *problem) favourite(i int32, price []float64) *bid {
	best := &p.bids[p.first[i]]
	for j, end := p.span(i); j < end; j++ {
		if b := &p.bids[j]; b.surplus(price) > best.surplus(price) {
			best = b
		}
	}
	return best
}
