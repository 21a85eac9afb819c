package record

import (
	"fmt"

	"cdasweep/internal/label"
	"cdasweep/sweep"
)

// Unfinished describes the failed and missing points of a tally, a line each.
func Unfinished(t *sweep.Tally) []string {
	var lines []string
	others := t.Failed
	for _, f := range t.Failures {
		others -= f.Count
		lines = append(lines, fmt.Sprintf("%s failed: %s", label.Count(f.Count, "point"), f.Cause))
		lines = append(lines, examples(f.Points, f.Count)...)
	}
	switch {
	case others > 0 && t.Failures == nil:
		lines = append(lines, fmt.Sprintf("%s failed: see the error column of results.csv", label.Count(others, "point")))
	case others > 0:
		lines = append(lines, fmt.Sprintf("%s failed of other causes: see the error column of results.csv", label.Count(others, "more point")))
	}
	if t.Missing > 0 {
		lines = append(lines, label.Count(t.Missing, "point")+" missing:")
		lines = append(lines, examples(t.Absent, t.Missing)...)
	}
	return lines
}

func examples(points []string, total int) []string {
	var lines []string
	for _, p := range points {
		lines = append(lines, "  "+p)
	}
	if total > len(points) && points != nil {
		lines = append(lines, fmt.Sprintf("  and %s more", label.Int(total-len(points))))
	}
	return lines
}
