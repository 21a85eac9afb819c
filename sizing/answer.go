package sizing

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"cdasweep/internal/appraisal"
	"cdasweep/internal/cashflow"
	"cdasweep/internal/label"
)

// opening is the first line of the answer.
func (f *findings) opening() []string {
	verdict := f.verdict()
	if f.exampleCosts() {
		verdict += " " + appraisal.ExampleNote
	}
	return []string{verdict}
}

// comparisons word how the leading size fares on the tariff, against sizes that are ruled out, and over replicates.
func (f *findings) comparisons() []string {
	switch {
	case f.lead == nil:
		return nonEmpty(f.feederNotice())
	case f.investment == nil:
		return nonEmpty(f.feederNotice(), f.riskNotice())
	}
	return nonEmpty(f.tariff(), f.feederNotice(), f.budgetNotice(), f.riskNotice())
}

// shape words where the leading size lies in the grid, and how revenue grows with size.
func (f *findings) shape() []string {
	return nonEmpty(append([]string{f.edgeNotice()}, each(f.slopes(), f.describeSlope)...)...)
}

func nonEmpty(lines ...string) []string {
	return slices.DeleteFunc(lines, func(line string) bool { return line == "" })
}

func (f *findings) verdict() string {
	name, among := f.provider.Name, ""
	if f.hasBudget() {
		among = " within " + f.words.Money(f.investment.budget)
	}
	if len(f.ruledOut()) > 0 && f.lead != nil {
		among += " that the feeder can carry"
	}
	if n := f.unfinished(); n > 0 {
		among += fmt.Sprintf(", of the %s with results", label.Count(len(f.candidates)-n, "size"))
	}
	switch {
	case f.overBudget():
		z := f.cheapest().size
		return fmt.Sprintf("Build nothing for %s: the cheapest size, %s, needs %s and the budget is %s.",
			name, f.describe(z), f.words.Money(f.outlay(z)), f.words.Money(f.investment.budget))
	case f.unfinished() == len(f.candidates):
		return fmt.Sprintf("No size of %s has a result, so none is ranked.", name)
	case len(f.candidates) == 1 && f.isNothing(f.candidates[0].size):
		return fmt.Sprintf("The only size of %s is no plant at all: give generator_kw or battery_kwh a value above 0.", name)
	case len(f.ruledOut()) > 0 && !slices.ContainsFunc(f.allowed(), func(c *candidate) bool { return f.affordable(c.size) && !f.isNothing(c.size) }):
		return fmt.Sprintf("No size of %s%s keeps to the feeder's limits, so none is recommended.", name, among)
	case f.nothingLeads() || f.lead == nil && f.buildNothing():
		least := cmp.Or(f.lead, f.mostValuable(inAuction))
		return fmt.Sprintf("Building nothing wins for %s%s: the plant that loses least, %s, has %s.", name, among, f.describe(least.size), f.scoreText(least))
	case f.lead == nil:
		return fmt.Sprintf("No plant for %s%s has any %s to rank it by.", name, among, f.rankBy.Name)
	case f.allTie():
		return fmt.Sprintf("No size of %s%s is better than another: each has %s.", name, among, f.scoreText(f.lead))
	}
	verdict := fmt.Sprintf("Best size for %s%s: %s, with %s", name, among, f.describe(f.lead.size), f.scoreText(f.lead))
	if f.buildNothing() {
		return verdict + "; but by NPV, building nothing wins."
	}
	return verdict + "."
}

// feederNotice says how many sizes the feeder rules out, and why it rules out
// the one that scores best or, if it rules out all, the smallest.
func (f *findings) feederNotice() string {
	out := f.ruledOut()
	if len(out) == 0 {
		return ""
	}
	text := fmt.Sprintf("The feeder's limits rule out %s of %s.", label.Int(len(out)), label.Count(len(f.candidates), "size"))
	if best := f.bestBuilt(out); best != nil && f.lead != nil && f.compare(best, f.lead) < 0 {
		return fmt.Sprintf("%s Without them %s would have %s, but %s.", text, f.describe(best.size), f.scoreText(best), best.row.RuledOut())
	}
	return fmt.Sprintf("%s At %s, %s.", text, f.describe(out[0].size), out[0].row.RuledOut())
}

// scoreName names what the sizes are ranked by.
func (f *findings) scoreName() string {
	switch m := f.rankBy; {
	case m.cautious:
		return "P90 " + m.Name
	case f.replicated() && (f.byNPV() && f.scenario.Finance.Tax == nil && f.scenario.Finance.Debt == nil || !m.financial()):
		// With tax or debt, the NPV of the mean revenue is not quite the mean NPV.
		return "mean " + m.Phrase()
	default:
		return m.Phrase()
	}
}

// scoreText gives a candidate's score with its name or, if it has none, its NPV.
func (f *findings) scoreText(c *candidate) string {
	m := f.rankBy
	if math.IsNaN(c.score) {
		return "NPV " + f.words.Money(c.cda.NPV) + f.caveat()
	}
	text := f.scoreName() + " " + m.format(c.score)
	if !m.financial() {
		return f.words.During(m.column, text)
	}
	if f.replicated() && f.byNPV() && !m.cautious {
		text += " and P90 " + m.format(f.spread(c, m).P90)
	}
	return text + f.caveat()
}

// tariff compares the auction with the feed-in baseline.
func (f *findings) tariff() string {
	if f.lead.fit == nil {
		return "Its feed-in baseline has no result."
	}
	npv := func(m *cashflow.Metrics) string { return f.words.Money(m.NPV) }
	text := "On the feed-in tariff alone its NPV is " + npv(f.lead.fit)
	if !f.eligible(f.lead.feedInRow) {
		text += ", though it would then break a limit of the feeder"
	}
	switch best := f.mostValuable(onTariff); {
	case best == nil:
	case best.fit.NPV <= 0:
		text += ", and no size pays"
	case best.fit.NPV > f.lead.fit.NPV && f.released:
		text += ", and the best size is " + f.describe(best.size) + ", at " + npv(best.fit)
	case best.fit.NPV > f.lead.fit.NPV:
		text += ", where " + f.describe(best.size) + " would have " + npv(best.fit)
	}
	return text + f.caveat() + "."
}

func (f *findings) budgetNotice() string {
	best := f.bestBuilt(f.allowed())
	if f.compare(best, f.lead) >= 0 || f.byNPV() && best.score <= 0 {
		return ""
	}
	return fmt.Sprintf("The budget binds: %s would buy %s, with %s.", f.words.Money(f.outlay(best.size)), f.describe(best.size), f.scoreText(best))
}

func (f *findings) riskNotice() string {
	if !f.replicated() {
		return ""
	}
	m, n := f.rankBy, f.scenario.Replicates
	spread := f.risk(f.lead, m)
	text := spread.Sentence(n, m.format)
	if math.IsNaN(spread.Mean) {
		text = fmt.Sprintf("Over %d replicates: the best choice in %s of them, and no %s in some.", n, label.Percent(spread.Wins), m.Name)
	}
	text = strings.TrimSuffix(text, ".")
	if f.investment != nil {
		text += "; a negative NPV in " + label.Percent(f.lossShare(f.lead))
	}
	if f.investment != nil || f.scenario.Period.Sampled() {
		text += f.caveat()
	}
	return text + "."
}

func (f *findings) edgeNotice() string {
	sides := each(f.edges(), func(e edge) string {
		return e.side("the smallest ", "the largest ") + dimensions[e.dimension].name
	})
	if len(sides) == 0 {
		return ""
	}
	advice := "widen the range, as a better size may lie beyond"
	if f.investment == nil && f.rankBy.column == f.metric("revenue") {
		advice = "revenue alone favours size, so add costs to rank by NPV"
	}
	return fmt.Sprintf("It lies on the grid's edge, at %s: %s.", label.List(sides), advice)
}

func (f *findings) describeSlope(l slope) string {
	d, first, last := dimensions[l.dimension], l.steps[0], l.steps[len(l.steps)-1]
	span := func(s step) string { return label.Number(s.From) + " to " + l.dimension.amount(s.To) }
	text := fmt.Sprintf("Marginal revenue per %s of %s", d.unit, d.name)
	for _, other := range f.grid.varying() {
		if other != l.dimension {
			text += fmt.Sprintf(", %s at %s", dimensions[other].name, other.amount(l.held[other]))
		}
	}
	text += fmt.Sprintf(": %s %s from %s", f.words.Money(first.Revenue), f.words.Period(), span(first))
	if len(l.steps) == 1 {
		return text + "."
	}
	if k, ok := l.knee(); ok {
		return fmt.Sprintf("%s; it flattens past %s, the curve's knee, averaging %s before and %s after.",
			text, l.dimension.amount(k.at), f.words.Money(k.before), f.words.Money(k.after))
	}
	text += fmt.Sprintf(", %s from %s", f.words.Money(last.Revenue), span(last))
	if !slices.ContainsFunc(l.steps, func(s step) bool { return s.Revenue > 0 }) {
		return text + "; more adds nothing in this range."
	}
	return text + "; the curve has no clear knee in this range."
}
