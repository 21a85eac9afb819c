// Package opendss reads an OpenDSS model.
//
// It runs the script's commands as far as they define the network (script.go),
// which fills an inventory of elements (classes.go lists their kinds). From that
// it builds the three-phase circuit (build.go), and reduces it to a single-line
// equivalent for eq. 7, the maps and the balanced power flow (reduce.go).
// Whatever bears on the result and is not modelled is refused, or warned of.
package opendss

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"cdasweep/model/feeder"
	"cdasweep/model/feeder/circuit"
	"cdasweep/scenario/internal/dataset"
)

const (
	maxProblems = 30 // errors reported; one mistake can repeat on thousands of lines
	maxNamed    = 6  // names listed in a note
)

// Model is the feeder that an OpenDSS script describes.
type Model struct {
	Circuit *circuit.Description

	// The single-line equivalent, which has the same buses.
	Network    feeder.Network
	Generation []feeder.Load // the output of the model's generators
	LoadBuses  []string      // in the order in which consumers are drawn onto them
	SourcePU   float64       // the source's voltage setting

	Notes    []string           // how the script was understood
	Warnings []string           // what bears on the result and is not modelled as written
	Files    []dataset.FileHash // every file read, in order
}

// Read runs the script at path and returns its feeder, or the problems found,
// each with its file and line.
func Read(path string) (*Model, error) {
	s := newScript()
	if err := s.runFile(path); err != nil {
		return nil, err
	}
	return s.model(path)
}

// Run is Read for commands that are not in a file. Problems are placed in the file at path.
func Run(path string, commands []Command) (*Model, error) {
	s := newScript()
	for _, c := range commands {
		s.at = place{path, c.Line}
		s.report(s.run(split(c.Text)))
	}
	return s.model(path)
}

// Command is one command, and the line of a file that it was made from.
type Command struct {
	Line int
	Text string
}

func newScript() *script {
	s := &script{vars: map[string]string{}, hertz: 60}
	s.inventory = newInventory(s)
	return s
}

func (s *script) model(path string) (*Model, error) {
	c := s.inventory
	if len(s.problems) > 0 {
		return nil, join(s.problems)
	}
	if c.byName["vsource.source"] == nil {
		return nil, fmt.Errorf("%s: no circuit is defined: name the master script, which has the New Circuit command", path)
	}
	b := c.build()
	if len(b.problems) > 0 {
		return nil, join(b.problems)
	}
	m, nominalKV := b.reduce()
	if len(b.problems) == 0 {
		b.setBases(nominalKV)
	}
	if len(b.problems) > 0 {
		return nil, join(b.problems)
	}
	m.Circuit, m.Files = &b.Description, s.files
	m.Notes, m.Warnings = slices.Concat(c.notes.notes(), b.notes.notes()), slices.Concat(c.warnings.notes(), b.warnings.notes())
	return m, nil
}

func join(problems []error) error {
	seen := map[string]bool{} // a value that is read twice is at fault twice
	problems = slices.DeleteFunc(problems, func(err error) bool {
		repeat := seen[err.Error()]
		seen[err.Error()] = true
		return repeat
	})
	if extra := len(problems) - maxProblems; extra > 1 {
		problems = append(problems[:maxProblems], fmt.Errorf("and %d more problems in the OpenDSS model", extra))
	}
	return errors.Join(problems...)
}

// place is a line of a script.
type place struct {
	file string
	line int
}

func (p place) errorf(format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", p.file, p.line, fmt.Errorf(format, args...))
}

// notebook gathers names under headings, both in the order first met.
type notebook struct {
	headings []string
	names    map[string][]string
	seen     map[[2]string]bool
	kw       map[string]float64
}

// addKW also adds to the power that the heading concerns.
func (n *notebook) addKW(heading, name string, kw float64) {
	n.add(heading, name)
	n.kw[heading] += math.Abs(kw)
}

func (n *notebook) add(heading, name string) {
	if n.names == nil {
		n.names, n.seen, n.kw = map[string][]string{}, map[[2]string]bool{}, map[string]float64{}
	}
	if n.names[heading] == nil {
		n.headings = append(n.headings, heading)
	}
	if key := [2]string{heading, name}; !n.seen[key] {
		n.seen[key] = true
		n.names[heading] = append(n.names[heading], name)
	}
}

func (n *notebook) notes() []string {
	var notes []string
	for _, heading := range n.headings {
		note := heading + ": " + listNames(n.names[heading])
		if kw, ok := n.kw[heading]; ok {
			note += fmt.Sprintf(" (%.6g kW)", kw)
		}
		notes = append(notes, note)
	}
	return notes
}

func listNames(names []string) string {
	if extra := len(names) - maxNamed; extra > 1 {
		names = append(slices.Clone(names[:maxNamed]), fmt.Sprintf("and %d more", extra))
	}
	return strings.Join(names, ", ")
}
