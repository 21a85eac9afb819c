// Package opendss reads the radial feeder out of an OpenDSS model.
//
// It runs the script's commands as far as they define the network, and then
// reduces the three-phase circuit to a single-line equivalent at one voltage.
// Whatever that merges or ignores is said in the model's notes.
package opendss

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"cdasweep/model/feeder"
	"cdasweep/scenario/internal/dataset"
)

const (
	maxProblems = 30 // errors reported; one mistake can repeat on thousands of lines
	maxNamed    = 6  // names listed in a note
)

// Model is the feeder that an OpenDSS script describes.
type Model struct {
	Network  feeder.Network
	SourcePU float64            // the source's voltage setting
	Notes    []string           // what was merged or ignored
	Files    []dataset.FileHash // every file read, in order
}

// Read runs the script at path and returns its feeder, or the problems found,
// each with its file and line.
func Read(path string) (*Model, error) {
	s := &script{circuit: newCircuit(), vars: map[string]string{}}
	if err := s.runFile(path); err != nil {
		return nil, err
	}
	if len(s.problems) > 0 {
		return nil, join(s.problems)
	}
	m, problems := s.circuit.reduce(path)
	if len(problems) > 0 {
		return nil, join(problems)
	}
	m.Files = s.files
	return m, nil
}

func join(problems []error) error {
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
}

func (n *notebook) add(heading, name string) {
	if n.names == nil {
		n.names, n.seen = map[string][]string{}, map[[2]string]bool{}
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
		notes = append(notes, heading+": "+listNames(n.names[heading]))
	}
	return notes
}

func listNames(names []string) string {
	if extra := len(names) - maxNamed; extra > 1 {
		names = append(slices.Clone(names[:maxNamed]), fmt.Sprintf("and %d more", extra))
	}
	return strings.Join(names, ", ")
}
