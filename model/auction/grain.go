package auction

import "math"

// Meters count in whole steps, such as watt-hours, so most bids are multiples of
// one grain. An offer is not, and its last part of a grain can never be sold. A
// knapsack that does not know this tries a great many packings to fill it.

const (
	// grainTolerance is how far from a whole number of grains rounding may put a
	// size, as a share of it. A round's slop covers that many times over.
	grainTolerance = 0x1p-46

	// grainSlack is the part of a grain that is added to a room of whole grains, so
	// that bids which fill it exactly still fit when their sum is rounded up.
	grainSlack = 1e-4
)

func isMultiple(kwh, grain float64) bool {
	n := kwh / grain
	return math.Abs(n-math.RoundToEven(n)) <= n*grainTolerance
}

// findGrain returns a size of which over a quarter of the bids are multiples, or
// 0. It tries the greatest common divisors of a few pairs. A poor choice costs
// time but no correctness, since every use checks each size.
func (p *problem) findGrain() (grain float64) {
	const pairs, finest = 12, 1e-5
	n := len(p.bids)
	most, least := n/4, 0.0
	for j := range p.bids {
		least = max(least, p.bids[j].kwh*0x1p-30) // anything is a multiple of a size that rounding hides
	}
	for pair := range min(pairs, n) {
		at := pair * n / (pairs + 1)
		a, b := p.bids[at].kwh, p.bids[(at+n/2)%n].kwh
		larger := max(a, b)
		if larger < 1/huge || grain > 0 && isMultiple(a, grain) && isMultiple(b, grain) {
			continue
		}
		for b > finest*larger {
			a, b = b, math.Abs(math.Remainder(a, b))
		}
		divisor, multiples := larger/math.Round(larger/a), 0
		for j := range p.bids {
			if isMultiple(p.bids[j].kwh, divisor) {
				multiples++
			}
		}
		if multiples > most && divisor > least {
			grain, most = divisor, multiples
		}
	}
	return grain
}

// usableRoom returns the most of the room that the items can fill: a whole
// number of grains, if each of them is.
func usableRoom(items []item, room, grain float64) float64 {
	if grain == 0 {
		return room
	}
	for _, it := range items {
		if !isMultiple(it.kwh, grain) {
			return room
		}
	}
	return min(room, wholeGrains(room, grain)+grain*grainSlack)
}

// wholeGrains rounds some kWh down to a multiple of the grain, if there is one.
func wholeGrains(kwh, grain float64) float64 {
	if grain == 0 {
		return kwh
	}
	return grain * math.Floor(kwh/grain*(1+grainTolerance))
}
