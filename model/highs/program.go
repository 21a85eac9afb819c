package highs

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
)

// program is a linear program that maximises over variables of at least 0.
type program struct {
	title   string
	binary  bool // every variable is 0 or 1
	columns []column
	rows    []row
}

// Names start with no e, inf or nan, which LP readers take for part of a number.
type column struct {
	name  string
	value float64 // its coefficient in the objective
	zero  bool    // fixed at 0
}

type row struct {
	name  string
	terms []term
	sense string // "<=", ">=" or "="
	limit float64
}

type term struct {
	column int
	factor float64
}

func (p *program) addColumn(name string, value float64) int {
	p.columns = append(p.columns, column{name: name, value: value})
	return len(p.columns) - 1
}

// addRow adds a constraint, unless it has no terms.
func (p *program) addRow(name string, terms []term, sense string, limit float64) {
	if len(terms) > 0 {
		p.rows = append(p.rows, row{name, terms, sense, limit})
	}
}

// scaleFor returns the power of two that brings a size to about 1000. HiGHS's
// tolerances are absolute, 1e-7 to 1e-6, and tightening them makes it less
// reliable; against numbers of this size they are 1e-10 to 1e-9 as they stand.
func scaleFor(size float64) float64 {
	_, exponent := math.Frexp(size)
	return math.Ldexp(1, min(10-exponent, 1000))
}

// scaleObjective scales the largest coefficient to about 1000, and returns the factor.
func (p *program) scaleObjective() float64 {
	largest := 0.0
	for _, c := range p.columns {
		largest = max(largest, math.Abs(c.value))
	}
	scale := scaleFor(largest)
	for j := range p.columns {
		p.columns[j].value *= scale
	}
	return scale
}

// scaleRows scales each row so that its limit is about 1000. A row of ones,
// which chooses one among several, is exact as it is.
func (p *program) scaleRows() {
	for i := range p.rows {
		r := &p.rows[i]
		if r.limit == 1 && !slices.ContainsFunc(r.terms, func(t term) bool { return t.factor != 1 }) {
			continue
		}
		scale := scaleFor(r.limit)
		r.limit *= scale
		for k := range r.terms {
			r.terms[k].factor *= scale
		}
	}
}

// check returns an error if x breaks a bound or a row by more than the tolerance.
func (p *program) check(x []float64, tolerance float64) error {
	for j, c := range p.columns {
		if x[j] < -tolerance || c.zero && x[j] > tolerance {
			return fmt.Errorf("HiGHS returned %g for %s, outside its bounds", x[j], c.name)
		}
	}
	for _, r := range p.rows {
		excess := -r.limit
		for _, t := range r.terms {
			excess += t.factor * x[t.column]
		}
		slack := tolerance + 1e-12*math.Abs(r.limit) // the solution file rounds
		if r.sense != ">=" && excess > slack || r.sense != "<=" && excess < -slack {
			return fmt.Errorf("HiGHS returned a solution that breaks constraint %s", r.name)
		}
	}
	return nil
}

// text returns the program in the CPLEX LP format, in lines short enough for any reader.
func (p *program) text() []byte {
	if len(p.columns) == 0 { // the format needs a variable and a constraint
		p = &program{title: p.title, columns: []column{{name: "unused"}}, rows: []row{{"blank", []term{{0, 1}}, "=", 0}}}
	}
	var b bytes.Buffer
	fmt.Fprintf(&b, "\\ %s\nMaximize\n objective:", p.title)
	objective := make([]term, len(p.columns))
	for j, c := range p.columns {
		objective[j] = term{j, c.value}
	}
	p.writeTerms(&b, objective)

	b.WriteString("\nSubject To\n")
	for _, r := range p.rows {
		fmt.Fprintf(&b, " %s:", r.name)
		p.writeTerms(&b, r.terms)
		fmt.Fprintf(&b, " %s %s\n", r.sense, number(r.limit))
	}
	p.writeSection(&b, "Bounds", " %s = 0\n", func(c column) bool { return c.zero })
	p.writeSection(&b, "Binary", " %s\n", func(column) bool { return p.binary })
	b.WriteString("End\n")
	return b.Bytes()
}

func (p *program) writeTerms(b *bytes.Buffer, terms []term) {
	for i, t := range terms {
		if i > 0 && i%4 == 0 {
			b.WriteString("\n  ")
		}
		sign := '+'
		if t.factor < 0 {
			sign = '-'
		}
		fmt.Fprintf(b, " %c %s %s", sign, number(math.Abs(t.factor)), p.columns[t.column].name)
	}
}

// writeSection lists the columns that belong under a heading, if there are any.
func (p *program) writeSection(b *bytes.Buffer, heading, format string, belongs func(column) bool) {
	heading += "\n"
	for _, c := range p.columns {
		if belongs(c) {
			b.WriteString(heading)
			heading = ""
			fmt.Fprintf(b, format, c.name)
		}
	}
}

func number(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
