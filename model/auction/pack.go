package auction

// toleranceOfGap is the part of a round's present gap by which the knapsacks
// of one bound or allocation may together fall short.
const toleranceOfGap = 0.2

// pack solves the loaded knapsack, one of those of the offers that have these
// prices, and returns its bound. It takes more care as the search goes on.
func (v *solver) pack(room, margin float64, price []float64) float64 {
	scarce := 0
	for _, p := range price {
		if p > 0 {
			scarce++
		}
	}
	tolerance := toleranceOfGap * (v.result.Bound - v.result.Value) / float64(max(scarce, 1))
	if !v.warm() {
		return v.sack.solve(room, margin, tolerance, int(min(20_000+v.steps/4, 1<<22)))
	}
	// The knapsack is quicker to find a good packing, the improver to prove the best.
	tolerance /= 2
	items := v.sack.items
	bound := v.sack.solve(room, margin, tolerance, 200+4*len(items))
	better, known := &v.master.sack, 0.0
	better.reset()
	for i, it := range items {
		better.add(int32(i), it.kwh, it.profit)
		if it.taken {
			known += it.profit
		}
	}
	if bound-known <= tolerance {
		return bound
	}
	tighter, _ := better.solve(room, margin, known, tolerance, v.knapsackSteps())
	if n := better.packings(); n > 0 {
		for i := range items {
			items[i].taken = false
		}
		for _, i := range better.packing(n - 1) {
			items[i].taken = true
		}
	}
	return min(bound, tighter)
}
