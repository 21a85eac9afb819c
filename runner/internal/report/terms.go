package report

import (
	"regexp"
	"slices"
	"strings"
)

// term is a word of the trade that the page defines where it first uses it.
type term struct {
	Name, Meaning string
	use           *regexp.Regexp
}

func newTerm(name, pattern, meaning string) term {
	return term{name, meaning, regexp.MustCompile(`\b(?:` + pattern + `)\b`)}
}

var glossary = []term{
	newTerm("NPV", "NPV", "net present value, the gain over a plant's life beyond the return that its owner requires."),
	newTerm("IRR", "IRRs?", "internal rate of return, the yearly return on the owner's money."),
	newTerm("LCOE", "LCOE", "levelised cost of energy, the constant price per kWh generated that would cover the plant's costs."),
	newTerm("Discounted", "[Dd]iscounted", "with later money valued less, at the return that the owner requires."),
	newTerm("Debt cover", "[Dd]ebt cover", "a year's revenue less upkeep, divided by that year's payment on the loan."),
	newTerm("Replicate", "[Rr]eplicates?", "one run of the same study with new random draws."),
	newTerm("P90, P50, P10", "P[159]0", "the values that 90%, 50% and 10% of outcomes exceed."),
	newTerm("Representative days", "representative days?", "a few days that are simulated in place of all, and weighted to stand for them."),
	newTerm("Feed-in tariff", "[Ff]eed-in tariff", "what the grid pays for exported energy, with no local market."),
	newTerm("CDA", "CDA", "the combinatorial double auction, in which local sellers and households trade each hour."),
	newTerm("k-double auction", "k-double auction", "a simpler auction, in which all trades settle at one price between the last matched bid and offer."),
	newTerm("DER", "DERs?", "distributed energy resources, the local generators and batteries."),
	newTerm("EI weight", "EI weights?", "environmental impact weight, what a household would pay to avoid a tonne of CO2."),
	newTerm("Bus", "[Bb]us|[Bb]uses", "a connection point on the feeder, which is the local network."),
	newTerm("pu", "pu", "per unit, a voltage as a multiple of its nominal value."),
}

// definedTerms remembers the terms that the page has defined so far.
type definedTerms []string

// first returns the terms that the texts use and that have not been defined yet.
func (defined *definedTerms) first(texts ...string) (terms []term) {
	all := strings.Join(texts, "\n")
	for _, t := range glossary {
		if !slices.Contains(*defined, t.Name) && t.use.MatchString(all) {
			terms, *defined = append(terms, t), append(*defined, t.Name)
		}
	}
	return terms
}

// texts lists the wording of a study's section.
func (s *section) texts() []string {
	texts := slices.Concat([]string{s.Lead}, s.Answer, s.Remarks, s.Warnings)
	for _, f := range slices.Concat(s.Figures, s.FoldedFigures) {
		texts = append(texts, f.Caption)
	}
	for _, t := range s.Tables {
		texts = append(texts, t.Caption)
		for _, c := range t.Columns {
			if !t.raw {
				texts = append(texts, c.Heading)
			}
		}
	}
	return texts
}
