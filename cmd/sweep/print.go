package main

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"cdasweep/internal/folder"
	"cdasweep/internal/label"
	"cdasweep/internal/record"
	"cdasweep/model"
	"cdasweep/runner"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

// printAnswer writes a study's answer.
func printAnswer(w io.Writer, s *runner.Study) {
	fmt.Fprintf(w, "%s\n", s.Name)
	for _, line := range s.Answer {
		fmt.Fprintf(w, "  %s\n", line)
	}
	fmt.Fprintln(w)
}

// printSources writes what was understood of each input.
func printSources(w io.Writer, sources []scenario.Source) {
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

// printMetrics writes rows that have the same metrics side by side, a column a market.
func printMetrics(w io.Writer, rows []*sweep.Row, words label.Words) error {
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
	if slices.ContainsFunc(names, func(name string) bool { return strings.HasSuffix(name, ".npv") }) {
		fmt.Fprintf(table, "The NPV and the other returns cover a plant's life. What their yearly money rests on: %s.\n", words.YearlyBasis())
	}
	return table.Flush()
}

// printJSON writes each row's metrics under its market's name.
func printJSON(w io.Writer, rows []*sweep.Row) error {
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

// writeHourly writes the hourly detail of rows that have the same providers
// and period as CSV, one market after another.
func writeHourly(w io.Writer, rows []*sweep.Row) error {
	var t record.Table
	for _, name := range append([]string{"timestamp", "market"}, rows[0].Detail.Names...) {
		t.Columns = append(t.Columns, record.Column{Name: name})
	}
	t.Rows = func(yield func([]sweep.Cell, error) bool) {
		for _, row := range rows {
			for h, start := range row.Hours {
				cells := []sweep.Cell{sweep.Text(start.Format(time.RFC3339)), sweep.Text(string(marketOf(row)))}
				for _, series := range row.Detail.Hourly {
					cells = append(cells, sweep.Number(series[h]))
				}
				if !yield(cells, nil) {
					return
				}
			}
		}
	}
	return t.WriteCSV(w)
}

func marketOf(row *sweep.Row) model.Market {
	if row.Market == "" {
		return model.CDA
	}
	return row.Market
}
