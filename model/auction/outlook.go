package auction

import "math"

// An outlook bounds what a core's later consumers can add, whatever was decided
// for the earlier ones. Each bid's value is shared out between its offer and
// its pools, and each of those is a knapsack with a table of its own.
type outlook struct {
	*core
	tables []table // by offer, and after those the pools'
	live   []int   // the tables in use: the offers that have bids, then the pools
	pool   []int   // by offer: the table of its pool

	poolKWh []float64 // by bid: the room that it takes in its pool
	profit  []float64 // by bid: its offer's share of its value
	classes []class

	ceiling float64 // the sum of the tables' ceilings and of what is settled
	unit    float64 // in which the tables count losses
	tolls   float64 // in a guide: the sum of the offers' tolls
	steps   int
}

// A focus says what an outlook is for.
type focus struct {
	bound, value float64 // of the part, and of the best allocation
	pooling      float64 // from 0 to 1: how much of the values goes to the pools
	stage        int     // from 0: each has wider and finer tables than the last

	// A guide looks for a good allocation and proves nothing. Its tables round
	// to the nearest cell, and charge a toll for each bid that they count on against
	// its price. Otherwise all offers would count on the same few small bids.
	guide bool
}

// The sizes of the tables, found by trial. Any others would give valid bounds too.
const (
	// An offer's budget is its own least loss and this share of the gap. A pool's is
	// a share of the gap, and with more pooling a share of the price bound's gap.
	offerBudget, poolBudget = 0.17, 0.4

	// One cell of every offer together is worth this share of the gap, and one of a
	// pool that share. Where the price is too low to tell, a room has roughCells.
	offerCells, poolCell, roughCells = 0.08, 0.02, 200

	// With each stage the budgets widen and the cells shrink by these factors.
	widening, shrinking = 1.7, 1.3

	// The tolls of a guide's offers add up to these shares of the price bound's gap
	// and of the part of it that the rents explain. A budget allows for tollsPaid.
	tollOfGap, tollOfExplained, tollsPaid = 0.015, 0.1, 3
	// A guide needs no more than these shares of an offer's budget and of the cells.
	guideBudget, guideCells = 0.6, 0.75

	// mostCells limits the memory of all tables together. One table is also held to
	// cellsAPair times the square of the consumers, since a beam soon solves a few alone.
	mostCells, cellsAPair = 24 << 20, 600
)

// prepare builds the tables of a part's core, at the rents of its blend.
func (o *outlook) prepare(p *part, f focus) {
	c := &p.core
	o.core, o.unit, o.ceiling = c, max(c.margin/mostUnits, 0x1p-1000), c.settledValue
	o.formPools(p.price, f.pooling)
	o.poolKWh, o.profit = resize(o.poolKWh, len(c.bids)), resize(o.profit, len(c.bids))
	for i := range c.consumers() {
		o.shareOut(i, p.price, p.blend.rent[i], f.pooling)
	}

	gap, offers := f.bound-f.value, float64(c.offers)
	wide, fine := math.Pow(widening, float64(f.stage)), math.Pow(shrinking, -float64(f.stage))
	budget, cell := offerBudget*gap*wide, gap*fine
	o.tolls = 0
	if f.guide {
		o.tolls = tollOfGap*c.margin + tollOfExplained*max(0, p.priced-p.blend.lowest)
		budget, cell = guideBudget*budget+tollsPaid*o.tolls/offers, cell/guideCells
	}
	for _, k := range o.live[:c.offers] {
		price := p.blend.margin[k] + f.pooling*(p.price[k]-p.blend.margin[k])
		t := &o.tables[k]
		t.reset(c.room[k], max(0, price-o.tables[o.pool[k]].price))
		for _, j := range c.byOffer[k] {
			t.add(c.bids[j].consumer, c.bids[j].kwh, o.profit[j])
		}
		t.toll, t.nearest = o.tolls/offers, f.guide
		o.build(t, p.blend.shortfall(c, k)+budget, offerCells*cell/offers, fine)
	}
	for _, k := range o.live[c.offers:] {
		t := &o.tables[k]
		t.toll, t.nearest = 0, f.guide
		o.build(t, poolBudget*gap*wide+f.pooling*(p.priced-f.value), poolCell*cell, fine)
	}
}

// build fills a table, with cells that are worth at most so much at its price.
func (o *outlook) build(t *table, budget, cellWorth, fine float64) {
	n := int(min(o.consumers(), 1000))
	cell := min(cellWorth/max(t.price, 1/huge), t.room*fine*fine/roughCells)
	t.measure(budget, o.unit, cell, o.grain, min(mostCells/len(o.live), cellsAPair*n*n))
	t.build()
	o.ceiling += t.ceiling()
	o.steps, t.steps = o.steps+t.steps, 0
}
