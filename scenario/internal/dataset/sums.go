package dataset

import (
	"errors"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cdasweep/scenario/internal/table"
)

// part returns the track for the rows with one of several values of where, which are added up later.
func (t *track) part(values string) *track {
	if t.parts == nil {
		t.parts = map[string]*track{}
	}
	if t.parts[values] == nil {
		t.parts[values] = &track{name: t.name, column: t.column}
	}
	return t.parts[values]
}

// addParts gives a track the sum of its parts at each time. A part may lack
// times, as a day and a night register do. One with conflicting readings keeps them, to be refused later.
func (sc *scan) addParts(t *track) {
	type partReading struct {
		reading
		part int
	}
	var all []partReading
	for i, name := range slices.Sorted(maps.Keys(t.parts)) {
		part := t.parts[name]
		sc.tidy(part)
		for _, r := range part.readings {
			all = append(all, partReading{r, i})
		}
		t.twice, t.shuffled = append(t.twice, part.twice...), t.shuffled || part.shuffled
	}
	slices.SortStableFunc(all, func(a, b partReading) int { return int(int64(a.at) - int64(b.at)) })
	terms := map[int]bool{} // how many parts had a value, at any one time
	for len(all) > 0 {
		sum, n, last := all[0].reading, 0, partReading{part: -1}
		var conflicts []reading
		for ; len(all) > 0 && all[0].at == sum.at; all = all[1:] {
			switch r := all[0]; {
			case math.IsNaN(r.value):
			case r.part == last.part && r.value != last.value:
				conflicts = []reading{last.reading, r.reading}
			case r.part == last.part:
			case n == 0:
				sum, n, last = r.reading, 1, r
			default:
				sum.value, n, last = polish(sum.value+r.value), n+1, r
			}
		}
		if terms[n] = true; conflicts == nil {
			conflicts = []reading{sum}
		}
		t.readings = append(t.readings, conflicts...)
	}
	delete(terms, 0)
	t.partial = t.partial || len(terms) > 1
}

// addRegisters converts the parts of a track one by one and adds up their hours,
// if they are registers: those need not be read at the same moments. Otherwise it returns nil.
func (c *converter) addRegisters(t *track) (sum []float64, err error) {
	names := slices.Sorted(maps.Keys(t.parts))
	if !slices.ContainsFunc(names, func(name string) bool { register, _ := c.gridOf(t.parts[name]).isRegister(); return register }) {
		return nil, nil
	}
	sum = make([]float64, len(c.needs.hours))
	for _, name := range names {
		g := c.gridOf(t.parts[name])
		values, err := g.fromMoments(true)
		if err != nil {
			return nil, err
		}
		floats.Add(sum, values)
		g.report()
	}
	c.registers++
	return sum, nil
}

// sum returns a row's value of a series, with those of the columns added to it.
// An empty cell adds nothing, as in the column of a tariff that does not apply then.
func (f *fileScan) sum(t *track, row table.Row, column *valueColumn) (float64, error) {
	total, err := f.value(row, column)
	if len(column.added) == 0 || err != nil && !errors.Is(err, table.ErrMissing) {
		return total, err
	}
	present := 0
	if err == nil {
		present++
	}
	for i := range column.added {
		v, err := f.value(row, &column.added[i])
		if err != nil && !errors.Is(err, table.ErrMissing) {
			return 0, err
		} else if err == nil {
			total, present = total+v, present+1
		}
	}
	if present == 0 || present <= len(column.added) && column.cumulative != nil && *column.cumulative {
		return 0, table.ErrMissing
	}
	t.partial = t.partial || present <= len(column.added)
	return total, nil
}
