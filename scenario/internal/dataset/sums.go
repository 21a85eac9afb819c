package dataset

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"cdasweep/scenario/internal/table"
	"cdasweep/scenario/internal/vocab"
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

// conflict is the error for two readings of one time that differ.
func (g *grid) conflict(r, other reading) error {
	mend := "remove one"
	switch column, a, b := g.difference(r, other); {
	case column != "":
		if vocab.Of(b).Has(sought[g.quantity].ruledOut&^vocab.Export) || vocab.Of(b).Has(vocab.Export) && g.quantity == Energy {
			a, b = b, a
		}
		mend = fmt.Sprintf("they differ in column %q; keep one kind with %s = { %[1]q = %[3]q }", column, g.src.KeyOf("where"), b)
		if (vocab.Of(a) | vocab.Of(b)).Has(notUseWords) {
			break
		}
		if g.quantity == Energy || g.quantity == Profile {
			mend += fmt.Sprintf(", or add them up with { %q = [%q, %q] }", column, b, a)
		}
		if g.chooser != nil && !g.byID {
			mend += fmt.Sprintf(", or if it names the home, set %s = %q", g.src.KeyOf("id_column"), column)
		}
	case g.chooser != nil && g.fileOf(r) != g.fileOf(other):
		mend += fmt.Sprintf(`, or if each file is a home, set %s = "file-per-home"`, g.src.KeyOf("layout"))
	case g.zoneGuessed && nearClockChange(int64(r.at)):
		mend += ", or if the clocks go back then, set " + g.src.KeyOf("time_zone")
	}
	return fmt.Errorf("%s: %s has conflicting readings for %s: %.10g here and %.10g at %s; %s",
		g.where(r), g.subject(), g.needs.format(g.start(r)), r.value, other.value, g.where(other), mend)
}

// difference reads the rows of two readings again, and returns the first column
// of names or codes in which they differ, with its cells. It looks once a scan.
func (sc *scan) difference(a, b reading) (column, inA, inB string) {
	if sc.differs != nil {
		return sc.differs[0], sc.differs[1], sc.differs[2]
	}
	header, rowA := sc.reread(a)
	_, rowB := sc.reread(b)
	sc.differs = make([]string, 3)
	for _, i := range sc.labels {
		if i < min(len(header), len(rowA), len(rowB)) && rowA[i] != rowB[i] && !strings.ContainsAny(rowA[i]+rowB[i], "\n") {
			sc.differs = []string{header[i], rowA[i], rowB[i]}
			break
		}
	}
	return sc.difference(a, b)
}

// reread returns the header and the row of a reading, or nothing if the file cannot be read again.
func (sc *scan) reread(r reading) (header, cells []string) {
	file := sc.fileOf(r)
	_ = sc.reopen(file.name, func(s *sheet) error { // without the row, the advice is only less exact
		return s.each(func(row table.Row) error {
			if uint32(row.Line) < r.row-file.before {
				return nil
			}
			for _, cell := range row.Cells {
				header, cells = s.Header, append(cells, s.String(cell))
			}
			return errFound
		})
	})
	return header, cells
}
