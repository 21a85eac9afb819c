package report

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html"
	"html/template"
	"io"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"cdasweep/internal/folder"
	"cdasweep/internal/label"
	"cdasweep/internal/record"
	"cdasweep/internal/shell"
	"cdasweep/scenario"
)

var (
	//go:embed page.html
	pageText string
	//go:embed page.css
	pageStyle string
	//go:embed page.js
	pageScript string

	pageTemplate = template.Must(template.New("page").Funcs(template.FuncMap{"prose": prose}).Parse(pageText))

	markup        = regexp.MustCompile(`<[^>]*>`)
	negativeMoney = regexp.MustCompile(`-\p{Sc}\d`)
)

// prose escapes a sentence and spells out its large numbers. It keeps a line from
// breaking between a minus sign and its currency symbol,
// which would make a loss read as a gain.
func prose(text string) template.HTML {
	return template.HTML(negativeMoney.ReplaceAllString(template.HTMLEscapeString(label.SpellOut(text)), `<span class="whole">$0</span>`))
}

type page struct {
	Title, Version, Command, Period string
	Caveats, Method                 []string
	Sections                        []*section
	Decisions, Others               []*section // those that open the page, and the rest
	Terms                           []term     // those first used in the others' answers
	Costs, Settings, StudySettings  []string
	Sources                         []scenario.Source

	Policy string
	Style  template.CSS
	Script template.JS
}

// Page writes report.html for the studies added so far.
func (w *Writer) Page() error {
	m := w.Manifest
	slices.SortStableFunc(w.sections, func(a, b *section) int { return slices.Index(m.Studies, a.Name) - slices.Index(m.Studies, b.Name) })
	base := w.base()
	if base == nil {
		if w.pageIsCurrent() { // it has captions that the studies' files lack
			return nil
		}
		base = baseFromManifest(m)
	}
	hash := sha256.Sum256([]byte(pageScript))
	p := &page{
		Title: cmp.Or(base.Title, m.Name), Version: m.ProgramVersion, Command: shell.Join(m.Command),
		Period: base.Period, Sections: w.sections, Settings: m.Scenario, Sources: base.Sources,
		Policy: "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-" + base64.StdEncoding.EncodeToString(hash[:]) + "'",
		Style:  template.CSS(pageStyle), Script: template.JS(pageScript),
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
	p.arrange(w.syntheticNote(base), base.ExampleCosts)
	return w.Folder.Write(folder.PageFile, func(to io.Writer) error { return pageTemplate.Execute(to, p) })
}

// arrange decides what opens the page and what is folded away, and has each
// caveat said once and each term defined where it is first used.
func (p *page) arrange(synthetic string, exampleCosts bool) {
	p.Decisions = chooseDecisions(p.Sections)
	p.Method = method(p.Sections, p.Costs != nil)
	if synthetic != "" {
		// The page's first use of this term comes before any room to define it.
		p.Caveats = append(p.Caveats, strings.Replace(synthetic, "EI weights", "what households would pay to avoid CO2", 1))
	}
	if exampleCosts || slices.ContainsFunc(p.Decisions, func(s *section) bool { return s.Decision.ExampleCosts }) {
		p.Caveats = append(p.Caveats, "Example costs: they are not quotes, so decide nothing on the returns below.")
	}
	var defined definedTerms
	for _, s := range p.Decisions {
		if s.Decision.ScaledUp {
			p.Caveats = append(p.Caveats, s.takeBasisCaveat())
		}
		for _, f := range s.Decision.Headlines {
			defined.first(f.Label) // a headline carries its own definition
		}
		s.DecisionTerms = defined.first(append([]string{s.Verdict(), s.Decision.Plant, s.Decision.P90Basis}, s.Warnings...)...)
	}
	var leads []string
	for i, s := range p.Sections {
		s.Anchor = "study-" + strconv.Itoa(i)
		if s.Synthetic == synthetic {
			s.Synthetic = ""
		}
		if s.Decides {
			s.foldDetail()
			s.dropCaveats()
		} else {
			p.Others, leads = append(p.Others, s), append(leads, s.Lead)
		}
	}
	p.Terms = defined.first(leads...)
	for _, s := range p.Sections {
		s.Terms = defined.first(s.texts()...)
	}
}

// base returns what the records say of the experiment's scenario, or nil if no study has a record.
func (w *Writer) base() *record.Base {
	for _, s := range w.sections {
		if s.base != nil {
			return s.base
		}
	}
	return nil
}

// baseFromManifest describes the scenario of a folder that has no record.
func baseFromManifest(m *folder.Manifest) *record.Base {
	days, _ := strconv.Atoi(m.Setting("period.days")) // the manifest lists every key
	base := &record.Base{
		Title: m.Setting("name"), Period: label.Count(days, "day") + " from " + m.Setting("period.start"),
		ExampleCosts: slices.ContainsFunc(m.Scenario, func(line string) bool { return strings.HasSuffix(line, ".costs.example = true") }),
	}
	for _, f := range m.Data {
		base.Sources = append(base.Sources, scenario.Source{Key: "file", Files: []scenario.File{scenario.File(f)}})
	}
	return base
}

// syntheticNote names the base scenario's synthetic inputs or, where those are not known, a study's.
func (w *Writer) syntheticNote(base *record.Base) string {
	var keys []string
	for _, source := range base.Sources {
		if source.Synthetic {
			keys = append(keys, source.Key)
		}
	}
	if w.base() == nil && len(w.sections) > 0 {
		return w.sections[0].Synthetic
	}
	return label.SyntheticNote(keys)
}

// pageIsCurrent tells whether the folder has a whole page that gives every study's answer.
func (w *Writer) pageIsCurrent() bool {
	page, err := os.ReadFile(w.Folder.Path(folder.PageFile))
	if err != nil || !bytes.Contains(page, []byte("</html>")) {
		return false
	}
	words := html.UnescapeString(string(markup.ReplaceAll(page, nil)))
	for _, s := range w.sections {
		lines := append([]string{s.Lead}, s.Answer...)
		if s.Gap != "" {
			lines = append(lines, fmt.Sprintf("%d done, %d failed, %d missing", s.Tally.Done, s.Tally.Failed, s.Tally.Missing))
		}
		if slices.ContainsFunc(lines, func(line string) bool { return !strings.Contains(words, line) }) {
			return false
		}
	}
	return true
}
