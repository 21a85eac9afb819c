package auction_test

import (
	"context"
	"fmt"

	"cdasweep/model/auction"
)

// Three consumers bid for two offers. Taking the most valuable bid first would
// earn 2.40; the best allocation leaves that bid out.
func Example() {
	round := auction.Round{
		Consumers: 3,
		Limits:    []float64{6, 5},
		Bids: []auction.Bid{
			{Consumer: 0, Offer: 0, KWh: 5, Value: 1.5},
			{Consumer: 0, Offer: 1, KWh: 5, Value: 1.3},
			{Consumer: 1, Offer: 0, KWh: 3, Value: 0.8},
			{Consumer: 1, Offer: 1, KWh: 3, Value: 0.9},
			{Consumer: 2, Offer: 0, KWh: 3, Value: 0.7},
		},
	}
	var clearer auction.Clearer
	options := auction.Options{Gap: auction.DefaultGap, Effort: auction.DefaultEffort}
	allocation, err := clearer.Clear(context.Background(), &round, options)
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, j := range allocation.Accepted {
		bid := round.Bids[j]
		fmt.Printf("consumer %d buys %g kWh of offer %d\n", bid.Consumer, bid.KWh, bid.Offer)
	}
	fmt.Printf("welfare %.2f, at most %.2f\n", allocation.Value, allocation.Bound)
	// Output:
	// consumer 0 buys 5 kWh of offer 1
	// consumer 1 buys 3 kWh of offer 0
	// consumer 2 buys 3 kWh of offer 0
	// welfare 2.80, at most 2.80
}
