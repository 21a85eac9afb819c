package auction

import "slices"

// record keeps p's settled bids with v.choice if they beat the best allocation.
// The search's rooms are wider than the limits, in a large round by more than
// Overfill, so this is where those are enforced: an overfilled offer is marked
// as shaved, and record reports whether it marked one.
func (v *solver) record(p *problem) (shaved bool) {
	v.trialIDs = append(v.trialIDs[:0], p.settled...)
	value := p.settledValue
	for _, j := range v.choice {
		if j != none {
			v.trialIDs = append(v.trialIDs, p.bids[j].id)
			value += p.bids[j].value
		}
	}
	if value <= v.result.Value {
		return false
	}
	// Added up in the order of the ids, the value cannot depend on that of the round's bids.
	slices.Sort(v.trialIDs)
	v.trialSources, value = v.trialSources[:0], 0
	for _, id := range v.trialIDs {
		v.trialSources = append(v.trialSources, v.sources[id])
		value += v.whole.bids[id].value
	}
	slices.Sort(v.trialSources)

	v.sold = filled(v.sold, len(v.round.Limits), 0)
	for _, j := range v.trialSources {
		b := &v.round.Bids[j]
		v.sold[b.Offer] += b.KWh
	}
	better := value > v.result.Value
	for k, limit := range v.round.Limits {
		if v.sold[k] > limit*(1+Overfill) {
			k := v.whole.numbers[k]
			better, shaved = false, shaved || !v.shaved[k]
			v.shaved[k] = true
		}
	}
	if better {
		v.result.Value, v.result.Bound = value, max(v.result.Bound, value)
		v.result.Accepted = append(v.result.Accepted[:0], v.trialSources...)
		v.chosen = append(v.chosen[:0], v.trialIDs...)
	}
	return shaved
}
