package auction

// A master looks for the rents that give a core its lowest split bound, by column
// generation. Each pass solves every offer's knapsack at the present rents, which
// proves a bound and finds new patterns. Between passes the offers trade shares
// among their patterns, and a consumer's rent rises or falls as the shares cover
// it more or less than once.
//
// That is a proximal bundle method whose inner problem is solved by pairwise
// Frank-Wolfe steps (Swoboda and Kolmogorov, 2019). It needs no matrix. Any
// rents give a valid bound, so nothing here but the knapsacks need be exact.
type master struct {
	*blend
	sack  improver
	steps int

	// By consumer.
	centre []float64 // its rent if it is covered exactly once
	before []float64 // its rent at the last pass
	marked []bool

	spare []int32
}

const (
	newPatterns = 4 // the most that an offer gains in a pass
	idlePasses  = 4 // after which a pattern without a share is dropped
)

// pass returns the split bound at the present rents, and adds the patterns that
// beat those at hand. The bound may be too high by the tolerance, and by more if
// a knapsack runs out of steps.
func (m *master) pass(c *core, tolerance float64) (bound float64) {
	m.dropIdle()
	bound = c.settledValue
	for _, rent := range m.rent {
		bound += rent
	}
	for k, bids := range c.byOffer {
		if len(bids) > 0 {
			bound += m.generate(c, k, tolerance/float64(c.offers))
		}
	}
	m.lowest = min(m.lowest, bound)
	return bound
}

func (m *master) dropIdle() {
	m.members, m.spare = m.spare[:0], m.members
	for k, patterns := range m.patterns {
		kept := patterns[:0]
		for _, p := range patterns {
			if p.idle++; p.share > 0 {
				p.idle = 0
			}
			if p.idle <= idlePasses {
				from := int32(len(m.members))
				m.members = append(m.members, m.spare[p.from:p.to]...)
				p.from, p.to = from, int32(len(m.members))
				kept = append(kept, p)
			}
		}
		m.patterns[k] = kept
	}
}

// generate adds new patterns to offer k and returns a bound on the profit of any.
func (m *master) generate(c *core, k int, tolerance float64) (bound float64) {
	s := &m.sack
	m.steps += len(c.byOffer[k]) / 2
	s.reset(c.grain)
	for _, j := range c.byOffer[k] {
		b := &c.bids[j]
		s.add(j, b.kwh, b.value-m.rent[b.consumer])
	}
	known := m.known(k)
	// Raising the known profit past its rounding keeps a pattern from being found twice.
	bound, m.margin[k] = s.solve(c.room[k], m.margin[k], known*(1+Overfill), tolerance, knapsackSteps)
	for i := max(0, s.packings()-newPatterns); i < s.packings(); i++ {
		p := pattern{from: int32(len(m.members))}
		for _, j := range s.packing(i) {
			m.members = append(m.members, c.bids[j].consumer)
			p.value += c.bids[j].value
		}
		p.to = int32(len(m.members))
		m.patterns[k] = append(m.patterns[k], p)
	}
	if known == 0 && s.packings() == 0 && m.patterns[k][len(m.patterns[k])-1].value > 0 {
		m.patterns[k] = append(m.patterns[k], pattern{}) // selling nothing is best
	}
	return bound
}
