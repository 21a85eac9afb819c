package config

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Problem is one fault in the input, with where it is and how to mend it.
type Problem struct {
	Origin  Origin
	Key     string
	Message string
}

func (p Problem) Error() string {
	var parts []string
	for _, part := range []string{p.Origin.String(), p.Key, p.Message} {
		if part != "" {
			parts = append(parts, part)
		}
	}
	return strings.Join(parts, ": ")
}

// Problems is every fault found in the input, each listed once. It is the
// error that marks bad input.
type Problems []Problem

// Error lists the problems a line each, by file and line.
func (ps Problems) Error() string {
	lines := make([]string, len(ps))
	ps = slices.SortedStableFunc(slices.Values(ps), func(a, b Problem) int {
		return cmp.Or(strings.Compare(a.Origin.File, b.Origin.File), a.Origin.Line-b.Origin.Line)
	})
	for i, p := range ps {
		lines[i] = p.Error()
	}
	return strings.Join(lines, "\n")
}

// Err returns the problems as an error, or nil if there are none.
func (ps Problems) Err() error {
	if len(ps) == 0 {
		return nil
	}
	return ps
}

// Add records err, which may be nil or hold several problems.
func (ps *Problems) Add(err error) { ps.AddAt(Origin{}, "", err) }

// AddAt is like Add, and places errors that do not carry a place of their own.
func (ps *Problems) AddAt(at Origin, key string, err error) {
	var many Problems
	var joined interface{ Unwrap() []error }
	p := Problem{Origin: at, Key: key}
	switch {
	case err == nil:
		return
	case errors.As(err, &joined):
		for _, e := range joined.Unwrap() {
			ps.AddAt(at, key, e)
		}
		return
	case errors.As(err, &many):
		for _, e := range many {
			ps.Add(e)
		}
		return
	case !errors.As(err, &p):
		p.Message = err.Error()
	}
	for _, known := range *ps {
		if known == p {
			return
		}
	}
	*ps = append(*ps, p)
}

// Touches tells whether a problem lies at or under a dotted key, or at a key above it.
func (ps Problems) Touches(key string) bool {
	for _, p := range ps {
		if Overlap(p.Key, key) {
			return true
		}
	}
	return false
}

// Locate returns where a dotted key was written, or else the nearest table above it.
func (n *Node) Locate(key string) Origin {
	at := n.Origin
	path, _ := Split(key) // a malformed key has no place of its own
	for _, part := range path {
		if n = n.Get(part); n == nil {
			break
		}
		if n.Origin.File != "" {
			at = n.Origin
		}
	}
	return at
}

// Problemf returns a problem at a dotted key of the tree.
func (n *Node) Problemf(key, format string, args ...any) Problem {
	return Problem{n.Locate(key), key, fmt.Sprintf(format, args...)}
}
