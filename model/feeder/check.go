package feeder

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"cdasweep/internal/suggest"
)

// maxNamed is the most buses that a message lists.
const maxNamed = 40

// LineError is a problem with Network.Lines[Index].
type LineError struct {
	Index int
	Err   error
}

func (e *LineError) Error() string { return e.Err.Error() }

// Unwrap returns the problem.
func (e *LineError) Unwrap() error { return e.Err }

func lineErrorf(index int, format string, args ...any) error {
	return &LineError{Index: index, Err: fmt.Errorf(format, args...)}
}

func finite(x float64) bool      { return math.Abs(x) <= math.MaxFloat64 }
func nonNegative(x float64) bool { return x >= 0 && finite(x) }

func checkValues(n Network) []error {
	var errs []error
	if !nonNegative(n.NominalKV) {
		errs = append(errs, fmt.Errorf("the nominal voltage is %v kV: give a positive number", n.NominalKV))
	}
	for i, l := range n.Lines {
		if !nonNegative(l.ROhm) {
			errs = append(errs, lineErrorf(i, "line %s-%s has a resistance of %v ohm: give 0 or more", l.From, l.To, l.ROhm))
		}
		if !finite(l.XOhm) {
			errs = append(errs, lineErrorf(i, "line %s-%s has a reactance of %v ohm: give a finite number", l.From, l.To, l.XOhm))
		}
		if !nonNegative(l.RatingA) {
			errs = append(errs, lineErrorf(i, "line %s-%s has a rating of %v A: give a positive number, or 0 for none", l.From, l.To, l.RatingA))
		}
	}
	for _, l := range n.Loads {
		if !finite(l.KW) || !finite(l.KVAr) {
			errs = append(errs, fmt.Errorf("the load at bus %q is %v kW and %v kvar: give finite numbers", l.Bus, l.KW, l.KVAr))
		}
	}
	for _, p := range n.Positions {
		if !finite(p.X) || !finite(p.Y) {
			errs = append(errs, fmt.Errorf("bus %q is drawn at (%v, %v): give finite coordinates", p.Bus, p.X, p.Y))
		}
	}
	return errs
}

// graph is a spanning forest of the lines.
type graph struct {
	buses   []string          // sorted by name
	leaving map[string][]Line // each line of the forest, once from either end
	fed     map[string]bool   // buses that are some line's To
	leader  map[string]string // union-find over the buses
}

// newGraph adds the lines in order and reports those that close a loop.
func newGraph(lines []Line) (*graph, []error) {
	g := &graph{leaving: map[string][]Line{}, fed: map[string]bool{}, leader: map[string]string{}}
	var errs []error
	for i, l := range lines {
		if l.From == "" || l.To == "" {
			errs = append(errs, lineErrorf(i, "line %q-%q lacks a bus: name both of its ends", l.From, l.To))
			continue
		}
		from, to := g.find(l.From), g.find(l.To)
		switch {
		case l.From == l.To:
			errs = append(errs, lineErrorf(i, "line %s-%s is a loop from a bus to itself: remove it", l.From, l.To))
		case from == to:
			errs = append(errs, lineErrorf(i, "line %s-%s closes the loop %s: the feeder must be radial, so remove or open one line of it",
				l.From, l.To, nameBuses(append(g.path(l.From, l.To), l.From), " - ")))
		default:
			g.leader[to] = from
			g.fed[l.To] = true
			g.leaving[l.From] = append(g.leaving[l.From], l)
			l.From, l.To = l.To, l.From
			g.leaving[l.From] = append(g.leaving[l.From], l)
		}
	}
	slices.SortFunc(g.buses, compareNames)
	return g, errs
}

// find returns the bus that stands for all those connected to bus, adding bus if it is new.
func (g *graph) find(bus string) string {
	if !g.has(bus) {
		g.leader[bus] = bus
		g.buses = append(g.buses, bus)
	}
	for g.leader[bus] != bus {
		g.leader[bus] = g.leader[g.leader[bus]]
		bus = g.leader[bus]
	}
	return bus
}

func (g *graph) has(bus string) bool {
	_, ok := g.leader[bus]
	return ok
}

// path returns the buses from one bus to another that is connected to it.
func (g *graph) path(from, to string) []string {
	next := map[string]string{to: ""}
	for queue := []string{to}; next[from] == ""; queue = queue[1:] {
		for _, l := range g.leaving[queue[0]] {
			if _, seen := next[l.To]; !seen {
				next[l.To] = l.From
				queue = append(queue, l.To)
			}
		}
	}
	var path []string
	for bus := from; bus != ""; bus = next[bus] {
		path = append(path, bus)
	}
	return path
}

// parts returns the connected sets of buses, largest first.
func (g *graph) parts() [][]string {
	var parts [][]string
	number := map[string]int{}
	for _, bus := range g.buses {
		leader := g.find(bus)
		if _, ok := number[leader]; !ok {
			number[leader] = len(parts)
			parts = append(parts, nil)
		}
		parts[number[leader]] = append(parts[number[leader]], bus)
	}
	slices.SortStableFunc(parts, func(a, b []string) int { return len(b) - len(a) })
	return parts
}

// checkRoot settles the root and reports the islands that it does not reach.
func (g *graph) checkRoot(root string) (string, []error) {
	parts := g.parts()
	if len(parts) == 0 {
		return "", nil
	}
	var errs []error
	main := parts[0][0]
	switch {
	case g.has(root):
		main = root
	case root != "":
		errs = append(errs, fmt.Errorf("the root %q is no bus of the feeder: %s", root, suggest.Hint(root, g.buses)))
	default:
		unfed := slices.DeleteFunc(slices.Clone(parts[0]), func(bus string) bool { return g.fed[bus] })
		if len(unfed) > 1 {
			errs = append(errs, fmt.Errorf("buses %s could each be the source, since no line runs to them: name it with feeder.root", nameBuses(unfed, ", ")))
		}
		root, main = unfed[0], unfed[0]
	}
	for _, part := range parts {
		if g.find(part[0]) != g.find(main) {
			errs = append(errs, fmt.Errorf("buses %s form an island with no path to bus %s: add the missing line or remove them", nameBuses(part, ", "), main))
		}
	}
	return root, errs
}

func (g *graph) checkLoads(loads []Load) []error {
	var errs []error
	for _, l := range loads {
		if !g.has(l.Bus) {
			errs = append(errs, fmt.Errorf("a load is at bus %q, which is not on the feeder: %s", l.Bus, suggest.Hint(l.Bus, g.buses)))
		}
	}
	return errs
}

func (g *graph) checkTies(ties []Line) []error {
	var errs []error
	for _, l := range ties {
		if !g.has(l.From) || !g.has(l.To) || !nonNegative(l.ROhm) {
			errs = append(errs, fmt.Errorf("tie %s-%s needs two buses of the feeder and a resistance of 0 or more", l.From, l.To))
		}
	}
	return errs
}

// nameBuses joins the names, leaving out the middle of a long list.
func nameBuses(buses []string, sep string) string {
	if extra := len(buses) - maxNamed; extra > 1 {
		buses = slices.Concat(buses[:maxNamed/2], []string{fmt.Sprintf("(%d more)", extra)}, buses[len(buses)-maxNamed/2:])
	}
	return strings.Join(buses, sep)
}
