package highs_test

import (
	"log"
	"os"

	"cdasweep/model/auction"
	"cdasweep/model/highs"
)

func ExampleWriteRound() {
	round := &auction.Round{
		Consumers: 2,
		Limits:    []float64{3},
		Bids: []auction.Bid{
			{Consumer: 0, Offer: 0, KWh: 2, Value: 0.45},
			{Consumer: 1, Offer: 0, KWh: 1.5, Value: 0.35},
		},
	}
	if err := highs.WriteRound(os.Stdout, round); err != nil {
		log.Fatal(err)
	}
	// Output:
	// \ Social welfare of one round (eq. 4)
	// Maximize
	//  objective: + 0.45 x_0 + 0.35 x_1
	// Subject To
	//  consumer_0: + 1 x_0 <= 1
	//  consumer_1: + 1 x_1 <= 1
	//  offer_0: + 2 x_0 + 1.5 x_1 <= 3
	// Binary
	//  x_0
	//  x_1
	// End
}
