package opendss

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// field is one word of a command: name=value, or a value alone.
type field struct {
	name  string // in lower case
	value string // without its quotes or brackets
}

const (
	blanks  = " \t"
	openers = `"'([{`
	closers = `"')]}`
)

// split cuts a command into fields and drops its comment.
func split(text string) []field {
	var fields []field
	for {
		text = strings.TrimLeft(text, blanks+",")
		if text == "" || isComment(text) {
			return fields
		}
		var f field
		f.value, text = token(text)
		if rest, named := strings.CutPrefix(strings.TrimLeft(text, blanks), "="); named {
			f.name = strings.ToLower(f.value)
			f.value, text = token(strings.TrimLeft(rest, blanks))
		}
		fields = append(fields, f)
	}
}

func isComment(text string) bool {
	return strings.HasPrefix(text, "!") || strings.HasPrefix(text, "//")
}

// token takes one word off the front of text. As in OpenDSS, quotes do not
// nest, and one left open runs to the end of the line.
func token(text string) (word, rest string) {
	if text == "" {
		return "", ""
	}
	if i := strings.IndexByte(openers, text[0]); i >= 0 {
		word, rest, _ = strings.Cut(text[1:], closers[i:i+1])
		return strings.TrimSpace(word), rest
	}
	for i := range len(text) {
		if strings.IndexByte(blanks+",=", text[i]) >= 0 || isComment(text[i:]) {
			return text[:i], text[i:]
		}
	}
	return text, ""
}

// items returns the members of an array value.
func items(value string) []string {
	var words []string
	for _, f := range split(value) {
		words = append(words, f.value)
	}
	return words
}

var (
	binaryOperators = map[string]func(a, b float64) float64{
		"+": func(a, b float64) float64 { return a + b },
		"-": func(a, b float64) float64 { return a - b },
		"*": func(a, b float64) float64 { return a * b },
		"/": func(a, b float64) float64 { return a / b },
		"^": math.Pow,
	}
	unaryOperators = map[string]func(float64) float64{
		"sqr":  func(x float64) float64 { return x * x },
		"inv":  func(x float64) float64 { return 1 / x },
		"sqrt": math.Sqrt, "ln": math.Log, "exp": math.Exp, "log10": math.Log10,
	}
)

// number evaluates a finite number or a reverse Polish expression such as "8 1000 /".
func number(value string) (float64, error) {
	bad := func() (float64, error) { return 0, fmt.Errorf("%q is not a number", value) }
	var stack []float64
	for _, word := range items(strings.ToLower(value)) {
		top := len(stack) - 1
		if op, ok := binaryOperators[word]; ok && top >= 1 {
			stack = append(stack[:top-1], op(stack[top-1], stack[top]))
		} else if op, ok := unaryOperators[word]; ok && top >= 0 {
			stack[top] = op(stack[top])
		} else if word == "pi" {
			stack = append(stack, math.Pi)
		} else if x, err := strconv.ParseFloat(word, 64); err == nil {
			stack = append(stack, x)
		} else {
			return bad()
		}
	}
	if len(stack) != 1 || math.IsNaN(stack[0]) || math.IsInf(stack[0], 0) {
		return bad()
	}
	return stack[0], nil
}

func nonNegative(value string) (float64, error) {
	x, err := number(value)
	if err == nil && x < 0 {
		err = fmt.Errorf("%s is negative: give 0 or more", value)
	}
	return x, err
}

func positive(value string) (float64, error) {
	x, err := number(value)
	if err == nil && x <= 0 {
		err = fmt.Errorf("%s is not positive: give more than 0", value)
	}
	return x, err
}

// whole parses a whole number from least to most.
func whole(value string, least, most int) (int, error) {
	x, err := number(value)
	if err != nil || x != math.Trunc(x) || x < float64(least) || x > float64(most) {
		return least, fmt.Errorf("%q is not a whole number from %d to %d", value, least, most)
	}
	return int(x), nil
}

// startsWith reports whether value begins with one of the letters, which is how OpenDSS reads a choice.
func startsWith(value, letters string) bool {
	return value != "" && strings.Contains(letters, strings.ToLower(value[:1]))
}

func boolean(value string) (bool, error) {
	if !startsWith(value, "ytnf") {
		return false, fmt.Errorf("%q is neither yes nor no", value)
	}
	return startsWith(value, "yt"), nil
}

var metresIn = map[string]float64{
	"none": 0, "mi": 1609.344, "mile": 1609.344, "miles": 1609.344, "kft": 304.8, "km": 1000,
	"m": 1, "meter": 1, "meters": 1, "ft": 0.3048, "in": 0.0254, "cm": 0.01, "mm": 0.001,
}

// lengthUnit returns the metres in a unit, or 0 for "none".
func lengthUnit(value string) (float64, error) {
	metres, ok := metresIn[strings.ToLower(value)]
	if !ok {
		return 0, fmt.Errorf("%q is no length unit: use mi, kft, km, m, ft, in, cm, mm or none", value)
	}
	return metres, nil
}

// positiveSequence reduces a phase matrix to the mean of its diagonal less the
// mean of the rest. Conductors after the third are neutrals, which carry
// nothing in a balanced flow.
func positiveSequence(value string, phases int) (float64, error) {
	rows, err := matrixRows(value, phases)
	if err != nil {
		return 0, err
	}
	rows = rows[:min(len(rows), 3)]
	var self, mutual float64
	for i, row := range rows {
		for j, word := range row[:i+1] {
			x, err := number(word)
			if err != nil {
				return 0, err
			}
			if i == j {
				self += x
			} else {
				mutual += x
			}
		}
	}
	n := float64(len(rows))
	return self/n - mutual/max(n*(n-1)/2, 1), nil
}

// matrixRows accepts a full or a lower-triangular matrix, with or without bars
// between its rows. Row i of the result has more than i entries.
func matrixRows(value string, phases int) ([][]string, error) {
	var rows [][]string
	for row := range strings.SplitSeq(strings.Trim(value, blanks+"|"), "|") {
		rows = append(rows, items(row))
	}
	if flat := rows[0]; len(rows) == 1 && len(flat) > 1 {
		full := len(flat) == phases*phases
		if !full && len(flat) != phases*(phases+1)/2 {
			return nil, fmt.Errorf("%d numbers make no matrix of %d phases: separate the rows with |", len(flat), phases)
		}
		rows = nil
		for i := range phases {
			width := i + 1
			if full {
				width = phases
			}
			rows, flat = append(rows, flat[:width]), flat[width:]
		}
	}
	for i, row := range rows {
		if len(row) <= i {
			return nil, fmt.Errorf("row %d of the matrix has %d numbers: give at least %d", i+1, len(row), i+1)
		}
	}
	return rows, nil
}

// terminal is where an element connects: "632.1.3" is nodes 1 and 3 of bus 632.
type terminal struct {
	bus   string
	nodes uint64 // bit n is set for node n; ground, node 0, is left out
}

func parseTerminal(value string) terminal {
	parts := strings.Split(value, ".")
	t := terminal{bus: parts[0]}
	for _, part := range parts[1:] {
		if n, err := strconv.Atoi(part); err == nil && n > 0 {
			t.nodes |= 1 << n
		}
	}
	return t
}

// key is the bus's identity: names ignore case.
func (t terminal) key() string { return strings.ToLower(t.bus) }
