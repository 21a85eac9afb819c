package sizing

import (
	"fmt"
	"slices"

	"cdasweep/internal/cashflow"
	"cdasweep/internal/label"
)

// feederWarnings speaks up if the feeder cannot carry the best plant, which
// happens only in a folder of the first release.
func (f *findings) feederWarnings() []string {
	hours := func(c *candidate) float64 { return c.row.Get("violation_hours") + c.row.Get("unsolved_hours") }
	if !f.released || f.lead == nil || !(hours(f.lead) > 0) {
		return nil
	}
	instead := "nor any other plant ranked"
	if c := f.bestBuilt(slices.DeleteFunc(f.ranked(), func(c *candidate) bool { return hours(c) > 0 })); c != nil {
		instead = fmt.Sprintf("the best that it can is %s, with %s", f.describe(c.size), f.scoreText(c))
	}
	return []string{fmt.Sprintf("the feeder cannot carry %s, which breaks a limit or leaves the power flow unsolved for %s h %s; %s",
		f.describe(f.lead.size), label.Number(hours(f.lead)), f.words.Period(), instead)}
}

// financeWarnings lists what could mislead a reader of the appraisal.
func (f *findings) financeWarnings() (warnings []string) {
	if f.investment == nil {
		return nil
	}
	warnings = cashflow.Warnings(f.scenario, f.provider, f.grid.at(f.grid.len()-1).priced())
	several := 0
	for _, c := range f.candidates {
		if f.ambiguous(c.cda) || f.ambiguous(c.fit) {
			several++
		}
	}
	if several > 0 {
		warnings = append(warnings, fmt.Sprintf("the cash flows of %s have several IRRs in the auction or on the tariff: "+
			"the IRR is left empty and the roots are listed in results.csv, so go by the NPV", label.Count(several, "size")))
	}
	return warnings
}

// ambiguous tells whether an appraisal lacks an IRR because it has several
// roots. If all are negative, the plant simply loses money.
func (s *study) ambiguous(m *cashflow.Metrics) bool {
	return m != nil && m.IRR == nil && len(m.IRRs) > 1 && (s.released || slices.Max(m.IRRs) > 0)
}
