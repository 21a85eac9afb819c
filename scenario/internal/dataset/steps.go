package dataset

import (
	"slices"

	"cdasweep/scenario/internal/stamp"
)

// steadySteps is how many equal steps in a row show an interval, where fewer would be missing rows.
const steadySteps = 6

// evenOut returns the interval of the readings. Where that changes partway, it
// cuts the longer readings into pieces, so that all have the interval returned.
func (g *grid) evenOut() int64 {
	rows := g.valued()
	if len(rows) > 1 && len(rows) == len(g.rows) && g.listed == nil && isEven(rows) {
		return int64(rows[1].at - rows[0].at)
	}
	usual := commonStep(g.rows)
	if len(rows) < 2 || g.stamps == "middle" {
		return usual
	}
	rows = slices.CompactFunc(slices.Clone(rows), func(a, b reading) bool { return a.at == b.at && a.value == b.value })
	lengths := g.lengths(rows)
	var finest, longest int64
	for _, length := range lengths {
		finest, longest = greatestCommonDivisor(finest, length), max(longest, length)
	}
	if finest == 0 || finest == usual && longest == usual {
		return usual
	}
	g.rows = nil
	for i, r := range rows {
		n := max(lengths[i]/finest, 1)
		if g.track.column.unit.Summed {
			r.value /= float64(n)
		}
		if g.stamps == "end" {
			r.at -= uint32((n - 1) * finest)
		}
		for range n {
			g.rows, r.at = append(g.rows, r), r.at+uint32(finest)
		}
	}
	if shortest := slices.Min(keep(lengths, func(length int64) bool { return length > 0 })); shortest < longest && g.listed == nil {
		g.info.warn("%s: the interval changes partway, between %s and %s; set %s = [%[2]q, %[3]q] to confirm that, or to %[2]q if rows are missing",
			g.src.File.File, stamp.FormatLength(shortest), stamp.FormatLength(longest), g.src.KeyOf("interval"))
	}
	return finest
}

// lengths returns how long each reading lasts, or 0 where its neighbours do not
// show that. It lasts until the next if that step repeats steadily, or is one
// that the user listed. The last of a run lasts as long, if there is room.
func (g *grid) lengths(rows []reading) []int64 {
	if g.stamps == "end" { // then a reading lasts from the one before, so work backwards
		slices.Reverse(rows)
		defer slices.Reverse(rows)
	}
	lengths := make([]int64, len(rows))
	step := func(i int) int64 { return int64(max(rows[i+1].at, rows[i].at) - min(rows[i+1].at, rows[i].at)) }
	for first, last := 0, 0; first < len(rows)-1; first = last {
		length := step(first)
		for last < len(rows)-1 && step(last) == length {
			last++
		}
		if slices.Contains(g.listed, length) || g.listed == nil && length > 0 && last-first >= steadySteps && stamp.Hour%length == 0 {
			for i := first; i < last || i == last && (i == len(rows)-1 || step(i) > length); i++ {
				lengths[i] = length
			}
		}
	}
	if g.stamps == "end" {
		slices.Reverse(lengths)
	}
	return lengths
}

func isEven(rows []reading) bool {
	for i := 2; i < len(rows); i++ {
		if rows[i].at-rows[i-1].at != rows[1].at-rows[0].at {
			return false
		}
	}
	return true
}

func greatestCommonDivisor(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
