package dataset

import (
	"fmt"
	"slices"
	"strings"

	"cdasweep/scenario/internal/table"
)

// keep returns the items that pass a test, or nil.
func keep[T any](items []T, test func(T) bool) (kept []T) {
	for _, item := range items {
		if test(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// prefer narrows some columns by each test in turn, unless none would be left.
func prefer(columns []int, tests ...func(int) bool) []int {
	for i := 0; i < len(tests) && len(columns) > 1; i++ {
		if kept := keep(columns, tests[i]); kept != nil {
			columns = kept
		}
	}
	return columns
}

// nth returns one of some columns, or -1 if there is no such one.
func nth(columns []int, n int) int {
	if n < 0 || n >= len(columns) {
		return -1
	}
	return columns[n]
}

// except returns the columns that are not among some others.
func except(columns []int, others ...int) []int {
	others = slices.Sorted(slices.Values(others))
	return keep(columns, func(i int) bool { _, found := slices.BinarySearch(others, i); return !found })
}

// only returns the text of a list of one, and otherwise "".
func only(list []string) string {
	if len(list) != 1 {
		return ""
	}
	return list[0]
}

// count writes a number with its noun, which takes an s in the plural.
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// listFew writes the first few of some names.
func listFew(names []string) string { return listSome(names, 5) }

func listSome(names []string, most int) string {
	var shown []string
	for _, name := range names[:min(len(names), most)] {
		shown = append(shown, table.Shorten(name))
	}
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(shown, ", "), len(names)-most)
	}
	return strings.Join(shown, ", ")
}
