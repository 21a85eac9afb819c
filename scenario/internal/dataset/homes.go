package dataset

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"cdasweep/scenario/internal/table"
	"cdasweep/scenario/internal/vocab"
)

// idName matches the folded names of a column that says whose a reading is.
var idName = regexp.MustCompile(`^(id|lclid|mpan|nmi|name|address|(unit|data|hh)id|(meter|home|house|household|flat|dwelling|building|property|premises?|site|customer|consumer|client|account|user|device|serial)(point|serial)?(id|no|number|name|ref|code)?)$`)

// findID finds the column that names each row's home. A column of numbers that
// is just called "home" may as well hold one home's readings.
func (l *layout) findID(s *sheet, named []int) {
	hasReadings := named != nil || s.Width() > 24 || slices.ContainsFunc(s.meanings, func(m vocab.Meaning) bool { return m.Has(energyWords) })
	most := 0
	for i, m := range s.meanings {
		name, merit := s.bareName(i), 0
		switch known := idName.MatchString(name); {
		case slices.Contains(named, i), slices.Contains(l.times.others, i):
		case known && (m.Has(vocab.Meter|vocab.Row) || strings.HasSuffix(name, "id") || strings.HasSuffix(name, "ref")):
			merit = 3
		case known && (s.mostly(i, not(table.IsNumber)) || hasReadings && !s.some(i, not(isCount))):
			merit = 2
		case m.Has(vocab.Meter) && s.isMeterNumber(i) && !s.some(i, table.Missing) && s.publisher.OneSeries == "":
			merit = 1 // such as CUPS or EAN, which exports of a single meter have too
		}
		if merit > most {
			l.id, most, l.common = i, merit, merit == 1
		}
	}
}

// isMeterNumber reports whether a column holds long codes under a name such as
// CUPS or EAN, or under any name holds one long number that never changes.
func (s *sheet) isMeterNumber(column int) bool {
	first, m := s.Sample[0].Cell(column), s.meanings[column]
	if len(first) < 6 || bytes.ContainsAny(first, ".,") || m.Has(energyWords|vocab.Price|vocab.Generation) {
		return false
	}
	return m.Has(vocab.Meter) || len(first) > 6 && table.IsNumber(first) && s.mostly(column, func(cell []byte) bool { return bytes.Equal(cell, first) })
}

// fewColumns is the most columns that one meter's measures are expected to take.
const fewColumns = 7

// homeColumns returns the columns that are homes, or nil if the file is not wide.
func (l *layout) homeColumns(s *sheet, columns []int, asked *chooser, info *Info) []int {
	if l.id >= 0 && !l.common || s.keys.Layout == "file-per-home" {
		return nil
	}
	named := func(i int) bool { return asked.named[looseID(s.homeName(i))] }
	isTotal := func(i int) bool { return len(columns) > 1 && s.meanings[i].Only(vocab.Total, energyWords|vocab.Home) }
	homes := keep(columns, func(i int) bool {
		return named(i) || !isTotal(i) && (s.keys.Layout == "wide" || couldBeHome(s, i, len(columns) > fewColumns))
	})
	if s.keys.Layout != "wide" && !slices.ContainsFunc(homes, named) {
		beside := s.meaningOf(slices.DeleteFunc(except(columns, homes...), isTotal))
		if homes = l.lookLikeHomes(s, homes, beside, info); homes == nil {
			return nil
		}
	}
	for _, i := range except(columns, homes...) {
		info.warn("%s: %s is not taken as a home; list it in %s, or if it is one, in consumers.file", s.Name, s.Label(i), s.file.KeyOf("ignore_columns"))
	}
	return homes
}

// lookLikeHomes returns those of some columns that look like homes and not like
// the measures of one meter. beside is what the names of the other columns say.
func (l *layout) lookLikeHomes(s *sheet, columns []int, beside vocab.Meaning, info *Info) []int {
	saying := func(words vocab.Meaning) []int {
		return keep(columns, func(i int) bool { return s.meanings[i].Has(words) })
	}
	few, using := len(columns) <= 3, saying(useWords)
	unknownLanguage := s.meaningOf(l.times.others) == vocab.Unknown
	switch {
	case len(columns) < 2, few && beside.Has(useWords):
		return nil
	case few && beside.Has(notUseWords) && s.meaningOf(columns).Only(energyWords, vocab.Number): // Import 1, Import 2, Export 1
		return nil
	case isFamily(s.names(using)): // house1_import, house2_import, house1_freezer
		return using
	case isFamily(s.names(columns)), len(saying(vocab.Home)) > max(1, len(columns)/2): // MAC01, MAC02; Flat A, Flat B
		return columns
	case using != nil, beside.Has(useWords | vocab.Part):
		return nil
	case len(columns) <= fewColumns && (beside.Has(notUseWords|vocab.Amount) || unknownLanguage || slices.ContainsFunc(columns, s.oftenZero)):
		return nil
	}
	info.warn(`%s: each of %s is taken as a home; set %s = "wide" to confirm that, or name the consumption in %s`,
		s.Name, listFew(s.names(columns)), s.file.KeyOf("layout"), s.file.KeyOf("column"))
	return columns // Smith, Jones
}

// couldBeHome reports whether a column has a name of its own, and not that of a measure.
// Among a few columns, T1 and L1 are a tariff and a phase; among many they are ids.
func couldBeHome(s *sheet, column int, amongMany bool) bool {
	m := s.meanings[column]
	return !m.Has(sought[Energy].ruledOut) && !s.isMeterNumber(column) && !m.Only(energyWords, timeWords|vocab.Part|vocab.Tariff|vocab.Total) &&
		(!m.Has(vocab.Part) || m.Has(vocab.Home) || amongMany && len(s.name(column)) <= 3)
}

var numberedWord = regexp.MustCompile(`\pL*\d[\pL\d]*`)

// isFamily reports whether most of some names, and two at least, differ only in words with digits.
func isFamily(names []string) bool {
	shapes := map[string]int{}
	for _, name := range names {
		shape := numberedWord.ReplaceAllString(name, "0")
		if shapes[shape]++; shapes[shape] > max(1, len(names)/2) {
			return true
		}
	}
	return false
}

// oftenZero reports whether a third of a column's first values are 0 or less, as those of export and generation are.
func (s *sheet) oftenZero(column int) bool {
	zeros := keep(s.Sample, func(row table.Row) bool { v, err := s.Number(row.Cell(column)); return err == nil && v <= 0 })
	return 3*len(zeros) >= len(s.Sample)
}

// checkID refuses a new id such as "Export" or "Gas" in a column that was only guessed to name homes.
func (f *fileScan) checkID(row table.Row, id string) error {
	const checked = 100 // a file with more ids than these lists homes
	if len(f.tracks) > checked || f.sheet.keys.IDColumn != "" || f.chooser.named[looseID(id)] || !vocab.Of(id).Only(notUseWords, energyWords|vocab.Number) {
		return nil
	}
	return f.sheet.Errorf(row.Line, "%q is not a home; choose the rows of consumption with %s, or if it is one, set %s = %q",
		table.Shorten(id), f.src.KeyOf("where"), f.src.KeyOf("id_column"), f.sheet.name(f.id))
}
