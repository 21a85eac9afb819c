package optimise

import (
	"fmt"
	"slices"
	"strings"

	"cdasweep/internal/label"
	"cdasweep/internal/objective"
	"cdasweep/internal/search"
	"cdasweep/sweep"
)

// maxNames is how many names the answer lists for one axis.
const maxNames = 6

// opening gives the best point, or says why there is none.
func (f *findings) opening() []string {
	subject, extreme := f.aim.Phrase(), "highest"
	if f.aim.Less {
		extreme = "lowest"
	}
	switch {
	case f.Unfinished:
		return []string{fmt.Sprintf("There is no answer for %s yet: the search is unfinished.", subject)}
	case f.Best.Verdict >= search.NoResult:
		return []string{fmt.Sprintf("No point can be ranked: none that was tried has a value for %s.", subject)}
	case f.Best.Verdict != search.Feasible:
		closest := f.closest()
		return []string{
			"No point tried keeps to all the limits, so none is recommended.",
			fmt.Sprintf("The closest has %s: %s.", f.describe(closest.Point), f.why(closest)),
		}
	case f.buildNothing():
		return []string{fmt.Sprintf("Build nothing: no plant tried for %s has an NPV above zero. The best point has %s, and an NPV of %s.",
			f.plant, f.describe(f.Best.Point), f.value(f.ranked[0]))}
	}
	return []string{fmt.Sprintf("The %s value found for %s is %s, with %s.", extreme, subject, f.value(f.ranked[0]), f.describeBest())}
}

// describeBest words the best point, and says of an axis that makes no
// difference there, as the power of an empty battery does, that any value will do.
func (f *findings) describeBest() string {
	parts := f.parts(f.Best.Point)
	for i := range parts {
		if f.idle(i) {
			parts[i] += " (which makes no difference)"
		}
	}
	return label.List(parts)
}

func (f *findings) value(t *trial) string { return f.words.Amount(f.aim.Metric, f.aim.Of(t.row)) }

// closest returns the best trial of the whole period, feasible or not.
func (f *findings) closest() *trial { return f.whole[slices.Index(f.Trials, f.Best)] }

// why says why a finished trial may not win, or returns "".
func (f *findings) why(t *trial) string {
	if why := objective.Why(f.words, f.required, t.row); why != "" || !t.row.OK() || t.Verdict == search.Feasible {
		return why
	}
	return f.aim.Phrase() + " does not exist"
}

// searchLines say what holds the best point back, how sharp it is, and what was tried.
func (f *findings) searchLines() []string {
	var lines []string
	if f.recommends() {
		lines = []string{f.boundLine(), f.limitLine(), f.nearLine()}
	}
	lines = append(lines, f.coverageLine(), f.ruledOutLine())
	return slices.DeleteFunc(lines, func(line string) bool { return line == "" })
}

// bound is an end of an axis at which the best point lies.
type bound struct {
	Axis  string  `json:"axis"`
	Side  string  `json:"side"` // "lower" or "upper"
	Value float64 `json:"value"`

	axis, index int
}

// bounds lists the ends of axes at which the best point lies. Results are
// slightly noisy, so on a continuous axis that includes an end which is very close
// and nearly as good. An axis that changes nothing is left out.
func (f *findings) bounds() []bound {
	bounds := []bound{}
	for i, a := range f.axes {
		if a.Kind == search.Unordered || a.Len == 1 || f.idle(i) {
			continue
		}
		at := f.Best.Point[i]
		low, high := f.Extent(f.optimiser.Space, i)
		slack := 0
		if a.Kind == search.Continuous {
			slack = a.Len / 100
		}
		switch last := a.Len - 1; {
		case low == 0 && at <= slack:
			bounds = append(bounds, bound{a.key, "lower", a.number(0), i, 0})
		case high == last && at >= last-slack:
			bounds = append(bounds, bound{a.key, "upper", a.number(last), i, last})
		}
	}
	return bounds
}

// idle tells whether the slice along an axis has several points, all with the same standing.
func (f *findings) idle(i int) bool {
	line := search.Line(f.Trials, f.Centre.Point, i)
	return len(line) > 1 && !slices.ContainsFunc(line, func(t *search.Trial) bool { return t.Standing != f.Centre.Standing })
}

func (f *findings) boundLine() string {
	var parts []string
	advice := ""
	for _, b := range f.bounds() {
		where := "on"
		if b.index != f.Best.Point[b.axis] {
			where = "almost on"
		}
		parts = append(parts, fmt.Sprintf("%s the %s bound of %s (%s)", where, b.Side, f.quantity(b.axis).Phrase(), f.amount(b.axis, b.index)))
		if b.Value != 0 {
			advice = ", so a wider range may hold a better one"
		}
	}
	if parts == nil {
		return ""
	}
	return "The best point lies " + label.List(parts) + advice + "."
}

func (f *findings) limitLine() string {
	var parts []string
	for _, l := range f.binding() {
		name := f.words.Metric(l.Metric).Phrase()
		if l.Key == budgetKey {
			name = "the outlay"
		}
		parts = append(parts, fmt.Sprintf("%s = %s (%s is %s)", l.Key, sweep.Number(l.Bound), name, f.words.Value(l.Metric, l.Of(f.ranked[0].row))))
	}
	if parts == nil {
		return ""
	}
	return "It is held back by " + label.List(parts) + "."
}

// nearNames lists the values of an unordered axis among the nearly best points, best first.
func (f *findings) nearNames(i int) (names []string) {
	for _, t := range f.near() {
		if name := f.amount(i, t.Point[i]); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

func (f *findings) nearLine() string {
	var parts []string
	for i, a := range f.axes {
		if a.Len > 1 {
			parts = append(parts, f.quantity(i).Phrase()+" "+f.nearWords(i))
		}
	}
	if parts == nil {
		return ""
	}
	text := fmt.Sprintf("Within %s of the best: %s.", label.Percent(search.NearShare), strings.Join(parts, "; "))
	if len(parts) > 1 {
		text += " The ranges apply one at a time."
	}
	return text
}

func (f *findings) nearWords(i int) string {
	if f.axes[i].Kind == search.Unordered {
		names := f.nearNames(i)
		if len(names) > maxNames {
			names = append(names[:maxNames:maxNames], label.Count(len(names)-maxNames, "other"))
		}
		if f.screenDays > 0 && len(names) > 1 && len(f.nearNames(i)) < f.axes[i].Len {
			return label.List(names) + ", of those simulated in full"
		}
		return label.List(names)
	}
	low, high := f.Extent(f.optimiser.Space, i)
	span := f.quantity(i).Span(f.axes[i].at(low).Value, f.axes[i].at(high).Value)
	switch {
	case low == high:
		return f.amount(i, low) + " only"
	case low == 0 && high == f.axes[i].Len-1:
		return "anywhere " + span
	}
	return span
}

func (f *findings) coverageLine() string {
	done := func(screened bool) (n int) {
		for _, t := range f.tried {
			if t.screened == screened && !t.Missing {
				n++
			}
		}
		return n
	}
	text := "The search tried " + label.Count(done(false), "point")
	if f.screenDays > 0 {
		text = fmt.Sprintf("The search screened %s on %s, and simulated %s over the whole period",
			label.Count(done(true), "point"), label.Count(f.screenDays, "representative day"), label.Int(done(false)))
	}
	switch {
	case f.Unfinished:
		return text + " so far."
	case float64(done(false)) == f.optimiser.Space.Size():
		return text + ", which is all that there are."
	}
	return text + ". It cannot prove that no better point exists."
}

// ruledOutLine counts the points of the whole period that may not win, by their reason.
func (f *findings) ruledOutLine() string {
	var rows []*sweep.Row
	unmet := map[string]int{}
	for _, t := range f.whole {
		rows = append(rows, t.row)
		if broken := objective.Broken(f.required, t.row); t.row.Eligible() && broken != nil {
			unmet[broken[0].Key]++
		}
	}
	var reasons []string
	for _, l := range f.required {
		if n := unmet[l.Key]; n > 0 {
			reasons = append(reasons, label.Int(n)+" by "+l.Key)
		}
	}
	return objective.RuledOut(rows, "point", reasons...)
}

func (f *findings) warnings() []string {
	if f.Exhausted && !f.Unfinished {
		return []string{fmt.Sprintf("the search reached its limit of points before it settled, so a better point is likely: raise max_evaluations from %d, or use fewer axes", f.optimiser.Limit)}
	}
	return nil
}
