package rounds

import (
	"encoding/json"
	"fmt"
	"os"

	"cdasweep/model/auction"
)

// Solved is a round with what a reference solver found for it.
type Solved struct {
	auction.Round
	BestKnown  float64 // the value of its best allocation
	UpperBound float64 // its proven bound
}

// Read reads a rounds.jsonl file: one JSON object a round, with the keys
// consumers, limits, bids (each [consumer, offer, kWh, value]), best_known and
// upper_bound.
func Read(path string) ([]Solved, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()

	var all []Solved
	for dec := json.NewDecoder(f); dec.More(); {
		var line struct {
			Consumers  int          `json:"consumers"`
			Limits     []float64    `json:"limits"`
			Bids       [][4]float64 `json:"bids"`
			BestKnown  float64      `json:"best_known"`
			UpperBound float64      `json:"upper_bound"`
		}
		if err := dec.Decode(&line); err != nil {
			return nil, fmt.Errorf("%s: round %d: %w", path, len(all)+1, err)
		}
		r := auction.Round{Consumers: line.Consumers, Limits: line.Limits}
		for _, b := range line.Bids {
			r.Bids = append(r.Bids, auction.Bid{Consumer: int(b[0]), Offer: int(b[1]), KWh: b[2], Value: b[3]})
		}
		all = append(all, Solved{r, line.BestKnown, line.UpperBound})
	}
	return all, nil
}
