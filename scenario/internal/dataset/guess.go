package dataset

import (
	"fmt"
	"slices"

	"cdasweep/scenario/internal/table"
	"cdasweep/scenario/internal/units"
	"cdasweep/scenario/internal/vocab"
)

// Sets of meanings that the guesses go by.
const (
	useWords    = vocab.Consumption | vocab.Import
	energyWords = useWords | vocab.Amount
	notUseWords = vocab.Generation | vocab.Export | vocab.NotPower
)

// sought says how the column of each quantity is named: with one of some kinds
// of word, the best kind first, and with none that rules it out.
var sought = map[Quantity]struct {
	what     string
	kinds    []vocab.Meaning
	ruledOut vocab.Meaning
}{
	Energy:    {"consumption", []vocab.Meaning{vocab.Consumption, vocab.Import, vocab.Amount}, notUseWords | vocab.Other | vocab.Price | vocab.Emissions},
	Profile:   {"output", []vocab.Meaning{vocab.Generation, vocab.Amount}, useWords | vocab.Export | vocab.NotPower | vocab.Other | vocab.Price},
	Price:     {"price", []vocab.Meaning{vocab.Price | vocab.Tariff}, vocab.NotPower | vocab.Export},
	Emissions: {"emission factor", []vocab.Meaning{vocab.Emissions}, vocab.Price},
}

// findValues returns the columns of readings: those that the user named, the
// first of a day's, those that look like homes, or the one that is plainly meant.
func (l *layout) findValues(s *sheet, named []int, q Quantity, asked *chooser, info *Info) (_ []int, err error) {
	if named != nil {
		return named, nil
	}
	if l.day, err = l.findDayColumns(s, asked); err != nil {
		return nil, err
	} else if l.day.columns != nil {
		l.kind = l.day.describe(s)
		return l.day.columns[:1], nil
	}
	columns := l.numberColumns(s)
	if asked != nil && s.Header != nil {
		for _, i := range keep(s.columns(), func(i int) bool { return i > 0 && s.name(i) == "" && s.some(i, table.IsNumber) }) {
			info.warn("%s: %s has no name, so it is not used", s.Name, s.Label(i))
		}
		if homes := l.homeColumns(s, columns, asked, info); homes != nil {
			l.id = -1
			return homes, nil
		}
	}
	if i := plainColumn(s, columns, q); i >= 0 {
		if len(columns) > 1 {
			info.fact("not used: %s", listFew(s.names(except(columns, i))))
		}
		return []int{i}, nil
	}
	key := s.file.KeyOf
	mend := fmt.Sprintf("set %s to the one meant, or to a list of those to add up", key("column"))
	switch {
	case columns == nil:
		return nil, s.Errorf(s.HeaderLine(), "no column holds numbers; check the file, or set %s, %s or %s", key("column"), key("delimiter"), key("header_row"))
	case s.Header == nil:
		return nil, s.Errorf(0, `there are %d columns of numbers and no header; set %s to the position of the one meant, or for decimal commas set %s = ","`, len(columns), key("column"), key("decimal"))
	case len(columns) == 1:
		return nil, s.Errorf(s.HeaderLine(), "%s is not named like %s; use another file, or if it is that, name it in %s", s.Label(columns[0]), sought[q].what, key("column"))
	case asked != nil && !s.meaningOf(columns).Has(notUseWords):
		mend += fmt.Sprintf(`; if each column is a home, set %s = "wide"`, key("layout"))
	}
	return nil, s.Errorf(s.HeaderLine(), "no one column is plainly the %s among %s; %s", sought[q].what, listSome(s.names(columns), 12), mend)
}

// numberColumns returns the columns that could hold readings.
func (l *layout) numberColumns(s *sheet) []int {
	return keep(s.columns(), func(i int) bool {
		inUse := i == l.id || i == l.capacity || slices.Contains(l.times.others, i) || s.filtersOn(i)
		return !inUse && !s.tellsTime(i) && (s.Header == nil || s.name(i) != "") && (s.some(i, startsLikeNumber) || !s.some(i, not(table.Missing)))
	})
}

// plainColumn returns the one column that can be meant, or -1.
func plainColumn(s *sheet, columns []int, q Quantity) int {
	if len(columns) == 1 && q != Energy {
		return columns[0]
	}
	columns = keep(columns, func(i int) bool { return !s.meanings[i].Has(sought[q].ruledOut) && !s.isMeterNumber(i) })
	best := prefer(columns, func(i int) bool { return s.some(i, not(table.Missing)) })
	kind := slices.IndexFunc(sought[q].kinds, s.meaningOf(best).Has)
	best = prefer(best, func(i int) bool { return kind >= 0 && s.meanings[i].Has(sought[q].kinds[kind]) })
	best = prefer(best, func(i int) bool {
		unit, _ := units.FromHeader(s.name(i), q)
		return unit.Summed || q != Energy && unit.Name != ""
	})
	if len(best) != 1 || kind < 0 && q != Energy || q == Energy && len(columns) > 1 && s.meanings[best[0]].Has(vocab.Part) {
		return -1
	}
	return best[0]
}

// chooseRows leaves out the rows of export, generation and gas where a column
// of text tells them from those of consumption, as "Injection" and "Offtake" do.
func (l *layout) chooseRows(s *sheet, info *Info) error {
	says := func(words, without vocab.Meaning) func([]byte) bool {
		return func(cell []byte) bool { m := vocab.Of(string(cell)); return m.Has(words) && !m.Has(without) }
	}
	for _, i := range except(l.texts, l.id) {
		switch other := says(notUseWords, 0); {
		case s.filtersOn(i), s.meanings[i].Has(vocab.Other | vocab.Tariff), !s.mostly(i, says(useWords|notUseWords, 0)):
		case s.some(i, says(useWords, notUseWords)):
			s.addFilter(i, func(value string) bool {
				if other([]byte(value)) {
					info.fact("skipped: rows with %q in %s", table.Shorten(value), s.Label(i))
				}
				return !other([]byte(value))
			})
		case !s.meanings[l.values[0].index].Has(useWords) && !s.some(i, not(other)):
			return s.Errorf(s.Sample[0].Line, "%s says %s, which is not electricity consumed; choose the rows that are with %s, or list the column in %s",
				s.Label(i), quote(s.Sample[0].Cell(i)), s.file.KeyOf("where"), s.file.KeyOf("ignore_columns"))
		}
	}
	return nil
}
