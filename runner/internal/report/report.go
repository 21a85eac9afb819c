// Package report turns a study's conclusion into its record, and records into
// what people read: tables, a summary, figures and the HTML page.
package report

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"cdasweep/internal/folder"
	"cdasweep/internal/record"
	"cdasweep/runner/internal/workbook"
	"cdasweep/sweep"
)

// Writer writes the outputs of a folder's studies, and then its page.
type Writer struct {
	Folder   folder.Folder
	Manifest *folder.Manifest
	Output   sweep.Output
	Workers  int

	sections []*section
}

// output is one file of a study's folder.
type output struct {
	name string
	fill func(io.Writer) error
}

// Replace stores a new record, and writes the study's files from it in place of any earlier ones.
func (w *Writer) Replace(ctx context.Context, s *record.Study) error {
	figures, err := w.addToPage(s)
	if err != nil {
		return err
	}
	outputs := outputsOf(s, figures, w.Output)
	files := namesOf(outputs)
	// Until the record is whole, the earlier result's files are all still there.
	if err := w.Folder.Announce(s.Name, files); err != nil {
		return err
	}
	if err := s.Write(w.Folder); err != nil {
		return err
	}
	if err := w.Folder.Prune(s.Name, append(files, folder.RecordFile, folder.SummaryFile)); err != nil {
		return err
	}
	return w.writeWithSummary(ctx, s, outputs)
}

// Redraw writes a study's files again from its stored record. It removes none,
// and keeps up the optional formats that the study already has.
func (w *Writer) Redraw(ctx context.Context, s *record.Study) error {
	formats := w.Output
	for _, name := range w.Folder.Listed(s.Name) {
		formats.PDF = formats.PDF || filepath.Ext(name) == ".pdf"
		formats.Parquet = formats.Parquet || name == parquetFile
		formats.XLSX = formats.XLSX || name == workbookFile
	}
	figures, err := w.addToPage(s)
	if err != nil {
		return err
	}
	outputs := outputsOf(s, figures, formats)
	if err := w.Folder.Announce(s.Name, namesOf(outputs)); err != nil {
		return err
	}
	return w.writeWithSummary(ctx, s, outputs)
}

// Keep puts a study on the page and leaves its files as they are.
func (w *Writer) Keep(s *record.Study) error {
	_, err := w.addToPage(s)
	return err
}

// Lacks lists the files that a study was written with, or is now asked for, and that its folder does not have.
func (w *Writer) Lacks(study string) []string {
	wanted := w.Folder.Listed(study)
	for _, name := range wanted {
		if stem, ok := strings.CutSuffix(name, ".svg"); ok && w.Output.PDF {
			wanted = append(wanted, stem+".pdf")
		}
	}
	if w.Output.Parquet {
		wanted = append(wanted, parquetFile)
	}
	if w.Output.XLSX {
		wanted = append(wanted, workbookFile)
	}
	slices.Sort(wanted)
	return slices.DeleteFunc(slices.Compact(wanted), func(name string) bool {
		_, err := os.Stat(w.Folder.Path(study, name))
		return err == nil
	})
}

// Supply writes those of the named files that the record can give, and touches no other.
func (w *Writer) Supply(ctx context.Context, s *record.Study, names []string) error {
	figures, err := s.Figures()
	if err != nil {
		return err
	}
	outputs := outputsOf(s, newSection(s, figures).Figures, sweep.Output{PDF: true, Parquet: true, XLSX: true})
	outputs = slices.DeleteFunc(outputs, func(o output) bool { return !slices.Contains(names, o.name) })
	if len(outputs) == 0 {
		return nil
	}
	if err := w.Folder.Announce(s.Name, namesOf(outputs)); err != nil {
		return err
	}
	return w.write(ctx, s, outputs)
}

const (
	parquetFile  = "results.parquet"
	workbookFile = "results.xlsx"
)

// addToPage gives a study its section of the page, and returns that section's figures.
func (w *Writer) addToPage(s *record.Study) ([]*pageFigure, error) {
	figures, err := s.Figures()
	if err != nil {
		return nil, err
	}
	part := newSection(s, figures)
	w.sections = append(w.sections, part)
	return part.Figures, part.addTables(s)
}

// outputsOf lists a study's files, with the optional formats that are asked for.
func outputsOf(s *record.Study, figures []*pageFigure, formats sweep.Output) []output {
	var outputs []output
	for _, t := range s.Tables {
		outputs = append(outputs, output{t.Name + ".csv", t.WriteCSV})
	}
	for _, f := range s.Files {
		outputs = append(outputs, output{filepath.Base(f.Name), func(to io.Writer) error {
			_, err := io.WriteString(to, f.Text)
			return err
		}})
	}
	if formats.Parquet && len(s.Tables) > 0 && s.Tables[0].Name == "results" {
		outputs = append(outputs, output{parquetFile, func(to io.Writer) error { return writeParquet(to, &s.Tables[0]) }})
	}
	if formats.XLSX {
		outputs = append(outputs, output{workbookFile, func(to io.Writer) error { return workbook.Write(to, s) }})
	}
	for _, f := range figures {
		for _, format := range []string{"png", "svg", "pdf"} {
			if f.has(format) && (format != "pdf" || formats.PDF) {
				outputs = append(outputs, output{f.Name + "." + format, func(to io.Writer) error { return f.render(to, format) }})
			}
		}
	}
	return outputs
}

func namesOf(outputs []output) []string {
	names := make([]string, len(outputs))
	for i, o := range outputs {
		names[i] = o.name
	}
	return names
}

func (w *Writer) write(ctx context.Context, s *record.Study, outputs []output) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(max(w.Workers, 1))
	for _, o := range outputs {
		group.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			return w.Folder.Write(filepath.Join(s.Name, o.name), o.fill)
		})
	}
	return group.Wait()
}

// writeWithSummary writes the outputs and, last, the summary that lists them.
func (w *Writer) writeWithSummary(ctx context.Context, s *record.Study, outputs []output) error {
	if err := w.write(ctx, s, outputs); err != nil {
		return err
	}
	text, err := summaryJSON(s, namesOf(outputs))
	if err != nil {
		return fmt.Errorf("summary of study %s: %w", s.Name, err)
	}
	return w.Folder.WriteJSON(filepath.Join(s.Name, folder.SummaryFile), text)
}

// summaryJSON joins what every summary has with the study's own fields.
func summaryJSON(s *record.Study, files []string) (json.RawMessage, error) {
	head, err := json.Marshal(record.SummaryHead{
		Study: s.Name, Kind: s.Kind, Answer: append([]string{}, s.Answer...), Warnings: append([]string{}, s.Warnings...), Synthetic: append([]string{}, s.Synthetic...),
		Points: record.Counts{Done: s.Tally.Done, Failed: s.Tally.Failed, Missing: s.Tally.Missing}, WorstGap: s.WorstGap, Files: files, Decision: s.Decision,
	})
	if err != nil {
		return nil, err
	}
	own, err := json.Marshal(s.Summary)
	if fields, isObject := bytes.CutPrefix(own, []byte("{")); isObject && len(fields) > 1 {
		return slices.Concat(head[:len(head)-1], []byte(","), fields), nil
	}
	return head, err
}
