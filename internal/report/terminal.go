package report

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"cdasweep/internal/folder"
	"cdasweep/internal/label"
	"cdasweep/model"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

// PrintAnswer writes a study's answer.
func PrintAnswer(w io.Writer, def *sweep.Definition, c *sweep.Conclusion) {
	fmt.Fprintf(w, "%s\n", def.Name)
	for _, line := range c.Answer {
		fmt.Fprintf(w, "  %s\n", line)
	}
	fmt.Fprintln(w)
}

// Unfinished describes the failed and missing points of a tally, a line each.
func Unfinished(t *sweep.Tally) []string {
	var lines []string
	others := t.Failed
	for _, f := range t.Failures {
		others -= f.Count
		lines = append(lines, fmt.Sprintf("%s failed: %s", label.Count(f.Count, "point"), f.Cause))
		lines = append(lines, examples(f.Points, f.Count)...)
	}
	if others > 0 {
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
	if total > len(points) {
		lines = append(lines, fmt.Sprintf("  and %s more", label.Int(total-len(points))))
	}
	return lines
}

// PrintSources writes what was understood of each input.
func PrintSources(w io.Writer, sources []scenario.Source) {
	for _, s := range sources {
		fmt.Fprintf(w, "%s\n", s.Key)
		for _, f := range s.Files {
			fmt.Fprintf(w, "  file: %s\n", f.Path)
		}
		for _, fact := range s.Facts {
			fmt.Fprintf(w, "  %s\n", fact)
		}
	}
}

// syntheticKinds names inputs by the end of their keys.
var syntheticKinds = []struct{ suffix, name string }{
	{"consumers.demand", "demand"}, {".profile", "generation"}, {"grid.price", "prices"}, {"grid.emissions", "emissions"},
	{".vehicles", "vehicles"}, {"consumers.ei_weight", "EI weights"}, {"consumers.buses", "consumers' buses"},
	{"consumers", "consumers"}, {"feeder", "the feeder"}, {"feeder.loads", "other loads"},
}

// SyntheticNote words a list of synthetic inputs' keys. It is empty if there are none.
func SyntheticNote(keys []string) string {
	var names []string
	for _, kind := range syntheticKinds {
		if slices.ContainsFunc(keys, func(key string) bool { return strings.HasSuffix(key, kind.suffix) }) {
			names = append(names, kind.name)
		}
	}
	if names == nil {
		return ""
	}
	return "Synthetic data: " + label.List(names) + "."
}

// PrintMetrics writes rows that have the same metrics side by side, a column a market.
func PrintMetrics(w io.Writer, rows []*sweep.Row, words label.Words) error {
	names := rows[0].Metrics.Names
	width := 0
	for _, name := range names {
		width = max(width, len([]rune(name)))
	}
	table := tabwriter.NewWriter(w, 0, 0, 3, ' ', tabwriter.AlignRight)
	fmt.Fprintf(table, "%-*s\t", width, "totals "+words.Period())
	for _, row := range rows {
		fmt.Fprintf(table, "%s\t", marketOf(row))
	}
	for _, name := range names {
		fmt.Fprintf(table, "\n%-*s\t", width, name)
		for _, row := range rows {
			fmt.Fprintf(table, "%s\t", words.Value(name, row.Get(name)))
		}
	}
	fmt.Fprintln(table)
	return table.Flush()
}

// PrintJSON writes each row's metrics under its market's name.
func PrintJSON(w io.Writer, rows []*sweep.Row) error {
	markets := map[model.Market]map[string]*float64{}
	for _, row := range rows {
		metrics := map[string]*float64{}
		for i, name := range row.Metrics.Names {
			metrics[name] = sweep.Optional(row.Metrics.Values[i] + 0)
		}
		markets[marketOf(row)] = metrics
	}
	return folder.EncodeJSON(w, markets)
}

// worstGap returns the largest proven gap of the results, or NaN if none has one.
func worstGap(c *sweep.Conclusion) float64 {
	worst := math.NaN()
	for _, r := range c.Results {
		if r.Row != nil && r.Row.OK() && !(r.Row.Get("welfare_gap") <= worst) {
			worst = r.Row.Get("welfare_gap")
		}
	}
	return worst
}
