package objective

import (
	"fmt"

	"cdasweep/internal/label"
	"cdasweep/sweep"
)

// RuledOut returns a sentence for a study's answer: how many of the rows the
// feeder cannot carry, why, and the worst case of each reason. It is empty if
// there are none. The noun, such as "point", names a row.
func RuledOut(rows []*sweep.Row, noun string) string {
	var unsolved, beyond []*sweep.Row
	for _, row := range rows {
		switch {
		case !row.OK() || row.Eligible():
		case row.Get("unsolved_hours") > 0:
			unsolved = append(unsolved, row)
		default:
			beyond = append(beyond, row)
		}
	}
	var reasons []string
	if beyond != nil {
		reasons = append(reasons, fmt.Sprintf("%s for breaking a feeder limit%s", label.Int(len(beyond)), worstCase(beyond)))
	}
	if unsolved != nil {
		reasons = append(reasons, fmt.Sprintf("%s for unsolved hours, in which the power flow has no solution%s", label.Int(len(unsolved)), firstUnsolved(unsolved)))
	}
	if reasons == nil {
		return ""
	}
	return fmt.Sprintf("Ruled out, of %s: %s.", label.Count(len(rows), noun), label.List(reasons))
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
	return " (at worst, " + worst.RuledOut() + ")"
}

func firstUnsolved(rows []*sweep.Row) string {
	if rows[0].Breach == nil {
		return ""
	}
	return " (as at " + rows[0].BreachAt.Format("15:04 on 2006-01-02") + ")"
}
