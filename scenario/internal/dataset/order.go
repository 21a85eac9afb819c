package dataset

import (
	"cmp"
	"math"
	"slices"

	"cdasweep/scenario/internal/stamp"
)

func byTime(a, b reading) int {
	if a.at != b.at {
		return cmp.Compare(a.at, b.at)
	}
	return cmp.Compare(a.row, b.row)
}

// inOrder reports whether the times only rise, as in most files. It is several times quicker than a sort.
func inOrder(readings []reading) bool {
	for i := 1; i < len(readings); i++ {
		if readings[i].at <= readings[i-1].at {
			return false
		}
	}
	return true
}

// tidy sorts a track's readings, having first placed those of the hour that the
// clocks show twice. Only the order of the rows tells those apart.
func (sc *scan) tidy(t *track) {
	if t.tidy {
		return
	}
	if t.tidy = true; t.parts != nil {
		sc.addParts(t)
		return
	}
	slices.SortFunc(t.twice, func(a, b repeatedTime) int { return byTime(a.reading, b.reading) })
	for rest := t.twice; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].at == rest[0].at {
			n++
		}
		sc.placeTwice(t, rest[:n])
		rest = rest[n:]
	}
	if !inOrder(t.readings) {
		slices.SortFunc(t.readings, byTime)
	}
	if sc.stamps == "end" {
		sc.placeRepeatedEnds(t)
	}
}

// placeRepeatedEnds serves meters that end the repeated hour by the old clock, so
// that 02:00 comes twice and 01:00 once. It moves the earlier 02:00 to the change.
func (sc *scan) placeRepeatedEnds(t *track) {
	for _, r := range t.twice {
		change := int64(r.at) + r.again
		ends := within(t.readings, span{change + r.again, change + r.again + 1})
		if change%stamp.Hour != 0 || len(ends) != 2 || len(within(t.readings, span{change, change + 1})) > 0 {
			continue
		}
		if sc.falls > sc.rises {
			slices.Reverse(ends)
		}
		ends[0].at = uint32(change)
		slices.SortFunc(t.readings, byTime)
	}
}

// placeTwice shares readings with one wall time between its two instants. Those
// that equal the earliest are the first instant's, unless all do.
func (sc *scan) placeTwice(t *track, same []repeatedTime) {
	if sc.falls > sc.rises {
		slices.Reverse(same)
	}
	second := slices.IndexFunc(same, func(r repeatedTime) bool {
		return math.Float64bits(r.value) != math.Float64bits(same[0].value)
	})
	if second < 0 {
		second = (len(same) + 1) / 2
	} else if 4*min(sc.rises, sc.falls) > max(sc.rises, sc.falls) {
		t.shuffled = true
	}
	for i, r := range same {
		if i >= second && (same[second].value == same[0].value || r.value != same[0].value) {
			r.at += uint32(r.again)
		}
		t.readings = append(t.readings, r.reading)
	}
}

// within returns the sorted readings that lie in a span.
func within(readings []reading, s span) []reading {
	search := func(at int64) int {
		i, _ := slices.BinarySearchFunc(readings, at, func(r reading, at int64) int { return cmp.Compare(int64(r.at), at) })
		return i
	}
	return readings[search(s.from):search(s.to)]
}

// tally finds the commonest of some values, quickly where they come in runs.
type tally struct {
	counts map[int64]int
	value  int64
	run    int
}

func (t *tally) add(v int64) {
	if v != t.value {
		t.flush()
	}
	t.value = v
	t.run++
}

func (t *tally) flush() {
	if t.counts == nil {
		t.counts = map[int64]int{}
	}
	t.counts[t.value] += t.run
	t.run = 0
}

// commonest returns the least of the commonest values, or 0 if there were none.
func (t *tally) commonest() (best int64) {
	t.flush()
	most := 0
	for v, n := range t.counts {
		if n > most || n == most && v < best {
			best, most = v, n
		}
	}
	return best
}

// commonStep returns the commonest step between distinct times, or 0.
func commonStep(sorted []reading) int64 {
	var steps tally
	for i := 1; i < len(sorted); i++ {
		if step := sorted[i].at - sorted[i-1].at; step > 0 {
			steps.add(int64(step))
		}
	}
	return steps.commonest()
}

// commonPhase returns the commonest remainder of the times by an interval.
func commonPhase(sorted []reading, interval int64) int64 {
	var phases tally
	for _, r := range sorted {
		phases.add(int64(r.at % uint32(interval)))
	}
	return phases.commonest()
}
