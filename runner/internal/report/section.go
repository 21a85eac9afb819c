package report

import (
	"bytes"
	"encoding/base64"
	"html/template"
	"io"
	"slices"
	"strings"
	"sync"

	"cdasweep/internal/label"
	"cdasweep/internal/record"
	"cdasweep/sweep"
)

// section is a study's part of the page.
type section struct {
	Name, Kind, Lead, Gap, Synthetic string
	Answer, Warnings, Unfinished     []string
	Tally                            sweep.Tally
	Figures                          []*pageFigure
	Tables                           []pageTable
	Decision                         *sweep.Decision

	// These are set as the page is arranged.
	Anchor        string
	Decides       bool     // the page opens with its decision
	Yields        *section // the study whose decision stands in place of this one's
	Remarks       []string // the lines of its answer that the decision does not repeat
	FoldedFigures []*pageFigure
	Terms         []term // those first used in its own section
	DecisionTerms []term // those first used in its decision

	settings  []string     // of its scenario and its own table, as TOML
	base      *record.Base // nil for a study that was read from its files
	powerFlow bool
}

func newSection(s *record.Study, figures []record.Figure) *section {
	part := &section{
		Name: s.Name, Kind: s.Kind, Warnings: s.Warnings, Tally: s.Tally,
		Unfinished: record.Unfinished(&s.Tally), Synthetic: label.SyntheticNote(s.Synthetic),
		Decision: s.Decision, settings: slices.Concat(s.Settings, s.Options), base: s.Base, powerFlow: s.PowerFlow,
	}
	if len(s.Answer) > 0 {
		part.Lead, part.Answer = s.Answer[0], s.Answer[1:]
	}
	if s.WorstGap != nil {
		part.Gap = label.Percent(*s.WorstGap)
	}
	for _, f := range figures {
		part.Figures = append(part.Figures, newPageFigure(f, footnote(f.Note, part.Synthetic)))
	}
	return part
}

// addTables lays out the study's own tables, which say more, and then those with a row for each point.
func (part *section) addTables(s *record.Study) error {
	var raw []pageTable
	onlyRaw := !slices.ContainsFunc(s.Tables, func(t record.Table) bool { return !t.Raw })
	for i, table := range s.Tables {
		t, err := newPageTable(s, &table)
		if err != nil {
			return err
		}
		t.Open = table.Len <= openRows && (!table.Raw || i == 0 && onlyRaw)
		if table.Raw {
			raw = append(raw, t)
		} else {
			part.Tables = append(part.Tables, t)
		}
	}
	part.Tables = append(part.Tables, raw...)
	return nil
}

// pageFigure is a figure whose SVG is drawn once, for both its file and the page.
type pageFigure struct {
	record.Figure
	note string
	svg  func() ([]byte, error)
}

// footnote joins a figure's own note and its study's.
func footnote(own, synthetic string) string { return strings.TrimSpace(own + " " + synthetic) }

func newPageFigure(f record.Figure, note string) *pageFigure {
	return &pageFigure{f, note, sync.OnceValues(func() ([]byte, error) {
		var svg bytes.Buffer
		err := f.Drawing.Render(&svg, "svg", note)
		return svg.Bytes(), err
	})}
}

func (f *pageFigure) has(format string) bool {
	picture, fixed := f.Drawing.(record.Picture)
	return !fixed || picture[format] != nil
}

func (f *pageFigure) render(w io.Writer, format string) error {
	if format != "svg" {
		return f.Drawing.Render(w, format, f.note)
	}
	svg, err := f.svg()
	if err == nil {
		_, err = w.Write(svg)
	}
	return err
}

// Source returns the figure as a data URL. As an image it can neither run script nor load anything.
func (f *pageFigure) Source() (template.URL, error) {
	svg, err := f.svg()
	return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg)), err
}
