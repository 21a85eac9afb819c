package auction

import "math"

const (
	// Between passes the centres move this many times, each followed by so many
	// exchanges in every offer. More would fit the rents to the patterns at hand,
	// and so away from those still to be found.
	recentrings = 2
	exchanges   = 5

	// A rent that keeps moving one way gathers pace, and one that turns loses it.
	// Some have far to go, as when small offers compete for a few consumers.
	speedUp, slowDown, topPace = 1.3, 0.6, 100
)

// rebalance moves the shares and the rents towards their best for the patterns at hand.
func (m *master) rebalance() {
	m.before = append(m.before[:0], m.rent...)
	m.marked = filled(m.marked, len(m.rent), false)
	for range recentrings {
		m.centre = append(m.centre[:0], m.rent...)
		for i := range m.rent {
			m.follow(int32(i))
		}
		for range exchanges {
			for _, patterns := range m.patterns {
				if len(patterns) > 1 {
					m.exchange(patterns)
				}
			}
		}
	}
	for i, before := range m.before {
		move, old := m.rent[i]-before, math.Abs(m.pace[i])
		pace := max(1, old*slowDown)
		if move*m.pace[i] > 0 {
			pace = min(topPace, old*speedUp)
		}
		m.weight[i] *= pace / old
		m.pace[i] = math.Copysign(pace, move)
	}
}

// follow sets consumer i's rent by how often it is covered.
func (m *master) follow(i int32) {
	m.rent[i] = max(0, m.centre[i]+m.weight[i]*(m.cover[i]-1))
}

// exchange moves share from the least profitable of an offer's patterns to the
// most, until the rents that this changes make the two equal.
func (m *master) exchange(patterns []pattern) {
	var best, worst *pattern
	most, least := math.Inf(-1), math.Inf(1)
	for i := range patterns {
		c := &patterns[i]
		profit := m.profit(c)
		if profit > most {
			most, best = profit, c
		}
		if profit < least && c.share > 0 {
			least, worst = profit, c
		}
	}
	m.steps += (len(patterns) + 8) * (len(m.of(best)) + 4) / 8
	if most <= least {
		return
	}
	share := worst.share
	if rate := m.weightBetween(best, worst); most-least < share*rate {
		share = (most - least) / rate
	}
	m.shift(best, share)
	m.shift(worst, -share)
}

// weightBetween adds up the weights of the consumers that just one of two patterns holds.
func (m *master) weightBetween(a, b *pattern) (sum float64) {
	for _, i := range m.of(a) {
		m.marked[i] = true
		sum += m.weight[i]
	}
	for _, i := range m.of(b) {
		if m.marked[i] {
			sum -= m.weight[i]
		} else {
			sum += m.weight[i]
		}
	}
	for _, i := range m.of(a) {
		m.marked[i] = false
	}
	return sum
}

func (m *master) shift(c *pattern, share float64) {
	c.share += share
	for _, i := range m.of(c) {
		m.cover[i] += share
		m.follow(i)
	}
}
