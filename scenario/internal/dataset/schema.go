package dataset

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"

	"cdasweep/internal/suggest"
	"cdasweep/scenario/internal/table"
)

// field is one column that a table of records may have.
type field struct {
	name     string
	aliases  string // other folded names, separated by spaces, best first
	units    string // folded units that may follow the name in brackets; "" for text
	required bool
	exact    bool // a column that only resembles it is left alone
}

// schema is the fields of one kind of table.
type schema []field

func (sch schema) names() (names []string) {
	for _, f := range sch {
		names = append(names, f.name)
	}
	return names
}

// find returns the columns of a header that bear the field's name or, failing that, an alias.
func (f field) find(header []string) []int {
	for _, name := range append([]string{f.name}, strings.Fields(f.aliases)...) {
		if found := table.Matches(header, name); found != nil {
			return found
		}
	}
	return nil
}

// header scores a row as the header of the table.
func (sch schema) header(f File) func([]string) int {
	return func(cells []string) (score int) {
		for _, fl := range sch {
			if given, ok := f.Columns[fl.name]; ok && table.Matches(cells, given) != nil || !ok && fl.find(cells) != nil {
				score++
			}
		}
		return score
	}
}

// bind returns the column of each field that a file has.
func (sch schema) bind(s *sheet) (map[string]int, error) {
	columns := map[string]int{}
	var errs []error
	for _, name := range slices.Sorted(maps.Keys(s.file.Columns)) {
		if !slices.Contains(sch.names(), name) {
			errs = append(errs, fmt.Errorf("%s: unknown key; %s", s.file.KeyOf("columns."+name), suggest.Hint(name, sch.names())))
			continue
		}
		column, err := s.Column(s.file.Columns[name], "columns."+name)
		columns[name], errs = column, append(errs, err)
	}
	free := slices.Clone(s.Header)
	for _, column := range columns {
		if column >= 0 {
			free[column] = ""
		}
	}
	var absent []field
	for _, f := range sch {
		if _, given := columns[f.name]; given {
			continue
		}
		found := f.find(free)
		if found == nil {
			absent = append(absent, f)
			continue
		}
		if len(found) > 1 {
			errs = append(errs, s.Errorf(s.HeaderLine(), "columns %d and %d could both be %s; rename one", found[0]+1, found[1]+1, f.name))
		}
		columns[f.name], free[found[0]], errs = found[0], "", append(errs, f.checkUnit(s, found[0]))
	}
	for _, f := range absent {
		errs = append(errs, f.checkAbsent(s, free))
	}
	return columns, errors.Join(errs...)
}

// checkUnit refuses a column of numbers whose header has another unit in brackets.
func (f field) checkUnit(s *sheet, column int) error {
	_, unit := table.SplitUnit(s.name(column))
	folded := table.Fold(unit)
	if f.units == "" || folded == "" || slices.Contains(strings.Fields(f.units), folded) || strings.Contains(f.name, folded) && len(folded) > 2 {
		return nil
	}
	return s.Errorf(s.HeaderLine(), "%s has a unit that %s is not in; convert the column and call it %s", s.Label(column), f.name, f.name)
}

// checkAbsent refuses the lack of a required field, and that of an optional one
// if one of the free columns looks like an attempt at it.
func (f field) checkAbsent(s *sheet, free []string) error {
	near := slices.IndexFunc(free, func(header string) bool { return !f.exact && nearMiss(header, f.name) })
	key := s.file.KeyOf
	switch {
	case near >= 0 && f.required:
		return s.Errorf(s.HeaderLine(), "there is no column %q; if %s is meant, rename it or set %s = %q", f.name, s.Label(near), key("columns."+f.name), table.Shorten(free[near]))
	case near >= 0 && !s.filtersOn(near):
		return s.Errorf(s.HeaderLine(), "%s is not known but resembles %q; rename it, set %s = %q, or list it in %s",
			s.Label(near), f.name, key("columns."+f.name), table.Shorten(free[near]), key("ignore_columns"))
	case f.required && s.Header == nil:
		return s.Errorf(0, "there is no header, so no column %q; add a row of column names", f.name)
	case f.required:
		return s.Errorf(s.HeaderLine(), "there is no column %q among %s; add it, or name it in %s", f.name, listFew(s.Header), key("columns."+f.name))
	}
	return nil
}

// nearMiss reports whether a header is a name misspelt, with its words in
// another order, or with another unit.
func nearMiss(header, name string) bool {
	h, n := bareName(header), table.Fold(name)
	if h == "" || len(h) > 40 {
		return false
	}
	words := func(s string) []string {
		return strings.FieldsFunc(strings.ToLower(s), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	}
	got, want := words(header), words(name)
	hasUnit := len(want) > 1 && slices.Contains([]string{"kwh", "kw", "ohm", "a"}, want[len(want)-1])
	switch {
	case len(n) > 2 && levenshtein.ComputeDistance(h, n) <= 1+min(len(n)/6, 1), len(n) > 3 && strings.HasPrefix(h, n):
		return true
	case hasUnit && len(got) > 0 && len(got) <= 3 && got[0] == want[0]:
		return true
	}
	return slices.Equal(slices.Sorted(slices.Values([]rune(h))), slices.Sorted(slices.Values([]rune(n))))
}
