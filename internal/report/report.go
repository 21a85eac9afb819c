// Package report turns conclusions into what people read: a study's tables,
// summary and figures, the answer on the terminal, and the HTML page.
package report

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/sync/errgroup"

	"cdasweep/internal/folder"
	"cdasweep/internal/label"
	"cdasweep/sweep"
)

// Writer writes the outputs of an experiment's studies, and then its page.
type Writer struct {
	Folder     folder.Folder
	Experiment *sweep.Experiment
	Workers    int

	sections []section
}

// output is one file of a study's folder.
type output struct {
	name string
	fill func(io.Writer) error
}

// Study writes a study's folder, and keeps its part of the page.
func (w *Writer) Study(ctx context.Context, def *sweep.Definition, c *sweep.Conclusion) error {
	words := label.For(def.Scenario.Spec())
	sheets := append([]sheet{resultSheet(c, words)}, monthlySheets(c)...)
	raw := len(sheets)
	for _, t := range c.Tables {
		sheets = append(sheets, tableSheet(t))
	}
	figures := slices.Concat(c.Figures, monthlyFigures(def, c))
	part := newSection(def, c, figures)

	var outputs []output
	var names nameSet
	for i, s := range sheets {
		if !variesPeriod(c) {
			sheets[i] = s.withBasis(words.Sampling())
		}
		file := names.claim(s.name) + ".csv"
		outputs = append(outputs, output{file, sheets[i].writeCSV})
		t := newPageTable(def, sheets[i], file)
		t.Open = s.rows <= openRows && (i >= raw || i == 0 && len(c.Tables) == 0)
		part.Tables = append(part.Tables, t)
	}
	part.Tables = slices.Concat(part.Tables[raw:], part.Tables[:raw]) // the study's own tables say more
	if w.Experiment.Output.Parquet {
		outputs = append(outputs, output{"results.parquet", sheets[0].writeParquet})
	}
	names = nil
	for i, f := range figures {
		outputs = append(outputs, w.figureOutputs(names.claim(f.Name), f.Drawing, SyntheticNote(c.Synthetic), &part.Figures[i].svg)...)
	}
	if err := w.writeAll(ctx, def, c, outputs); err != nil {
		return err
	}
	w.sections = append(w.sections, part)
	return nil
}

// figureOutputs lists a figure's files. Writing them also leaves the SVG in svg.
func (w *Writer) figureOutputs(name string, d sweep.Drawing, note string, svg *bytes.Buffer) []output {
	outputs := []output{
		{name + ".png", func(to io.Writer) error { return d.Render(to, "png", note) }},
		{name + ".svg", func(to io.Writer) error { return d.Render(io.MultiWriter(to, svg), "svg", note) }},
	}
	if w.Experiment.Output.PDF {
		outputs = append(outputs, output{name + ".pdf", func(to io.Writer) error { return d.Render(to, "pdf", note) }})
	}
	return outputs
}

// writeAll writes the outputs and, last, the summary that lists them.
func (w *Writer) writeAll(ctx context.Context, def *sweep.Definition, c *sweep.Conclusion, outputs []output) error {
	files := make([]string, len(outputs))
	for i, o := range outputs {
		files[i] = o.name
	}
	if err := w.Folder.Prune(def.Name, append(slices.Clip(files), folder.SummaryFile)); err != nil {
		return err
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(max(w.Workers, 1))
	for _, o := range outputs {
		group.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			return w.Folder.Write(filepath.Join(def.Name, o.name), o.fill)
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	text, err := summaryJSON(def, c, files)
	if err != nil {
		return fmt.Errorf("summary of study %s: %w", def.Name, err)
	}
	return w.Folder.WriteJSON(filepath.Join(def.Name, folder.SummaryFile), text)
}

// summaryJSON joins what every summary has with the study's own fields.
func summaryJSON(def *sweep.Definition, c *sweep.Conclusion, files []string) (json.RawMessage, error) {
	type points struct {
		Done    int `json:"done"`
		Failed  int `json:"failed"`
		Missing int `json:"missing"`
	}
	common, err := json.Marshal(struct {
		Study     string   `json:"study"`
		Kind      string   `json:"kind"`
		Answer    []string `json:"answer"`
		Warnings  []string `json:"warnings"`
		Synthetic []string `json:"synthetic_inputs"`
		Points    points   `json:"points"`
		WorstGap  *float64 `json:"worst_welfare_gap"`
		Files     []string `json:"files"`
	}{
		def.Name, def.Kind, append([]string{}, c.Answer...), append([]string{}, c.Warnings...), append([]string{}, c.Synthetic...),
		points{c.Tally.Done, c.Tally.Failed, c.Tally.Missing}, sweep.Optional(worstGap(c)), files,
	})
	if err != nil {
		return nil, err
	}
	own, err := json.Marshal(c.Summary)
	if fields, isObject := bytes.CutPrefix(own, []byte("{")); isObject && len(fields) > 1 {
		return slices.Concat(common[:len(common)-1], []byte(","), fields), nil
	}
	return common, err
}

// nameSet hands out file names that stay in their folder and differ on any disk.
type nameSet []string

func (taken *nameSet) claim(wanted string) string {
	const maxRunes = 50
	safe := []rune(strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '-' {
			return r
		}
		return '_'
	}, wanted))
	stem := string(safe[:min(len(safe), maxRunes)])
	name := stem
	for n := 2; slices.Contains(*taken, strings.ToLower(name)); n++ {
		name = fmt.Sprintf("%s-%d", stem, n)
	}
	*taken = append(*taken, strings.ToLower(name))
	return name
}
