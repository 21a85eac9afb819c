package opendss

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"cdasweep/model/feeder/circuit"
)

// degree is the unit of every angle in a script.
const degree = math.Pi / 180

var (
	binaryOperators = map[string]func(a, b float64) float64{
		"+":     func(a, b float64) float64 { return a + b },
		"-":     func(a, b float64) float64 { return a - b },
		"*":     func(a, b float64) float64 { return a * b },
		"/":     func(a, b float64) float64 { return a / b },
		"^":     math.Pow,
		"atan2": func(y, x float64) float64 { return math.Atan2(y, x) / degree },
	}
	unaryOperators = map[string]func(float64) float64{
		"sqr":  func(x float64) float64 { return x * x },
		"inv":  func(x float64) float64 { return 1 / x },
		"sqrt": math.Sqrt, "ln": math.Log, "exp": math.Exp, "log10": math.Log10,
		"sin":  func(x float64) float64 { return math.Sin(x * degree) },
		"cos":  func(x float64) float64 { return math.Cos(x * degree) },
		"tan":  func(x float64) float64 { return math.Tan(x * degree) },
		"asin": func(x float64) float64 { return math.Asin(x) / degree },
		"acos": func(x float64) float64 { return math.Acos(x) / degree },
		"atan": func(x float64) float64 { return math.Atan(x) / degree },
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
		} else if word == "swap" && top >= 1 {
			stack[top-1], stack[top] = stack[top], stack[top-1]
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

// numbers evaluates the members of an array.
func numbers(value string) ([]float64, error) {
	var all []float64
	for _, item := range items(strings.ReplaceAll(value, "|", " ")) {
		x, err := number(item)
		if err != nil {
			return nil, err
		}
		all = append(all, x)
	}
	return all, nil
}

// kilovolts parses a voltage, and refuses one that can only have been meant in volts.
func kilovolts(value string) (float64, error) {
	const highestKV = 1200
	kv, err := positive(value)
	if err == nil && kv > highestKV {
		err = fmt.Errorf("%s kV is more than any grid has, and looks like volts: write %g", value, kv/1000)
	}
	return kv, err
}

// rating parses amperes. OpenDSS writes -1 where it knows none.
func rating(value string) (float64, error) {
	amps, err := number(value)
	return max(amps, 0), err
}

func powerFactor(value string) (float64, error) {
	pf, err := number(value)
	if err == nil && math.Abs(pf) > 1 {
		err = fmt.Errorf("%s is no power factor: give one between -1 and 1", value)
	}
	return pf, err
}

// kvarAt returns the reactive power that goes with kw at a power factor, which leads if negative.
func kvarAt(kw, pf float64) float64 {
	if pf == 0 {
		return 0
	}
	return kw * math.Sqrt(1-pf*pf) / pf
}

func isDelta(connection string) bool {
	return startsWith(connection, "d") || strings.EqualFold(connection, "ll")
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
	"m": 1, "me": 1, "feet": 0.3048, "inch": 0.0254, "inches": 0.0254, "meter": 1, "meters": 1, "ft": 0.3048, "in": 0.0254, "cm": 0.01, "mm": 0.001,
}

// lengthUnit returns the metres in a unit, or 0 for "none".
func lengthUnit(value string) (float64, error) {
	metres, ok := metresIn[strings.ToLower(value)]
	if !ok {
		return 0, fmt.Errorf("%q is no length unit: use mi, kft, km, m, ft, in, cm, mm or none", value)
	}
	return metres, nil
}

// symmetric parses a symmetric matrix of n rows, of which the lower triangle counts.
func symmetric(value string, n int) (circuit.Matrix, error) {
	rows, err := matrixRows(value, n)
	if err != nil {
		return nil, err
	}
	if len(rows) < n {
		return nil, fmt.Errorf("the matrix has %d rows for %d phases: give the number of phases before it", len(rows), n)
	}
	var errs []error
	m := circuit.NewMatrix(n, func(i, j int) complex128 {
		x, err := number(rows[max(i, j)][min(i, j)])
		errs = append(errs, err)
		return complex(x, 0)
	})
	return m, cmp.Or(errs...)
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
	nodes []int // as written; 0 is ground
}

func parseTerminal(value string) (terminal, error) {
	parts := strings.Split(value, ".")
	t := terminal{bus: parts[0]}
	if t.bus == "" {
		return t, fmt.Errorf("%q has no name before its nodes: write a bus as name.1.2.3", value)
	}
	for _, part := range parts[1:] {
		n, err := strconv.Atoi(strings.TrimSpace(part))
		if part == "" {
			continue
		}
		if err != nil || n < 0 {
			return t, fmt.Errorf("%q has a node that is no number: write a bus as name.1.2.3, with no other dot in its name", value)
		}
		t.nodes = append(t.nodes, n)
	}
	return t, nil
}

// node returns the node that conductor i goes to. Unless it is written, phase i
// goes to node i+1, and any further conductor to ground.
func (t terminal) node(i, phases int) int {
	switch {
	case i < len(t.nodes):
		return t.nodes[i]
	case i < phases:
		return i + 1
	}
	return 0
}

// key is the bus's identity: names ignore case.
func (t terminal) key() string { return strings.ToLower(t.bus) }
