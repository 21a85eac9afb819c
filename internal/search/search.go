// Package search decides which points a study tries next. It knows nothing of
// energy: a study turns each proposal into a simulation and hands back how it fared.
//
// Every search here is deterministic and proposes its points in batches that
// depend only on earlier results, never on the number of workers. A stopped run
// therefore resumes by replaying the search against the journal. A search ends
// at the first batch with a missing result, since its next step is unknown.
package search

import "cmp"

// Verdict says whether a point may win. A search prefers the earlier verdicts.
type Verdict int

// The verdicts.
const (
	Feasible     Verdict = iota
	BreaksLimits         // of the feeder or of the study
	Unsolved             // the power flow has no solution in some hour
	NoResult             // the simulation failed or is missing, or the objective does not exist there
	NotAllowed           // the point is outside the space, and was simulated for comparison
)

func (v Verdict) String() string {
	return [...]string{"", "breaks a limit", "power flow unsolved", "no result", "not a candidate"}[v]
}

// Standing is how a point fared.
type Standing struct {
	Verdict Verdict
	Excess  float64 // how far it is from feasible, among the points of its verdict
	Cost    float64 // the objective, less being better
	Missing bool    // it has not been simulated yet
}

// Compare is negative if a is the better standing.
func Compare(a, b Standing) int {
	return cmp.Or(cmp.Compare(a.Verdict, b.Verdict), cmp.Compare(a.Excess, b.Excess), cmp.Compare(a.Cost, b.Cost))
}
