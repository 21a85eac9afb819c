package dataset

import (
	"regexp"
	"slices"

	"cdasweep/scenario/internal/table"
	"cdasweep/scenario/internal/vocab"
)

// guessID returns the column that names each row's home, or -1. It may be just a meter's number.
func (s *sheet) guessID() (column int, meterNumber bool) {
	if found := prefer(s.having(ids), func(i int) bool { return surelyID.MatchString(s.bareName(i)) }); found != nil {
		return found[0], false
	}
	found := keep(s.saying(vocab.Meter, s.having(meterNumbers)), func(i int) bool { return !s.some(i, table.Missing) && s.publisher.OneSeries == "" })
	return nth(found, 0), found != nil
}

// checkID refuses a new id such as "Export", "Gas" or "Total" in a column that was only guessed to name homes.
func (f *fileScan) checkID(row table.Row, id string) error {
	const checked = 100 // a file with more ids than these lists homes
	if len(f.tracks) > checked || f.sheet.keys.IDColumn != "" || f.chooser.named[looseID(id)] || !vocab.Of(id).Only(notUseWords|vocab.Total, energyWords|vocab.Number) {
		return nil
	}
	return f.sheet.Errorf(row.Line, "%q is not a home; choose the rows of consumption with %s, or if it is one, set %s = %q",
		table.Shorten(id), f.src.KeyOf("where"), f.src.KeyOf("id_column"), f.sheet.name(f.id))
}

// homeColumns returns the columns that are homes, or nil if the file is not wide.
func (l *layout) homeColumns(s *sheet, columns []int, asked *chooser, info *Info) []int {
	for _, i := range keep(s.having(noRole), func(i int) bool { return s.name(i) == "" && s.some(i, table.IsNumber) }) {
		info.warn("%s: %s has no name, so it is not used", s.Name, s.Label(i))
	}
	listed := func(i int) bool { return len(asked.named) > 0 && asked.named[looseID(s.homeName(i))] }
	measure := func(i int) bool { // "Export", "Peak kWh"
		return s.meanings[i].Has(sought[Energy].ruledOut) || s.meanings[i].Only(energyWords, timeWords|vocab.Part|vocab.Tariff|vocab.Total)
	}
	singles := keep(columns, func(i int) bool { // without totals
		return listed(i) || len(columns) == 1 || !s.meanings[i].Only(vocab.Total, energyWords|vocab.Home)
	})
	homes := keep(singles, func(i int) bool { return listed(i) || s.keys.Layout == "wide" || !measure(i) })
	if s.keys.Layout != "wide" && !slices.ContainsFunc(homes, listed) {
		if homes = l.guessHomes(s, homes, s.meaningOf(except(singles, homes...)), info); homes == nil {
			return nil
		}
	}
	for _, i := range except(columns, homes...) {
		info.warn("%s: %s is not taken as a home; list it in %s, or if it is one, in consumers.file", s.Name, s.Label(i), s.file.KeyOf("ignore_columns"))
	}
	return homes
}

// guessHomes returns those of some columns that look like homes and not like
// the measures of one meter. beside is what the names of the measures beside them say.
func (l *layout) guessHomes(s *sheet, columns []int, beside vocab.Meaning, info *Info) []int {
	few := len(columns) <= 7 // as many as one meter's measures may be
	using, parts := s.saying(useWords, columns), keep(columns, s.namesPart)
	switch family := s.family(columns); {
	case len(columns) < 2, len(columns) <= 3 && beside.Has(useWords): // Usage, Meter 1, Meter 2
		return nil
	case few && beside.Has(notUseWords) && s.meaningOf(columns).Only(energyWords, vocab.Number): // Import 1, Import 2, Export 1
		return nil
	case s.family(using) != nil: // house1_import, house2_import, house1_freezer
		return using
	case family != nil, len(s.saying(vocab.Home, columns)) > max(1, len(columns)/2): // MAC01, MAC02; Flat A, Flat B
		return except(columns, except(parts, family...)...)

	// What is left is plain names. They are homes only if nothing suggests one meter.
	case beside.Has(useWords | vocab.Part), 10*len(parts) >= len(columns): // Mains, Fridge, Study
		return nil
	case using != nil && (len(using) < len(columns) || s.having(labels, meterNumbers) != nil || s.meaningOf(columns).Has(vocab.Number)):
		return nil // anything less plain than Smith usage, Jones usage
	case few && (beside.Has(notUseWords|vocab.Amount) || s.meaningOf(s.having(dates, clocks)) == vocab.Unknown || slices.ContainsFunc(columns, s.oftenZero)):
		return nil // they may be measures in an unknown language
	}
	info.warn(`%s: each of %s is taken as a home; set %s = "wide" to confirm that, or name the consumption in %s`,
		s.Name, listFew(s.names(columns)), s.file.KeyOf("layout"), s.file.KeyOf("column"))
	return columns // Smith, Jones
}

// namesPart reports whether a column is named for a tariff, a phase or an appliance.
func (s *sheet) namesPart(i int) bool {
	return s.meanings[i].Has(vocab.Part) && !s.meanings[i].Has(vocab.Home)
}

var digits = regexp.MustCompile(`\d+`)

// family returns the columns whose names differ only in numbers, if those are
// most of some columns and two at least, and are not all parts as L1, L2 and L3 are.
func (s *sheet) family(columns []int) []int {
	shapes := map[string][]int{}
	for _, i := range columns {
		shape := digits.ReplaceAllString(s.name(i), "0")
		shapes[shape] = append(shapes[shape], i)
	}
	for _, family := range shapes {
		if len(family) > max(1, len(columns)/2) && len(keep(family, s.namesPart)) < len(family) {
			return family
		}
	}
	return nil
}
