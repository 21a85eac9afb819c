package crosscheck

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"cdasweep/internal/folder"
	"cdasweep/internal/spec"
	"cdasweep/model"
	"cdasweep/model/highs"
	"cdasweep/model/provider"
)

const indexFile = "index.csv"

// Export writes each problem of a day into dir as an LP file, with index.csv
// to give the native solver's answers, and returns how many problems there were.
// Hours without a bid have none. The files of an earlier export are removed.
func Export(ctx context.Context, dir string, d *model.Day, settings spec.Solver) (int, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return 0, err
	}
	if err := removeExport(dir); err != nil {
		return 0, err
	}
	e := exporter{dir: dir, index: [][]string{{"file", "native_objective", "native_bound"}}}
	for j := range d.Providers {
		if err := e.plans(ctx, d, j); err != nil {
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
	return len(e.index) - 1, folder.WriteFile(filepath.Join(dir, indexFile), func(w io.Writer) error { return csv.NewWriter(w).WriteAll(e.index) })
}

// removeExport removes the LP files that dir's index lists, so that none is
// taken for a problem of the scenario exported next.
func removeExport(dir string) error {
	index, err := os.ReadFile(filepath.Join(dir, indexFile))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	for line := range strings.Lines(string(index)) {
		if name, _, _ := strings.Cut(line, ","); filepath.Ext(name) == ".lp" && filepath.Base(name) == name {
			if err := os.Remove(filepath.Join(dir, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
	}
	return err
}

type exporter struct {
	dir   string
	index [][]string
}

// plans writes a provider's problems, numbered in the order in which they are solved.
func (e *exporter) plans(ctx context.Context, d *model.Day, j int) error {
	count := 0
	_, err := planWith(ctx, d, j, func(ctx context.Context, problem *provider.Problem) (*provider.Schedule, error) {
		schedule, err := provider.Native(ctx, problem)
		if err != nil {
			return nil, err
		}
		count++
		name, revenue := fmt.Sprintf("plan-%s-%02d.lp", url.QueryEscape(d.Providers[j].Name), count), problem.Revenue(schedule)
		return schedule, e.write(name, revenue, revenue, func(w io.Writer) error { return highs.WritePlan(w, problem) })
	})
	return err
}

func (e *exporter) write(name string, value, bound float64, fill func(io.Writer) error) error {
	e.index = append(e.index, []string{name, strconv.FormatFloat(value, 'g', -1, 64), strconv.FormatFloat(bound, 'g', -1, 64)})
	return folder.WriteFile(filepath.Join(e.dir, name), fill)
}
