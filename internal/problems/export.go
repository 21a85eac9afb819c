package problems

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strconv"

	"cdasweep/internal/folder"
	"cdasweep/internal/spec"
	"cdasweep/model"
	"cdasweep/model/highs"
	"cdasweep/model/provider"
)

// Export writes each problem of a day into dir as an LP file, with index.csv
// to give the native solver's answers, and returns how many problems there were.
// Hours without a bid have none.
func Export(ctx context.Context, dir string, d *model.Day, settings spec.Solver) (int, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return 0, err
	}
	e := exporter{dir: dir, index: [][]string{{"file", "native_objective", "native_bound"}}}
	for j := range d.Providers {
		if err := e.plans(ctx, &d.Providers[j], d.Grid); err != nil {
			return 0, err
		}
	}
	cleared, err := ClearDay(ctx, d, settings)
	if err != nil {
		return 0, err
	}
	for hour, r := range cleared.Rounds {
		if a := cleared.Allocations[hour]; len(r.Bids) > 0 {
			if err := e.write(fmt.Sprintf("round-%02d.lp", hour), a.Value, a.Bound, func(w io.Writer) error { return highs.WriteRound(w, &r) }); err != nil {
				return 0, err
			}
		}
	}
	return len(e.index) - 1, folder.WriteFile(filepath.Join(dir, "index.csv"), func(w io.Writer) error { return csv.NewWriter(w).WriteAll(e.index) })
}

type exporter struct {
	dir   string
	index [][]string
}

// plans writes a provider's problems, numbered in the order in which they are solved.
func (e *exporter) plans(ctx context.Context, p *model.Provider, g provider.Grid) error {
	count := 0
	_, err := provider.PlanDay(ctx, &p.Provider, g, func(ctx context.Context, problem *provider.Problem) (*provider.Schedule, error) {
		schedule, err := provider.Native(ctx, problem)
		if err != nil {
			return nil, err
		}
		count++
		name, revenue := fmt.Sprintf("plan-%s-%02d.lp", url.QueryEscape(p.Name), count), problem.Revenue(schedule)
		return schedule, e.write(name, revenue, revenue, func(w io.Writer) error { return highs.WritePlan(w, problem) })
	})
	return err
}

func (e *exporter) write(name string, value, bound float64, fill func(io.Writer) error) error {
	e.index = append(e.index, []string{name, strconv.FormatFloat(value, 'g', -1, 64), strconv.FormatFloat(bound, 'g', -1, 64)})
	return folder.WriteFile(filepath.Join(e.dir, name), fill)
}
