package objective

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"cdasweep/internal/label"
	"cdasweep/sweep"
)

// Why says why a finished row may not win: the feeder limit that it breaks, with
// where and when, or else the first of the given limits that it breaks. It is
// empty for a row that may win, and for one that is not finished.
func Why(words label.Words, limits []Limit, row *sweep.Row) string {
	broken := Broken(limits, row)
	if row.RuledOut() != "" || broken == nil {
		return row.RuledOut()
	}
	l := broken[0]
	name := words.Metric(l.Metric).Phrase()
	if l.Plus != nil {
		name += " with the other providers'"
	}
	if math.IsNaN(l.Of(row)) {
		return fmt.Sprintf("%s does not exist, and %s needs it", name, l.Key)
	}
	return fmt.Sprintf("%s is %s, beyond %s = %s", name, words.Value(l.Metric, l.Of(row)), l.Key, sweep.Number(l.Bound))
}

// RuledOut returns a sentence for a study's answer: how many of the rows the
// feeder cannot carry, why, and the worst case of each reason. It also tells of a breach
// that the feeder has by itself, and is empty if there is nothing to tell. The noun, such as "point", names a row. A study may add
// reasons of its own, such as "3 by budget".
func RuledOut(rows []*sweep.Row, noun string, reasons ...string) string {
	var unsolved, beyond, excused []*sweep.Row
	for _, row := range rows {
		switch {
		case row.Eligible() && row.Breach != nil:
			excused = append(excused, row)
		case !row.OK() || row.Eligible():
		case row.Get("unsolved_hours") > 0:
			unsolved = append(unsolved, row)
		default:
			beyond = append(beyond, row)
		}
	}
	reasons = slices.Clip(reasons)
	if beyond != nil {
		reasons = append(reasons, fmt.Sprintf("%s for breaking a feeder limit%s", label.Int(len(beyond)), worstCase(beyond)))
	}
	if unsolved != nil {
		reasons = append(reasons, fmt.Sprintf("%s for unsolved hours, in which the power flow has no solution%s", label.Int(len(unsolved)), firstUnsolved(unsolved)))
	}
	var sentences []string
	if len(reasons) > 0 {
		sentences = append(sentences, fmt.Sprintf("Ruled out, of %s: %s.", label.Count(len(rows), noun), label.List(reasons)))
	}
	if excused != nil {
		sentences = append(sentences, fmt.Sprintf("The feeder breaks a limit even without the providers%s. No %s is ruled out for that, unless it makes it worse.", worstCase(excused), noun))
	}
	return strings.Join(sentences, " ")
}

func worstCase(rows []*sweep.Row) string {
	worst := rows[0]
	for _, row := range rows {
		if row.Breach.WorseThan(worst.Breach) {
			worst = row
		}
	}
	if worst.Breach == nil {
		return ""
	}
	return " (at worst, " + worst.WorstHour() + ")"
}

func firstUnsolved(rows []*sweep.Row) string {
	if rows[0].Breach == nil {
		return ""
	}
	return " (as at " + rows[0].BreachAt.Format("15:04 on 2006-01-02") + ")"
}
