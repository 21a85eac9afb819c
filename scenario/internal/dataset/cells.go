package dataset

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"cdasweep/scenario/internal/stamp"
	"cdasweep/scenario/internal/table"
)

func startsLikeNumber(cell []byte) bool {
	text := strings.TrimLeft(string(cell[:min(len(cell), 8)]), "+-−.,£$€ ")
	return text != "" && text[0] >= '0' && text[0] <= '9'
}

func quote(cell []byte) string { return fmt.Sprintf("%q", table.Shorten(string(cell))) }

// not returns a test that a cell with something in it fails another.
func not(test func([]byte) bool) func([]byte) bool {
	return func(cell []byte) bool { return len(cell) > 0 && !test(cell) }
}

// serial reads a number as a date: a spreadsheet's count of days, or a Unix time.
func serial(s *sheet, cell []byte) (stamp.Stamp, bool) {
	v, err := s.Number(cell)
	st, ok := stamp.Serial(v, s.Date1904)
	return st, ok && err == nil
}

// wholeNumber reads a count such as 7 or 7.0.
func wholeNumber(cell []byte) (int64, bool) {
	v, err := strconv.ParseFloat(strings.Replace(string(cell), ",", ".", 1), 64)
	if err != nil || !(v >= 0 && v <= maxUndated) || v != math.Trunc(v) {
		return 0, false
	}
	return int64(v), true
}

func isCount(cell []byte) bool { _, ok := wholeNumber(cell); return ok }

func isSmallCount(cell []byte) bool { n, ok := wholeNumber(cell); return ok && n <= 24 }

// firstGroup returns what the groups of a pattern match in a text, or "".
func firstGroup(pattern *regexp.Regexp, text string) string {
	return strings.Join(append(pattern.FindStringSubmatch(text), "")[1:], "")
}
