package pricing

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"cdasweep/internal/risk"
)

// none is the choice among prices of which none has a result.
const none = -1

// decision weighs prices against communities, both known by their indices.
type decision struct {
	revenue   [][]risk.Spread // by community, then price
	best      []int           // each community's best price
	prospects []prospect      // by price

	bestExpected int // the price with the greatest expected revenue
	safest       int // with the greatest worst revenue
	leastRegret  int // with the smallest worst regret
}

// prospect is how a price fares over the communities that are possible. All
// of it is NaN if the price lacks a result in one of them.
type prospect struct {
	expected                    risk.Spread // of the expected revenue, over the replicates
	worst                       float64
	expectedRegret, worstRegret float64
}

// decide takes each community's probability, and the revenue of a price in a
// community in each replicate, which is nil where the point may not win.
func decide(prices int, chances []float64, samples func(price, community int) []float64) *decision {
	d := &decision{prospects: make([]prospect, prices)}
	for c := range chances {
		byPrice := make([][]float64, prices)
		for p := range byPrice {
			byPrice[p] = samples(p, c)
		}
		spreads := risk.Of(byPrice, false)
		d.revenue = append(d.revenue, spreads)
		d.best = append(d.best, greatest(prices, func(p int) float64 { return spreads[p].Mean }))
	}
	expected := make([][]float64, prices)
	for p := range expected {
		expected[p] = expectation(chances, func(c int) []float64 { return samples(p, c) })
	}
	for p, spread := range risk.Of(expected, false) {
		pr := prospect{expected: spread, worst: math.Inf(1)}
		for c, chance := range chances {
			if chance > 0 {
				pr.worst = min(pr.worst, d.revenue[c][p].Mean)
				pr.expectedRegret += chance * d.regret(p, c)
				pr.worstRegret = max(pr.worstRegret, d.regret(p, c))
			}
		}
		d.prospects[p] = pr
	}
	d.bestExpected = d.choose(func(pr prospect) float64 { return pr.expected.Mean })
	d.safest = d.choose(func(pr prospect) float64 { return pr.worst })
	d.leastRegret = d.choose(func(pr prospect) float64 { return -pr.worstRegret })
	return d
}

// expectation returns the expected value in each replicate, or nil if a
// possible community has no samples.
func expectation(chances []float64, samples func(community int) []float64) []float64 {
	var sum []float64
	for c, chance := range chances {
		switch s := samples(c); {
		case chance == 0:
		case s == nil:
			return nil
		case sum == nil:
			sum = floats.ScaleTo(make([]float64, len(s)), chance, s)
		default:
			floats.AddScaled(sum, chance, s)
		}
	}
	return sum
}

// regret is what a price earns less than the community's best one.
func (d *decision) regret(price, community int) float64 {
	if d.best[community] == none {
		return math.NaN()
	}
	return d.revenue[community][d.best[community]].Mean - d.revenue[community][price].Mean
}

// choose returns the price with the greatest score and, among equals, the
// greatest expected revenue.
func (d *decision) choose(score func(prospect) float64) int {
	top := greatest(len(d.prospects), func(p int) float64 { return score(d.prospects[p]) })
	return greatest(len(d.prospects), func(p int) float64 {
		if top == none || score(d.prospects[p]) != score(d.prospects[top]) {
			return math.NaN()
		}
		return d.prospects[p].expected.Mean
	})
}

// greatest returns the first index below n with the greatest value that is a number.
func greatest(n int, value func(int) float64) int {
	best, most := none, math.Inf(-1)
	for i := range n {
		if v := value(i); v > most {
			best, most = i, v
		}
	}
	return best
}
