package dataset

import (
	"cmp"
	"math"
	"slices"

	"cdasweep/scenario/internal/stamp"
)

// resample sums or averages the slots over each hour, sharing out any that straddle two.
func (g *grid) resample() ([]float64, error) {
	values := make([]float64, len(g.needs.hours))
	var missing []int64
	filled := map[int64]bool{}
	converted := g.interval != stamp.Hour || g.track.column.unit.Exponent != 0 || g.track.column.size != 0
	i := 0
	for h, from := range g.needs.hours {
		sum, to := 0.0, from+stamp.Hour
		start := from - (from-g.phase)%g.interval
		if start > from { // the remainder was negative
			start -= g.interval
		}
		for ; start < to; start += g.interval {
			var value float64
			var ok bool
			if i, ok = g.find(start, i); ok {
				value = g.slots[i].value
				i++
			} else if value, ok = g.fill(start, i); ok {
				filled[start] = true
			} else {
				missing = append(missing, start)
			}
			share := float64(min(start+g.interval, to)-max(start, from)) / float64(g.interval)
			sum += float64(value * share) // the conversion forbids fused arithmetic, which differs between machines
		}
		if len(missing) > maxMissing {
			break
		}
		if !g.track.column.unit.Summed && g.interval != stamp.Hour {
			sum = sum * float64(g.interval) / stamp.Hour
		}
		if values[h] = sum; converted {
			values[h] = polish(sum)
		}
	}
	if missing != nil {
		return nil, g.gap(missing)
	}
	g.filled = len(filled)
	return values, nil
}

// polish removes the rounding noise of a conversion, so that 176.595 per MWh and
// 0.176595 per kWh are the same number.
func polish(v float64) float64 {
	switch size := math.Abs(v); {
	case size < 1e-6, size >= 1e5:
		return v
	case size < 100:
		return math.Round(v*1e12) / 1e12
	}
	return math.Round(v*1e9) / 1e9
}

// find returns the index of the first slot not before start, trying guess first.
func (g *grid) find(start int64, guess int) (int, bool) {
	if guess < len(g.slots) && g.slots[guess].start == start {
		return guess, true
	}
	return slices.BinarySearchFunc(g.slots, start, func(s slot, start int64) int { return cmp.Compare(s.start, start) })
}
