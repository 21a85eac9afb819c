package report

import (
	"slices"
	"strings"
)

// method lists what the model takes for granted in the page's studies. A
// decision states its own plant's assumptions.
func method(sections []*section, hasCosts bool) []string {
	some := func(has func(s *section) bool) bool { return slices.ContainsFunc(sections, has) }
	lines := []string{
		"Days are independent, and providers have perfect foresight of their own output and of the grid's prices for the day.",
		"Providers post their prices, and plan as if all that they offer will sell.",
		"Consumers bid truthfully and do not shift demand.",
		"Revenue is before capital and upkeep.",
	}
	if some(func(s *section) bool { return s.mentions(`.dispatch = "market"`) }) {
		lines[1] = "Providers post their prices. One on market dispatch also foresees how much it can sell in each hour; any other plans as if all that it offers will sell."
	}
	if some(func(s *section) bool { return s.powerFlow }) {
		lines = append(lines, "The power flow is hourly. An OpenDSS model is solved phase by phase, unless the balanced flow was asked for. "+
			"On the balanced flow, which every other feeder gets, an unbalanced feeder is approximated.")
	}
	if hasCosts && !some(func(s *section) bool { return s.Decides }) {
		returns := "Returns are before tax and debt"
		if some(func(s *section) bool { return s.mentions("finance.tax.") || s.mentions("finance.debt.") }) {
			returns = "Returns are the owner's, after the tax and debt below"
		}
		lines = append(lines, returns+", and one year's market is repeated for the plant's whole life.")
	}
	return lines
}

// mentions tells whether a line of the study's scenario or options has the text.
func (s *section) mentions(text string) bool {
	return slices.ContainsFunc(s.settings, func(line string) bool { return strings.Contains(line, text) })
}
