package highs

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// solution is what one run of HiGHS reported.
type solution struct {
	status string
	primal values // empty unless HiGHS calls them feasible
	dual   values // the same
	log    string
}

// values are in the order of the program's columns and rows.
type values struct{ columns, rows []float64 }

const optimal = "Optimal"

// stopped reports whether HiGHS ended at a limit, with or without a solution.
func (s *solution) stopped() bool {
	return strings.HasSuffix(s.status, " limit reached") || strings.HasPrefix(s.status, "Interrupted") ||
		s.status == "Bound on objective reached" || s.status == "Target for objective reached"
}

// statusError describes a status that gave no usable solution. Every problem
// that the model states has an optimum, so the others are HiGHS's failures.
func (s *solution) statusError() error {
	switch {
	case s.status == "Time limit reached":
		return fmt.Errorf("%w: raise solver.time_limit_s", ErrTimeLimit)
	case s.status == optimal || s.stopped():
		return fmt.Errorf("HiGHS ended with status %q but no complete solution", s.status)
	default:
		return fmt.Errorf("HiGHS ended with status %q: look for sizes or prices of very different magnitudes, or use the native solver", s.status)
	}
}

// ErrTimeLimit is returned, wrapped, when time ran out before any solution was found.
var ErrTimeLimit = errors.New("HiGHS reached its time limit without a solution")

var dualBoundLine = regexp.MustCompile(`(?m)^\s*Dual bound\s+(\S+)\s*$`)

// dualBound returns the bound in the log's closing report, its only appearance.
func (s *solution) dualBound() (float64, bool) {
	reports := dualBoundLine.FindAllStringSubmatch(s.log, -1)
	if len(reports) == 0 {
		return 0, false
	}
	bound, err := parseFinite(reports[len(reports)-1][1])
	return bound, err == nil
}

// parseSolution reads a solution file of p in HiGHS's default style:
//
//	Model status
//	Optimal
//
//	# Primal solution values
//	Feasible
//	Objective 4.5
//	# Columns 2
//	x 1.5
//	...
//	# Rows 1
//	...
//	# Dual solution values
//	...
func parseSolution(text string, p *program) (*solution, error) {
	var lines []string
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); line != "" {
			lines = append(lines, line)
		}
	}
	status := after(lines, "Model status")
	if len(status) == 0 {
		return nil, errors.New("it has no model status")
	}
	primal, primalErr := parseValues(after(lines, "# Primal solution values"), p)
	dual, dualErr := parseValues(after(lines, "# Dual solution values"), p)
	return &solution{status: status[0], primal: primal, dual: dual}, errors.Join(primalErr, dualErr)
}

// after returns the lines that follow the first one to start with the heading.
func after(lines []string, heading string) []string {
	for i, line := range lines {
		if strings.HasPrefix(line, heading) {
			return lines[i+1:]
		}
	}
	return nil
}

func parseValues(section []string, p *program) (v values, err error) {
	if len(section) == 0 || section[0] != "Feasible" {
		return values{}, nil
	}
	v.columns, err = parseList(after(section, "# Columns"), len(p.columns), func(j int) string { return p.columns[j].name })
	if err == nil {
		v.rows, err = parseList(after(section, "# Rows"), len(p.rows), func(i int) string { return p.rows[i].name })
	}
	return v, err
}

// parseList reads "name value" lines, in any order, up to the next heading.
func parseList(lines []string, n int, nameOf func(int) string) ([]float64, error) {
	byName := make(map[string]string, n)
	for _, line := range lines {
		if strings.HasPrefix(line, "#") {
			break
		}
		name, value, _ := strings.Cut(line, " ")
		byName[name] = strings.TrimSpace(value)
	}
	list := make([]float64, n)
	for i := range list {
		var err error
		if list[i], err = parseFinite(byName[nameOf(i)]); err != nil {
			return nil, fmt.Errorf("the value of %s: %w", nameOf(i), err)
		}
	}
	return list, nil
}

func parseFinite(text string) (float64, error) {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || !(math.Abs(x) <= math.MaxFloat64) {
		return 0, fmt.Errorf("%q is not a finite number", text)
	}
	return x, nil
}
