package report

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"cdasweep/internal/config"
	"cdasweep/internal/label"
	"cdasweep/internal/record"
	"cdasweep/internal/spec"
	"cdasweep/internal/version"
	"cdasweep/sweep"
)

// Record returns all that is to be stored and shown of a study's conclusion.
func Record(exp *sweep.Experiment, def *sweep.Definition, c *sweep.Conclusion) (*record.Study, error) {
	sp := def.Scenario.Spec()
	s := &record.Study{
		Version: record.Version, Program: version.String(), Revision: exp.Revision(),
		Name: def.Name, Kind: def.Kind, Options: def.Options(), Settings: config.Encode(sp).Lines(), Base: baseOf(exp),
		Answer: c.Answer, Warnings: c.Warnings, Synthetic: c.Synthetic, Tally: c.Tally, Unmeasured: c.Unmeasured, WorstGap: sweep.Optional(worstGap(c)),
		Files: c.Files, Decision: c.Decision, Currency: sp.Currency, PowerFlow: sp.Feeder.PowerFlow, Tables: tablesOf(c, label.For(sp)),
	}
	s.Points = func(yield func(record.Point, error) bool) {
		for _, r := range c.Results {
			if r.Row != nil && !yield(record.PointOf(r.Row), nil) {
				return
			}
		}
	}
	var figures []record.Figure
	var names nameSet
	for _, f := range slices.Concat(c.Figures, monthlyFigures(def, c)) {
		drawing, err := record.Storable(f.Drawing, footnote(f.Note, label.SyntheticNote(c.Synthetic)))
		if err != nil {
			return nil, fmt.Errorf("figure %s of study %s: %w", f.Name, def.Name, err)
		}
		figures = append(figures, record.Figure{Name: names.claim(f.Name), Caption: f.Caption, Drawing: drawing, Note: f.Note})
	}
	s.Figures = func() ([]record.Figure, error) { return figures, nil }
	var err error
	if s.Summary, err = json.Marshal(c.Summary); err != nil {
		return nil, fmt.Errorf("summary of study %s: %w", def.Name, err)
	}
	return s, nil
}

func baseOf(exp *sweep.Experiment) *record.Base {
	sp := exp.Base.Spec()
	return &record.Base{
		Title: sp.Name, Period: label.Count(sp.Period.Days, "day") + " from " + sp.Period.Start.String(),
		ExampleCosts: slices.ContainsFunc(sp.Providers, func(p spec.Provider) bool { return p.Costs.Example }),
		Sources:      exp.Sources,
	}
}

func tablesOf(c *sweep.Conclusion, words label.Words) []record.Table {
	sheets := append([]sheet{resultSheet(c, words)}, monthlySheets(c)...)
	for _, t := range c.Tables {
		sheets = append(sheets, tableSheet(t))
	}
	var tables []record.Table
	var names nameSet
	for _, s := range sheets {
		if !variesPeriod(c) {
			s = s.withBasis(words.Sampling())
		}
		s.name = names.claim(s.name)
		tables = append(tables, s.table(words))
	}
	return tables
}

// worstGap returns the largest proven gap of the results, or NaN if none has one.
func worstGap(c *sweep.Conclusion) float64 {
	worst := math.NaN()
	for _, r := range c.Results {
		if r.Row != nil && r.Row.OK() && !(r.Row.Get("welfare_gap") <= worst) {
			worst = r.Row.Get("welfare_gap")
		}
	}
	return worst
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
