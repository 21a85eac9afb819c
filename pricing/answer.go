package pricing

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"cdasweep/internal/label"
	"cdasweep/internal/objective"
)

// maxCommunityLines is the most communities that the answer lists.
const maxCommunityLines = 10

func (o outcome) answer() []string {
	name, ruledOut := o.provider.Name, objective.RuledOut(o.rows, "point")
	var lines []string
	switch known := slices.DeleteFunc(slices.Clone(o.best), func(p int) bool { return p == none }); {
	case len(known) == 0 && ruledOut != "":
		return []string{fmt.Sprintf("No price can be recommended for %s: the feeder cannot carry any point that has a result.", name), ruledOut}
	case len(known) == 0:
		return []string{fmt.Sprintf("No price can be recommended for %s: no point has a result.", name)}
	case len(o.communities) == 1:
		lines = []string{fmt.Sprintf("%s earns most, %s %s, at %s%s.",
			name, o.words.Money(o.revenue[0][known[0]].Mean), o.words.Period(), o.priceWords(known[0]), o.edgeWords(known[0]))}
	case o.believed:
		lines = slices.Concat(o.doubtLines(), []string{o.rangeLine(known)}, o.communityLines())
	default:
		lines = slices.Concat([]string{o.rangeLine(known)}, o.communityLines(), o.doubtLines())
	}
	if ruledOut != "" {
		lines = append(lines, ruledOut)
	}
	if p := o.bestExpected; o.replicated() && p != none {
		lines = append(lines, fmt.Sprintf("Expected revenue %s at %s. %s", o.words.Period(), o.ratioWords(p),
			o.prospects[p].expected.Sentence(o.scenario.Spec().Replicates, o.words.Money)))
	}
	return lines
}

// rangeLine sums up the communities' best prices.
func (o outcome) rangeLine(best []int) string {
	low, high := slices.Min(best), slices.Max(best)
	if low == high {
		return fmt.Sprintf("%s earns most at %s in %d of %d communities.", o.provider.Name, o.priceWords(low), len(best), len(o.communities))
	}
	if o.paired() {
		return fmt.Sprintf("%s's best prices depend on the community: from %s to %s of the grid's.", o.provider.Name, o.ratioWords(low), o.ratioWords(high))
	}
	return fmt.Sprintf("%s's best %s price runs from %s to %s of the grid's, depending on how the community weighs emissions.",
		o.provider.Name, o.lead().resource, o.ratioWords(low), o.ratioWords(high))
}

func (o outcome) communityLines() []string {
	var lines []string
	for _, c := range spaced(len(o.communities), maxCommunityLines) {
		text := "no result"
		if o.row(0, c).RuledOut() != "" {
			text = "no price that the feeder can carry"
		}
		if p := o.best[c]; p != none {
			text = fmt.Sprintf("%s%s earns %s %s", o.ratioWords(p), o.edgeWords(p), o.words.Money(o.revenue[c][p].Mean), o.words.Period())
		}
		lines = append(lines, fmt.Sprintf("At %s: %s.", o.communityWords(c), text))
	}
	if len(lines) < len(o.communities) {
		lines = append(lines, fmt.Sprintf("best_prices.csv has all %s communities.", label.Int(len(o.communities))))
	}
	return lines
}

// doubtLines advises a provider that does not know its community.
func (o outcome) doubtLines() []string {
	if o.bestExpected == none {
		return []string{fmt.Sprintf("No price can be recommended for %s under doubt: none has a result that may win in every possible community.", o.provider.Name)}
	}
	given := "If these communities are equally likely"
	if o.believed {
		given = "With the given probabilities"
	}
	regret := func(pr prospect) string {
		return fmt.Sprintf("regret %s on average, %s at most", o.words.Money(pr.expectedRegret), o.words.Money(pr.worstRegret))
	}
	best, safest := o.prospects[o.bestExpected], o.prospects[o.safest]
	lines := []string{fmt.Sprintf("%s, %s can expect most, %s %s, at %s%s; %s.", given, o.provider.Name,
		o.words.Money(best.expected.Mean), o.words.Period(), o.priceWords(o.bestExpected), o.edgeWords(o.bestExpected), regret(best))}
	if o.safest == o.bestExpected {
		return append(lines, fmt.Sprintf("That is also the safest price: at least %s %s.", o.words.Money(safest.worst), o.words.Period()))
	}
	return append(lines, fmt.Sprintf("The safest price is %s: at least %s %s, %s expected; %s.", o.ratioWords(o.safest),
		o.words.Money(safest.worst), o.words.Period(), o.words.Money(safest.expected.Mean), regret(safest)))
}

// priceAxis is the ratios tried for one resource.
type priceAxis struct {
	resource string
	ratios   []float64
}

// paired tells whether both prices vary.
func (s *study) paired() bool { return len(s.renewable) > 1 && len(s.storage) > 1 }

// lead is the axis that words and figures go by: the renewable price, unless
// only the storage price varies.
func (s *study) lead() priceAxis {
	if len(s.renewable) == 1 && len(s.storage) > 1 {
		return priceAxis{"storage", s.storage}
	}
	return priceAxis{"renewable", s.renewable}
}

func percent(ratio float64) string { return label.Number(100*ratio) + "%" }

// ratioWords is a price in short, as in "110%".
func (s *study) ratioWords(p int) string {
	if s.paired() {
		return fmt.Sprintf("renewable %s with storage %s", percent(s.price(p).renewable), percent(s.price(p).storage))
	}
	return percent(s.lead().ratios[p])
}

// priceWords is a price in full, as in "a renewable price of 110% of the grid's".
func (s *study) priceWords(p int) string {
	if s.paired() {
		return s.ratioWords(p) + " of the grid's price"
	}
	return fmt.Sprintf("a %s price of %s of the grid's", s.lead().resource, s.ratioWords(p))
}

// edges names the ends of the tried range at which a price lies: a better one
// may lie beyond them.
func (s *study) edges(p int) []string {
	var edges []string
	at := s.price(p)
	for i, axis := range []priceAxis{{"renewable", s.renewable}, {"storage", s.storage}} {
		ratio, which := []float64{at.renewable, at.storage}[i], ""
		if s.paired() {
			which = " " + axis.resource + " price"
		}
		switch last := len(axis.ratios) - 1; {
		case last > 0 && ratio == axis.ratios[last]:
			edges = append(edges, "highest"+which)
		case last > 0 && ratio == axis.ratios[0] && ratio > 0:
			edges = append(edges, "lowest"+which)
		}
	}
	return edges
}

func (s *study) edgeWords(p int) string {
	if edges := s.edges(p); edges != nil {
		return " (the " + strings.Join(edges, " and ") + " tried)"
	}
	return ""
}

func (o outcome) weightUnit() string { return o.words.Key("consumers.ei_weight.mean").Unit }

func (o outcome) communityWords(c int) string {
	text := "the scenario's own mean EI weight"
	if mean := o.communities[c].mean; !math.IsNaN(mean) {
		text = fmt.Sprintf("a mean EI weight of %s %s", label.Number(mean), o.weightUnit())
	}
	if d := o.communities[c].distribution; d != "" {
		text += ", " + d
	}
	return text
}

// spaced returns the indices below n or, if those are too many, an even
// choice of them that includes both ends.
func spaced(n, most int) []int {
	indices := make([]int, min(n, most))
	for i := range indices {
		indices[i] = i * (n - 1) / max(len(indices)-1, 1)
	}
	return indices
}
