package report

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"math"
	"net/url"
	"slices"
	"strings"

	"cdasweep/internal/folder"
	"cdasweep/internal/label"
	"cdasweep/internal/shell"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

// pageRows is how many rows of a table the page shows; its file has them all.
const pageRows = 100

var (
	//go:embed page.html
	pageText string
	//go:embed page.css
	pageStyle string
	//go:embed page.js
	pageScript string

	pageTemplate = template.Must(template.New("page").Parse(pageText))
)

type page struct {
	Title, Version, Command, Period, Synthetic string
	Sections                                   []section
	Settings, StudySettings                    []string
	Sources                                    []scenario.Source

	Policy string
	Style  template.CSS
	Script template.JS
}

// section is a study's part of the page.
type section struct {
	Name, Kind, Lead, Gap, Synthetic string
	Answer, Warnings, Unfinished     []string
	Tally                            sweep.Tally
	Figures                          []pageFigure
	Tables                           []pageTable
}

type pageFigure struct {
	Caption string
	svg     bytes.Buffer
}

// Source returns the figure as a data URL. As an image it can neither run script nor load anything.
func (f *pageFigure) Source() template.URL {
	return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(f.svg.Bytes()))
}

type pageTable struct {
	Caption, File, Extent string
	Open                  bool
	Columns               []pageColumn
	Rows                  [][]pageCell
	study                 string
}

// Link returns the relative address of the table's file.
func (t *pageTable) Link() string {
	return "./" + url.PathEscape(t.study) + "/" + url.PathEscape(t.File)
}

type pageColumn struct {
	Name, Unit string
	Minor      bool // left out of print
}

type pageCell struct {
	Text, Exact string // Exact is set for a number
}

func newSection(def *sweep.Definition, c *sweep.Conclusion, sheets []sheet, figures []sweep.Figure) section {
	s := section{
		Name: def.Name, Kind: def.Kind, Warnings: c.Warnings, Tally: c.Tally,
		Unfinished: Unfinished(&c.Tally), Synthetic: SyntheticNote(c.Synthetic),
	}
	if len(c.Answer) > 0 {
		s.Lead, s.Answer = c.Answer[0], c.Answer[1:]
	}
	if gap := worstGap(c); !math.IsNaN(gap) {
		s.Gap = label.Percent(gap)
	}
	for _, f := range figures {
		s.Figures = append(s.Figures, pageFigure{Caption: f.Caption})
	}
	for i, sh := range sheets {
		order, which := func(row int) int { return row }, "first"
		if i == 0 && c.Ranking != nil {
			ranking := ranked(c)
			order, which = func(row int) int { return ranking[row] }, "top"
		}
		s.Tables = append(s.Tables, newPageTable(def, c, sh, order, which))
	}
	return s
}

func newPageTable(def *sweep.Definition, c *sweep.Conclusion, s sheet, order func(int) int, which string) pageTable {
	const openRows, openColumns = 30, 12
	t := pageTable{Caption: s.caption, Extent: label.Count(s.rows, "row"), Open: s.rows <= openRows && len(s.columns) <= openColumns, study: def.Name}
	if s.rows > pageRows {
		t.Extent = fmt.Sprintf("the %s %d of %s", which, pageRows, t.Extent)
	}
	words, metrics := label.For(def.Scenario.Spec()), metricNames(c)
	for _, name := range s.columns {
		column := pageColumn{Name: name, Unit: words.Key(name).Unit}
		if slices.Contains(metrics, name) {
			column.Unit = words.Metric(name).Unit
			column.Minor = !slices.Contains([]string{"traded_kwh", "losses_kwh", "social_welfare"}, name) && !strings.HasSuffix(name, ".revenue")
		}
		column.Minor = column.Minor || name == "id" || name == "error"
		t.Columns = append(t.Columns, column)
	}
	for i := range min(s.rows, pageRows) {
		var row []pageCell
		for _, cell := range s.row(order(i), nil) {
			shown := pageCell{Text: cell.String()}
			if v, numeric := cell.Float(); numeric {
				shown = pageCell{Text: label.Number(v), Exact: cell.String()}
			}
			row = append(row, shown)
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// Page writes report.html for the studies written so far.
func (w *Writer) Page() error {
	m, err := folder.ReadManifest(w.Folder.Path(folder.ManifestFile))
	if m == nil {
		return fmt.Errorf("the page needs the folder's manifest: %w", err)
	}
	slices.SortStableFunc(w.sections, func(a, b section) int { return slices.Index(m.Studies, a.Name) - slices.Index(m.Studies, b.Name) })
	exp, sp := w.Experiment, w.Experiment.Base.Spec()
	hash := sha256.Sum256([]byte(pageScript))
	p := &page{
		Title: m.Name, Version: m.ProgramVersion, Command: shell.Join(m.Command), Synthetic: SyntheticNote(exp.Synthetic()),
		Period:   label.Count(sp.Period.Days, "day") + " from " + sp.Period.Start.String(),
		Sections: w.sections, Settings: m.Scenario, Sources: exp.Sources,
		Policy: "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-" + base64.StdEncoding.EncodeToString(hash[:]) + "'",
		Style:  template.CSS(pageStyle), Script: template.JS(pageScript),
	}
	if sp.Name != "" && sp.Name != m.Name {
		p.Title = sp.Name + " (" + m.Name + ")"
	}
	for _, line := range m.Experiment {
		if strings.HasPrefix(line, "studies.") {
			p.StudySettings = append(p.StudySettings, line)
		}
	}
	return w.Folder.Write(folder.PageFile, func(to io.Writer) error { return pageTemplate.Execute(to, p) })
}
