package label

import (
	"regexp"
	"strconv"
	"strings"
)

// exponent matches a large number as the %g and %v verbs of package fmt write it.
var exponent = regexp.MustCompile(`\b\d(?:\.\d+)?e\+(?:0\d|1[0-4])\b`)

// SpellOut rewrites each number like 1.69317e+06 in a text as 1,693,170.
func SpellOut(text string) string {
	if !strings.Contains(text, "e+") { // spares the search, for the facts of every point
		return text
	}
	return exponent.ReplaceAllStringFunc(text, func(number string) string {
		v, _ := strconv.ParseFloat(number, 64) // the pattern admits only numbers
		return Number(v)
	})
}
