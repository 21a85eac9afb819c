package risk

import (
	"fmt"
	"math"

	"cdasweep/internal/label"
)

// Sentence words a candidate's spread for a study's answer.
func (s Spread) Sentence(replicates int, format func(float64) string) string {
	text := fmt.Sprintf("Over %d replicates: mean %s (95%% interval %s to %s), P50 %s, P90 %s",
		replicates, format(s.Mean), format(s.Low), format(s.High), format(s.P50), format(s.P90))
	if math.IsNaN(s.Wins) {
		return text + "."
	}
	return fmt.Sprintf("%s; the best choice in %s of them.", text, label.Percent(s.Wins))
}
