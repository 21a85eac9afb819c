package table

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"cdasweep/internal/text"

	"golang.org/x/text/unicode/norm"
)

// ErrMissing is the error of a cell that is empty or says that it has no value.
var ErrMissing = errors.New("has no value")

// Missing reports whether a cell is empty or says that it has no value.
func Missing(cell []byte) bool {
	if len(cell) > len("unavailable") || len(cell) > 0 && isDigit(cell[0]) {
		return false
	}
	switch strings.ToLower(string(cell)) {
	case "", "null", "nan", "na", "n/a", "#n/a", "none", "missing", "unknown", "unavailable", "n/e", "no ct", "-", "--", "?":
		return true
	}
	return false
}

// role is what a point or a comma means in a file's numbers.
type role int

const (
	unsettled role = iota // a decimal mark where it cannot be grouping; otherwise ask
	decimal
	grouping
)

type marks struct{ point, comma role }

func (m marks) of(mark byte) role {
	if mark == '.' {
		return m.point
	}
	return m.comma
}

// judgeMarks decides the roles from the user's word or from those numbers below
// the header that can be read in one way only.
func judgeMarks(given string, delimiter byte, head []byte, headerLine int) marks {
	points, commas := given == ".", given == ","
	switch {
	case given != "":
	case delimiter == ',' && bytes.IndexByte(head, '"') < 0:
		return marks{point: decimal}
	default:
		points, commas = decimalMarksSeen(newSplitter(head, nil, delimiter), headerLine)
	}
	switch {
	case commas && !points:
		return marks{grouping, decimal}
	case points && !commas && (delimiter != ';' || given != ""):
		return marks{decimal, grouping}
	case delimiter == ',', !commas && (points || delimiter != ';'):
		return marks{decimal, unsettled}
	}
	return marks{}
}

func decimalMarksSeen(s *splitter, headerLine int) (points, commas bool) {
	for {
		row, err := s.next()
		if err != nil {
			return points, commas
		}
		if row.Line <= headerLine || row.comment() {
			continue
		}
		for _, cell := range row.Cells {
			if !points && bytes.IndexByte(cell, '.') >= 0 {
				points = onlyDecimal(cell, '.')
			}
			if !commas && bytes.IndexByte(cell, ',') >= 0 {
				commas = onlyDecimal(cell, ',')
			}
		}
	}
}

// onlyDecimal reports whether a cell is a number only if mark is its decimal mark.
func onlyDecimal(cell []byte, mark byte) bool {
	if len(cell) > maxNumberLength || !valueLike(cell) {
		return false
	}
	s := tidyNumber(cell)
	_, asDecimal := parseWith(s, mark)
	_, asGrouping := parseWith(s, otherMark(mark))
	return asDecimal && !asGrouping
}

func otherMark(mark byte) byte { return '.' + ',' - mark }

const maxNumberLength = 400

// Number reads a cell as a finite number. The error is [ErrMissing], or a
// phrase that can follow the name of the column.
func (t *Table) Number(cell []byte) (float64, error) {
	if v, ok := t.marks.plain(cell); ok {
		return v, nil
	}
	if Missing(cell) {
		return 0, ErrMissing
	}
	if t.marks.point == decimal && len(bytes.Trim(cell, "0123456789.eE+-")) == 0 { // many digits, or an exponent
		if v, err := strconv.ParseFloat(string(cell), 64); err == nil {
			return v + 0, nil
		}
	}
	shown := Shorten(string(cell))
	if len(cell) > maxNumberLength {
		return 0, fmt.Errorf("has %q, which is not a number", shown)
	}
	s := tidyNumber(cell)
	withPoint, pointFits := parseWith(s, '.')
	withComma, commaFits := parseWith(s, ',')
	switch m := t.marks; {
	case pointFits && commaFits && withPoint != withComma:
		mark := s[strings.IndexAny(s, ".,")]
		if m.of(mark) == unsettled {
			return 0, fmt.Errorf(`has %q, which may be %v or %v; set %s to "." or ","`, shown, withPoint, withComma, t.key("decimal"))
		}
		if (mark == '.') == (m.of(mark) == decimal) {
			return withPoint, nil
		}
		return withComma, nil
	case pointFits && m.point != grouping:
		return withPoint, nil
	case commaFits && m.comma != grouping:
		return withComma, nil
	case pointFits || commaFits:
		return 0, fmt.Errorf("has %q, whose decimal mark is not that of the rest of the file; use one mark throughout, and see %s", shown, t.key("decimal"))
	case strings.ContainsAny(s, "0123456789") && s[0] != '#':
		return 0, fmt.Errorf("has %q, which is not a number; keep words, units and currency signs out of the cells", shown)
	}
	return 0, fmt.Errorf("has %q, which is not a number", shown)
}

// IsNumber reports whether a cell is a number with either decimal mark.
func IsNumber(cell []byte) bool {
	if _, ok := (marks{decimal, decimal}).plain(cell); ok || len(cell) > maxNumberLength || bytes.ContainsAny(cell, ":/") {
		return ok
	}
	s := tidyNumber(cell)
	_, point := parseWith(s, '.')
	_, comma := parseWith(s, ',')
	return point || comma
}

// plain reads the common case, up to 15 digits and a decimal mark, for which
// one division gives the correctly rounded value.
func (m marks) plain(cell []byte) (float64, bool) {
	sign := 1.0
	if len(cell) > 0 && cell[0] == '-' {
		sign, cell = -1, cell[1:]
	}
	whole, digits, mark := 0, 0, -1
	for i, c := range cell {
		switch {
		case isDigit(c) && digits < 15:
			whole, digits = 10*whole+int(c-'0'), digits+1
		case mark < 0 && (c == '.' || c == ',') && m.of(c) == decimal:
			mark = i
		default:
			return 0, false
		}
	}
	v := float64(whole)
	if mark >= 0 {
		v /= math.Pow10(len(cell) - 1 - mark)
	}
	return sign*v + 0, digits > 0 // adding 0 turns -0 into 0
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// tidyNumber brings full-width digits, typeset minus signs and no-break spaces to ASCII.
func tidyNumber(cell []byte) string {
	return signs.Replace(strings.TrimSpace(norm.NFKC.String(text.Narrow(cell))))
}

var (
	signs       = strings.NewReplacer("−", "-", "’", "'")
	pointNumber = regexp.MustCompile(`^[+-]?((\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|[1-9]\d{0,2}([, ']\d{3})+(\.\d*)?)$`)
	commaNumber = regexp.MustCompile(`^[+-]?((\d+,?\d*|,\d+)([eE][+-]?\d+)?|[1-9]\d{0,2}([. ']\d{3})+(,\d*)?)$`)
	fromPoint   = strings.NewReplacer(",", "", " ", "", "'", "")
	fromComma   = strings.NewReplacer(".", "", " ", "", "'", "", ",", ".")
)

// parseWith reads s with the given decimal mark; the other mark may group thousands.
func parseWith(s string, mark byte) (float64, bool) {
	form, toGo := pointNumber, fromPoint
	if mark == ',' {
		form, toGo = commaNumber, fromComma
	}
	if !form.MatchString(s) {
		return 0, false
	}
	v, err := strconv.ParseFloat(toGo.Replace(s), 64)
	return v + 0, err == nil
}
