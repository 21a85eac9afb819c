package grid

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"cdasweep/internal/config"
	"cdasweep/internal/label"
	"cdasweep/sweep"
)

// maxEffects is the most axes whose effects the answer gives.
const maxEffects = 4

func (o *outcome) worst() int { return o.ranking[len(o.ranking)-1] }

func (o *outcome) flat() bool {
	return o.value(o.anchor(), o.aim.Metric) == o.value(o.worst(), o.aim.Metric)
}

func (o *outcome) answer(effects []effect) []string {
	subject := o.words.Metric(o.aim.Metric).Phrase()
	switch {
	case len(o.ranking) == 0 && o.anyRuledOut():
		return []string{fmt.Sprintf("No point can be ranked for %s: the feeder cannot carry any that has a result.", subject), o.ruledOut}
	case len(o.ranking) == 0:
		return []string{fmt.Sprintf("No point can be ranked: none has a result for %s.", subject)}
	}
	best, points := o.anchor(), label.Count(len(o.ranking), "point")
	only := "with a result"
	switch {
	case o.anyRuledOut():
		points, only = points+" that are not ruled out", "that is not ruled out"
	case len(o.ranking) < len(o.results):
		points += " with a result"
	}
	top, bottom := "highest", "lowest"
	if o.aim.Less {
		top, bottom = bottom, top
	}
	var lines []string
	switch {
	case len(o.ranking) == 1:
		lines = []string{fmt.Sprintf("The only point %s gives %s for %s, with %s.", only, o.amount(best), subject, o.pointWords(best))}
	case o.flat():
		lines = []string{fmt.Sprintf("No point stands out for %s: %s at each of %s.", subject, o.amount(best), points)}
	default:
		lines = []string{
			fmt.Sprintf("The %s value of %s is %s, with %s.", top, subject, o.amount(best), o.pointWords(best)),
			fmt.Sprintf("The %s of %s is %s, with %s.", bottom, points, o.amount(o.worst()), o.pointWords(o.worst())),
		}
		if o.grid.Layout == sweep.OneAtATime && o.results[0].Row.Eligible() {
			lines = append(lines, fmt.Sprintf("The base scenario gives %s.", o.amount(0)))
		}
		lines = append(lines, o.effectLines(effects)...)
	}
	if o.ruledOut != "" {
		lines = append(lines, o.ruledOut)
	}
	if replicates := len(o.results[best].Row.Replicates); replicates > 1 {
		format := func(v float64) string { return o.words.Value(o.aim.Metric, v) }
		lines = append(lines, "The best point's "+o.amount(best)+" is a mean. "+o.spreads[best].Sentence(replicates, format))
	}
	return lines
}

func (o *outcome) effectLines(effects []effect) []string {
	if len(effects) == 0 || len(o.cuts) == 1 {
		return nil
	}
	var parts []string
	for _, e := range effects[:min(len(effects), maxEffects)] {
		if e.Swing != nil {
			parts = append(parts, e.name+" "+o.words.Value(o.aim.Metric, *e.Swing))
		} else {
			parts = append(parts, e.name+" "+label.Fixed(*e.Correlation, 2))
		}
	}
	opening := o.during(o.aim.Metric, "Swing") + " along each axis, through the best point"
	switch o.grid.Layout {
	case sweep.OneAtATime:
		opening = o.during(o.aim.Metric, "Swing") + " along each axis"
	case sweep.LatinHypercube:
		opening = "Correlation with each axis"
	}
	return []string{opening + ": " + strings.Join(parts, ", ") + "."}
}

// periodVaries tells whether the points' totals cover different periods.
func (o *outcome) periodVaries() bool {
	return slices.ContainsFunc(o.grid.Names(), func(key string) bool {
		return config.Overlap(key, "period.days") || config.Overlap(key, "period.representative_days")
	})
}

// during ends text about all the points with their period, if they share one.
func (o *outcome) during(metric, text string) string {
	if o.periodVaries() {
		return text
	}
	return o.words.During(metric, text)
}

// wordsAt returns the words of one point, which may have its own period.
func (o *outcome) wordsAt(point int) label.Words {
	return label.For(o.scenario.With(o.results[point].Row.Set...).Spec())
}

func (o *outcome) amount(point int) string {
	return o.wordsAt(point).Amount(o.aim.Metric, o.value(point, o.aim.Metric))
}

// pointWords lists what a point sets, by the keys of the experiment file.
func (o *outcome) pointWords(point int) string {
	var parts []string
	for _, s := range o.results[point].Row.Set {
		value := sweep.CellOf(s).String()
		if v, numeric := sweep.CellOf(s).Float(); numeric {
			value = brief(v)
		}
		parts = append(parts, s.Key+" = "+value)
	}
	return cmp.Or(label.List(parts), "the base scenario")
}
