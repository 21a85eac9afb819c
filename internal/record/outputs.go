package record

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"cdasweep/internal/digest"
	"cdasweep/internal/folder"
	"cdasweep/internal/label"
	"cdasweep/internal/spec"
	"cdasweep/internal/text"
	"cdasweep/sweep"
)

// SummaryHead is the fields that every summary.json starts with.
type SummaryHead struct {
	Study     string   `json:"study"`
	Kind      string   `json:"kind"`
	Answer    []string `json:"answer"`
	Warnings  []string `json:"warnings"`
	Synthetic []string `json:"synthetic_inputs"`
	Points    Counts   `json:"points"`
	WorstGap  *float64 `json:"worst_welfare_gap"`
	Files     []string `json:"files"`

	Decision *sweep.Decision `json:"decision,omitempty"`
}

// Counts is a tally as summary.json gives it.
type Counts struct {
	Done    int `json:"done"`
	Failed  int `json:"failed"`
	Missing int `json:"missing"`
}

// fromOutputs reads a study that has no record from the files written for it.
// The summary is written last, so without it the study was not concluded.
func fromOutputs(out folder.Folder, m *folder.Manifest, study string) (*Study, error) {
	summary, err := os.ReadFile(out.Path(study, folder.SummaryFile))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	var head SummaryHead
	if json.Unmarshal(summary, &head) != nil || head.Kind == "" {
		return nil, nil //nolint:nilerr // a damaged summary is no result, and the journal may still have one
	}
	s := &Study{
		Name: study, Kind: head.Kind, Answer: head.Answer, Warnings: head.Warnings, Synthetic: head.Synthetic, WorstGap: head.WorstGap,
		Tally:    sweep.Tally{Done: head.Points.Done, Failed: head.Points.Failed, Missing: head.Points.Missing},
		Decision: head.Decision, Summary: summary, Currency: m.Setting("currency"),
	}
	if m.Requests[study] == (digest.Sum{}) { // only this release wrote no requests
		s.Program, s.Revision = "0.1.0", 1
	}
	files := slices.DeleteFunc(head.Files, func(name string) bool {
		_, err := os.Stat(out.Path(study, name))
		return err != nil || !plainName(name)
	})
	words := label.For(&spec.Scenario{Currency: s.Currency})
	for _, file := range files {
		if name, ok := strings.CutSuffix(file, ".csv"); ok {
			t, err := csvTable(out.Path(study, file), name, words)
			if err != nil {
				return nil, err
			}
			s.Tables = append(s.Tables, t)
		}
	}
	s.Figures = func() ([]Figure, error) { return pictures(out.Path(study), files) }
	return s, nil
}

// titleOf makes a caption from a file's name, which is all that is known of it.
func titleOf(name string) string {
	return label.Quantity{Name: strings.ReplaceAll(name, "_", " ")}.Title()
}

func pictures(dir string, files []string) ([]Figure, error) {
	var list []Figure
	for _, file := range files {
		if name, ok := strings.CutSuffix(file, ".svg"); ok {
			svg, err := os.ReadFile(filepath.Join(dir, file))
			if err != nil {
				return nil, err
			}
			list = append(list, Figure{Name: name, Caption: titleOf(name), Drawing: Picture{"svg": svg}})
		}
	}
	return list, nil
}

func csvTable(path, name string, words label.Words) (Table, error) {
	t := Table{Name: name, Caption: titleOf(name), Raw: name == "results" || name == "monthly"}
	for fields, err := range csvLines(path) {
		if err != nil {
			return t, err
		}
		if t.Columns != nil {
			t.Len++
			continue
		}
		for _, field := range fields {
			t.Columns = append(t.Columns, ColumnOf(unescaped(field), words))
		}
	}
	t.Rows = func(yield func([]sweep.Cell, error) bool) {
		cells, header := make([]sweep.Cell, len(t.Columns)), true
		for fields, err := range csvLines(path) {
			for i := range min(len(fields), len(cells)) {
				cells[i] = cellOf(fields[i])
			}
			if (!header || err != nil) && !yield(cells, err) {
				return
			}
			header = false
		}
	}
	return t, nil
}

// csvLines yields the lines of a CSV file, and ends after an error.
func csvLines(path string) iter.Seq2[[]string, error] {
	return func(yield func([]string, error) bool) {
		f, err := os.Open(path)
		if err != nil {
			yield(nil, err)
			return
		}
		defer f.Close()
		lines := csv.NewReader(f)
		lines.FieldsPerRecord, lines.LazyQuotes = -1, true // a spreadsheet may have saved it since
		for {
			fields, err := lines.Read()
			if errors.Is(err, io.EOF) {
				return
			}
			if err != nil {
				yield(nil, fmt.Errorf("%s: %w", path, err))
				return
			}
			if !yield(fields, nil) {
				return
			}
		}
	}
}

// cellOf takes a field for a number only if that number is written just so, which keeps "007" a name.
func cellOf(field string) sweep.Cell {
	if v, err := strconv.ParseFloat(field, 64); err == nil && sweep.Number(v).String() == field {
		return sweep.Number(v)
	}
	return sweep.Text(unescaped(field))
}

// unescaped undoes text.SafeCell.
func unescaped(field string) string {
	if plain, ok := strings.CutPrefix(field, "'"); ok && text.SafeCell(plain) == field {
		return plain
	}
	return field
}

// ColumnOf describes the named column in a scenario's words.
func ColumnOf(name string, words label.Words) Column {
	q := words.Column(name)
	return Column{name, q.Name, q.Unit}
}
