package risk

import (
	"fmt"

	"cdasweep/internal/label"
)

// Sentence words a candidate's spread for a study's answer.
func (s Spread) Sentence(replicates int, format func(float64) string) string {
	return fmt.Sprintf("Over %d replicates: mean %s (95%% interval %s to %s), P50 %s, P90 %s; the best choice in %s of them.",
		replicates, format(s.Mean), format(s.Low), format(s.High), format(s.P50), format(s.P90), label.Percent(s.Wins))
}
