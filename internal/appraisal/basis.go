package appraisal

import (
	"cdasweep/internal/label"
	"cdasweep/internal/spec"
)

// ExampleNote marks what rests on costs that their file calls examples.
const ExampleNote = "The costs are examples."

// ScaledUp tells whether a year's money comes from fewer days than a year has.
func ScaledUp(p spec.Period) bool { return p.Sampled() || p.Days < 365 }

// Caveat follows a text that shows money scaled up to a year. It is empty for any other money.
func Caveat(s *spec.Scenario) string {
	if !ScaledUp(s.Period) {
		return ""
	}
	return " (" + label.For(s).YearlyBasis() + ")"
}

// Footnote returns what a figure of a provider's returns says in small print.
func Footnote(p *spec.Provider) string {
	if p.Costs.Example {
		return ExampleNote
	}
	return ""
}
