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
	"regexp"
	"slices"
	"strings"

	"cdasweep/internal/folder"
	"cdasweep/internal/label"
	"cdasweep/internal/shell"
	"cdasweep/internal/spec"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

var (
	//go:embed page.html
	pageText string
	//go:embed page.css
	pageStyle string
	//go:embed page.js
	pageScript string

	pageTemplate = template.Must(template.New("page").Funcs(template.FuncMap{"prose": prose}).Parse(pageText))

	negativeMoney = regexp.MustCompile(`-\p{Sc}\d`)
)

// prose escapes a sentence, and keeps a line from breaking between a minus sign
// and its currency symbol, which would make a loss read as a gain.
func prose(text string) template.HTML {
	return template.HTML(negativeMoney.ReplaceAllString(template.HTMLEscapeString(text), `<span class="whole">$0</span>`))
}

type page struct {
	Title, Version, Command, Period, Synthetic string
	ExampleCosts, PowerFlow                    bool
	Sections                                   []section
	Costs, Settings, StudySettings             []string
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

func newSection(def *sweep.Definition, c *sweep.Conclusion, figures []sweep.Figure) section {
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
	return s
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
	p.ExampleCosts = slices.ContainsFunc(sp.Providers, func(p spec.Provider) bool { return p.Costs.Example })
	p.PowerFlow = slices.ContainsFunc(exp.Studies, func(def *sweep.Definition) bool { return def.Scenario.Spec().Feeder.PowerFlow })
	if sp.Name != "" {
		p.Title = sp.Name
	}
	for _, line := range m.Scenario {
		if key, _, _ := strings.Cut(line, " = "); strings.HasPrefix(key, "finance.") || strings.Contains(key, ".costs.") {
			p.Costs = append(p.Costs, line)
		}
	}
	for _, line := range m.Experiment {
		if strings.HasPrefix(line, "studies.") {
			p.StudySettings = append(p.StudySettings, line)
		}
	}
	return w.Folder.Write(folder.PageFile, func(to io.Writer) error { return pageTemplate.Execute(to, p) })
}
