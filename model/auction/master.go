package auction

import "math"

// A master looks for the rents that give a part of a round its lowest split
// bound, by column generation. Each pass solves every offer's knapsack at the
// present rents, which proves a bound and finds new patterns. Between passes the
// offers trade shares among their patterns, and a consumer's rent rises or falls
// as the shares cover it more or less than once.
//
// That is a proximal bundle method whose inner problem is solved by pairwise
// Frank-Wolfe steps (Swoboda and Kolmogorov, 2019). It needs no matrix. Any
// rents give a valid bound, so nothing here but the knapsacks need be exact.
type master struct {
	blend
	whole *problem
	sack  improver
	steps int

	// The part: what is left of the round after some verdicts.
	open         [][]int32 // by offer: its undecided bids that fit
	offers       int       // how many have such bids
	room         []float64
	settled      []int32
	settledValue float64

	// By consumer.
	required []bool    // it must be served, so its rent may be negative
	floor    []float64 // its least rent
	cover    []float64 // the shares of the patterns that hold it
	centre   []float64 // its rent if it is covered exactly once
	weight   []float64 // the rise in its rent for each further cover
	before   []float64 // its rent at the last pass
	marked   []bool

	spare []member
}

const (
	newPatterns = 4 // the most that an offer gains in a pass
	idlePasses  = 4 // after which a pattern without a share is dropped

	// stiffness is the sum of the weights at first, as a multiple of the price bound's gap.
	stiffness = 2
)

// load takes up a blend of a round whose price bound leaves this gap. A call of
// restrict must follow.
func (m *master) load(whole *problem, from *blend, gap float64) {
	m.whole = whole
	m.set(from)
	m.required = filled(m.required, len(m.rent), false)
	m.weight = resize(m.weight, len(m.rent))
	sum := 0.0
	for i := range m.weight {
		m.weight[i] = math.Sqrt(whole.bids[whole.first[i]].value)
		sum += m.weight[i]
	}
	for i := range m.weight {
		m.weight[i] *= math.Abs(m.pace[i]) * stiffness * gap / sum
	}
}

// restrict makes the part what the verdicts leave of the round, and reports
// whether the accepted bids fit. It adds the rejections that those imply.
func (m *master) restrict(verdicts []verdict) bool {
	p := m.whole
	m.steps += len(p.bids)/2 + len(m.members)
	m.room = append(m.room[:0], p.room...)
	m.settled, m.settledValue = m.settled[:0], 0
	for j := range verdicts {
		if verdicts[j] != accepted {
			continue
		}
		b := &p.bids[j]
		m.settled = append(m.settled, b.id)
		m.settledValue += b.value
		if m.room[b.offer] -= b.kwh; m.room[b.offer] < 0 {
			return false
		}
		p.rejectAll(verdicts, b.consumer)
		verdicts[j], m.required[b.consumer] = accepted, false
	}

	m.marked = filled(m.marked, len(m.rent), false) // it has an open bid
	m.cover = filled(m.cover, len(m.rent), 0)
	m.open, m.offers = resize(m.open, len(p.room)), 0
	m.members, m.spare = m.spare[:0], m.members
	for k, bids := range p.byOffer {
		m.open[k] = m.open[k][:0]
		for _, j := range bids {
			if b := &p.bids[j]; verdicts[j] == undecided && b.kwh <= m.room[k] {
				m.open[k] = append(m.open[k], j)
				m.marked[b.consumer] = true
			}
		}
		if len(m.open[k]) == 0 {
			m.patterns[k] = m.patterns[k][:0]
			continue
		}
		m.offers++
		m.trim(k, verdicts)
	}
	m.floor = filled(m.floor, len(m.rent), 0)
	for i := range m.rent {
		if m.required[i] {
			m.floor[i] = -p.bids[p.first[i]].value
		}
		if !m.marked[i] || m.rent[i] < m.floor[i] {
			m.rent[i] = m.floor[i]
		}
	}
	clear(m.marked)
	return true
}

// trim takes the decided bids out of offer k's patterns, whose members are still
// in m.spare, and drops those that are idle or no longer fit.
func (m *master) trim(k int, verdicts []verdict) {
	kept, shares := m.patterns[k][:0], 0.0
	for _, c := range m.patterns[k] {
		from, kwh, value := len(m.members), 0.0, 0.0
		for _, e := range m.spare[c.from:c.to] {
			if b := &m.whole.bids[e.bid]; verdicts[e.bid] == undecided {
				m.members = append(m.members, e)
				kwh, value = kwh+b.kwh, value+b.value
			}
		}
		if kwh > m.room[k] || c.idle > idlePasses && c.share == 0 {
			m.members = m.members[:from]
			continue
		}
		kept = append(kept, pattern{int32(from), int32(len(m.members)), c.idle, value, c.share})
		shares += c.share
	}
	if len(kept) == 0 {
		kept = append(kept, pattern{})
	}
	for i := range kept {
		c := &kept[i]
		if shares > 0 {
			c.share /= shares
		} else {
			c.share = 1 / float64(len(kept))
		}
		for _, e := range m.of(c) {
			m.cover[e.consumer] += c.share
		}
	}
	m.patterns[k] = kept
}

// pass returns the part's split bound at the present rents, and adds the patterns
// that beat those at hand. The bound may be too high by the tolerance, and by
// more if a knapsack runs out of steps.
func (m *master) pass(tolerance float64, stepsEach int) (bound float64) {
	bound = m.settledValue
	for _, rent := range m.rent {
		bound += rent
	}
	for k, bids := range m.open {
		if len(bids) > 0 {
			bound += m.generate(k, tolerance/float64(m.offers), stepsEach)
		}
	}
	return bound
}

// generate adds new patterns to offer k and returns a bound on the profit of any.
func (m *master) generate(k int, tolerance float64, steps int) (bound float64) {
	bids, s := m.whole.bids, &m.sack
	m.steps += len(m.open[k]) / 2
	s.reset()
	for _, j := range m.open[k] {
		s.add(j, bids[j].kwh, bids[j].value-m.rent[bids[j].consumer])
	}
	known := 0.0
	for i := range m.patterns[k] {
		c := &m.patterns[k][i]
		if c.idle++; c.share > 0 {
			c.idle = 0
		}
		known = max(known, m.profit(c))
	}
	// Raising the known profit past its rounding keeps a pattern from being found twice.
	bound, m.margin[k] = s.solve(m.room[k], m.margin[k], known*(1+Overfill), tolerance, steps)
	for i := max(0, s.packings()-newPatterns); i < s.packings(); i++ {
		c := pattern{from: int32(len(m.members))}
		for _, j := range s.packing(i) {
			m.members = append(m.members, member{j, bids[j].consumer})
			c.value += bids[j].value
		}
		c.to = int32(len(m.members))
		m.patterns[k] = append(m.patterns[k], c)
	}
	if known == 0 && s.packings() == 0 && m.patterns[k][len(m.patterns[k])-1].value > 0 {
		m.patterns[k] = append(m.patterns[k], pattern{}) // selling nothing is best
	}
	return bound
}
