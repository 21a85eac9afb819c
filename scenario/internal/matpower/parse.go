package matpower

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// The columns of a case's matrices that are used, counting from 0.
const (
	busNumber, busType, busPD, busQD, busGS, busBS, busBaseKV = 0, 1, 2, 3, 4, 5, 9

	genBus, genPG, genQG, genVG, genStatus = 0, 1, 2, 5, 7

	branchFrom, branchTo, branchR, branchX, branchB, branchRate, branchTap, branchShift, branchStatus = 0, 1, 2, 3, 4, 5, 8, 9, 10
)

// leastColumns is how many each matrix must have.
var leastColumns = map[string]int{"bus": busBaseKV + 1, "gen": genStatus + 1, "branch": branchStatus + 1}

// row is one row of a matrix.
type row struct {
	line   int
	values []float64
}

// caseFile is what the statements of a file leave in mpc.
type caseFile struct {
	path     string
	matrices map[string][]row
	scalars  map[string]float64 // baseMVA, and the variables of the file's own conversions
	notes    []string
}

func (c *caseFile) errorf(line int, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", c.path, line, fmt.Errorf(format, args...))
}

var (
	opensMatrix = regexp.MustCompile(`^(?:mpc\.)?(\w+)\s*=\s*[\[{](.*)$`)
	setsNumber  = regexp.MustCompile(`^(?:mpc\.)?(\w+)=([-+.\deE]+)$`)
	changesCase = regexp.MustCompile(`^mpc(=|\.(bus|gen|branch|baseMVA)\b)`)
)

// parse reads the matrices, and runs the statements that follow them.
func (c *caseFile) parse(text string) error {
	var errs []error
	matrix, inComment, carried := "", false, ""
	for i, line := range strings.Split(text, "\n") {
		if mark := strings.TrimSpace(line); inComment || mark == "%{" {
			inComment = mark != "%}"
			continue
		}
		line, _, _ = strings.Cut(line, "%")
		line, _, continued := strings.Cut(carried+line, "...")
		if carried = ""; continued {
			carried = line + " "
			continue
		}
		if opened := opensMatrix.FindStringSubmatch(strings.TrimSpace(line)); matrix == "" && opened != nil {
			matrix, line = opened[1], opened[2]
			c.matrices[matrix] = []row{}
		}
		if matrix != "" {
			end := strings.IndexAny(line+"]", "]}")
			errs = append(errs, c.addRows(matrix, line[:end], i+1))
			if end == len(line) {
				continue
			}
			if tail, _, _ := strings.Cut(line[end+1:], ";"); leastColumns[matrix] > 0 && strings.TrimSpace(tail) != "" {
				errs = append(errs, c.cannotRun(i+1))
			}
			matrix, line = "", line[end+1:]
		}
		for statement := range strings.SplitSeq(line, ";") {
			errs = append(errs, c.run(statement, i+1))
		}
	}
	if matrix != "" {
		errs = append(errs, fmt.Errorf("%s: mpc.%s is never closed, so the file may be cut short: end it with ];", c.path, matrix))
	}
	return errors.Join(errs...)
}

func (c *caseFile) addRows(matrix, text string, line int) error {
	if leastColumns[matrix] == 0 {
		return nil
	}
	for written := range strings.SplitSeq(text, ";") {
		r := row{line: line}
		for word := range strings.FieldsSeq(strings.ReplaceAll(written, ",", " ")) {
			x, err := strconv.ParseFloat(word, 64)
			if err != nil || math.IsNaN(x) {
				return c.errorf(line, "%q in mpc.%s is not a number: write the case out with MATPOWER's savecase", word, matrix)
			}
			r.values = append(r.values, x)
		}
		switch {
		case len(r.values) >= leastColumns[matrix]:
			c.matrices[matrix] = append(c.matrices[matrix], r)
		case len(r.values) > 0:
			return c.errorf(line, "this row of mpc.%s has %d columns: give at least %d", matrix, len(r.values), leastColumns[matrix])
		}
	}
	return nil
}

// run knows the statements with which MATPOWER's own distribution cases turn
// ohms and kW into per unit and MW. It refuses any other that changes the case.
func (c *caseFile) run(statement string, line int) error {
	each := func(matrix, note string, change func(values []float64)) {
		for _, r := range c.matrices[matrix] {
			change(r.values)
		}
		c.notes = append(c.notes, note)
	}
	s := strings.NewReplacer(" ", "", "\t", "", "\r", "", ",", "").Replace(statement)
	if set := setsNumber.FindStringSubmatch(s); set != nil {
		c.scalars[set[1]], _ = strconv.ParseFloat(set[2], 64) // 0 is refused where it is used
		return nil
	}
	pf, perOhm := c.scalars["pf"], c.scalars["Sbase"]/(c.scalars["Vbase"]*c.scalars["Vbase"])
	switch s = strings.ReplaceAll(s, "1000", "1e3"); {
	case s == "Vbase=mpc.bus(1BASE_KV)*1e3" && len(c.matrices["bus"]) > 0:
		c.scalars["Vbase"] = 1e3 * c.matrices["bus"][0].values[busBaseKV]
	case s == "Sbase=mpc.baseMVA*1e6":
		c.scalars["Sbase"] = 1e6 * c.scalars["baseMVA"]
	case s == "mpc.branch(:[BR_RBR_X])=mpc.branch(:[BR_RBR_X])/(Vbase^2/Sbase)" && perOhm > 0 && !math.IsInf(perOhm, 0):
		each("branch", "its branches are in ohms, as it says", func(v []float64) { v[branchR], v[branchX] = v[branchR]*perOhm, v[branchX]*perOhm })
	case s == "mpc.bus(:[PDQD])=mpc.bus(:[PDQD])/1e3":
		each("bus", "its loads are in kW, as it says", func(v []float64) { v[busPD], v[busQD] = v[busPD]/1e3, v[busQD]/1e3 })
	case s == "mpc.bus(:QD)=mpc.bus(:PD)*sin(acos(pf))" && pf > 0 && pf <= 1:
		each("bus", "its kvar follow from a power factor", func(v []float64) { v[busQD] = v[busPD] * math.Sqrt(1-pf*pf) })
	case s == "mpc.bus(:PD)=mpc.bus(:PD)*pf" && pf > 0:
		each("bus", "its loads are in kVA", func(v []float64) { v[busPD] *= pf })
	case changesCase.MatchString(s):
		return c.cannotRun(line)
	}
	return nil
}

func (c *caseFile) cannotRun(line int) error {
	return c.errorf(line, "this statement changes the case, and cannot be run here: write the case out with MATPOWER's savecase")
}
