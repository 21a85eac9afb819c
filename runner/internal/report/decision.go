package report

import (
	"slices"
	"strings"

	"cdasweep/internal/appraisal"
	"cdasweep/internal/label"
)

// shownRisks is how many setbacks the first screen lists.
const shownRisks = 3

// evidence names the figures of a decision that are not folded away.
var evidence = []string{"cashflow", "tornado", "operation"}

// chooseDecisions returns the one study for each provider that the page opens
// with. Any other study that appraises the same provider yields to it.
func chooseDecisions(sections []*section) (chosen []*section) {
	for _, s := range sections {
		if s.Decision == nil {
			continue
		}
		best := s
		for _, other := range slices.Backward(sections) {
			if other.Decision != nil && other.Decision.Provider == s.Decision.Provider && other.firmness() >= best.firmness() {
				best = other
			}
		}
		if s.Decides = best == s; s.Decides {
			chosen = append(chosen, s)
		} else {
			s.Yields = best
		}
	}
	return chosen
}

// firmness ranks a study's decision: first by having every point, then by
// resting on whole years, and then by having a P90.
func (s *section) firmness() (rank int) {
	for _, firm := range []bool{s.Unfinished == nil, !s.Decision.ScaledUp, s.Decision.P90 != nil} {
		if rank *= 2; firm {
			rank++
		}
	}
	return rank
}

// foldDetail puts away what a committee need not read of the deciding study, and
// the lines of its answer that the first screen has said already.
func (s *section) foldDetail() {
	repeats := func(line string) bool { return line == s.Decision.P90Basis || slices.Contains(s.Decision.Answer, line) }
	s.Remarks = slices.DeleteFunc(slices.Clone(s.Answer), repeats)
	s.Answer = slices.DeleteFunc(slices.Clone(s.Answer), func(line string) bool { return !repeats(line) })
	all := s.Figures
	s.Figures = nil
	for _, f := range all {
		if slices.Contains(evidence, f.Name) {
			s.Figures = append(s.Figures, f)
		} else {
			s.FoldedFigures = append(s.FoldedFigures, f)
		}
	}
	for i := range s.Tables {
		t := &s.Tables[i]
		t.Open, t.ScreenOnly = t.File == "setbacks.csv", t.raw
	}
	if at := slices.IndexFunc(s.Tables, func(t pageTable) bool { return t.Open }); at > 0 {
		s.Tables = slices.Concat(s.Tables[at:at+1], s.Tables[:at], s.Tables[at+1:])
	}
}

// takeBasisCaveat says what the decision's money is scaled up from. If a warning
// says that too, and how to mend it, it is taken from among the warnings.
func (s *section) takeBasisCaveat() string {
	at := slices.IndexFunc(s.Warnings, func(w string) bool { return strings.Contains(w, " is "+s.Decision.Basis+",") })
	if at < 0 {
		return "The returns of " + s.Decision.Provider + " are " + s.Decision.Basis + "."
	}
	caveat := "The " + s.Warnings[at] + "."
	s.Warnings = slices.Concat(s.Warnings[:at], s.Warnings[at+1:])
	return caveat
}

// dropCaveats takes out of the study's texts what the top of the page says
// once for all. The first line of the answer stays whole, to be quoted.
func (s *section) dropCaveats() {
	short := strings.NewReplacer(" ("+s.Decision.Basis+")", "", " "+appraisal.ExampleNote, "").Replace
	s.Warnings = slices.Clone(s.Warnings)
	for _, lines := range [][]string{s.Answer, s.Remarks, s.Warnings} {
		for i := range lines {
			lines[i] = short(lines[i])
		}
	}
	for _, f := range slices.Concat(s.Figures, s.FoldedFigures) {
		f.Caption = short(f.Caption)
	}
	for i := range s.Tables {
		s.Tables[i].Caption, s.Tables[i].ScaledUp = short(s.Tables[i].Caption), ""
	}
}

// Pays tells whether the plant is worth building.
func (s *section) Pays() bool { return s.Decision.NPV > 0 }

// Verdict introduces the plant.
func (s *section) Verdict() string {
	verdict := "Recommended for " + s.Decision.Provider
	if !s.Pays() {
		verdict = "Do not build this plant. It does not pay, though it is the best found for " + s.Decision.Provider
	}
	if s.Decision.ChosenBy != "" {
		verdict += ", by " + s.Decision.ChosenBy
	}
	return verdict
}

type energyLine struct {
	Use, Amount, Percent string
	Share                float64
}

// Energy words where the plant's energy goes.
func (s *section) Energy() (lines []energyLine) {
	for _, e := range s.Decision.Energy {
		lines = append(lines, energyLine{e.Use, label.Fixed(e.KWh, 0) + " kWh a year", label.Percent(e.Share), e.Share})
	}
	return lines
}

type riskLine struct {
	Event, NPV, Change string
	Loses              bool
}

// Risks words the worst setbacks.
func (s *section) Risks() (lines []riskLine) {
	d := s.Decision
	for _, r := range d.Setbacks[:min(len(d.Setbacks), shownRisks)] {
		lines = append(lines, riskLine{r.Event, label.Money(d.Currency, r.NPV), label.Money(d.Currency, r.NPV-d.NPV), r.NPV < 0})
	}
	return lines
}
