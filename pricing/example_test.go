package pricing_test

import (
	"context"
	"fmt"
	"log"

	"cdasweep/pricing"
	"cdasweep/sweep"
)

// The homes of this experiment use 240 kWh a day, worth £48 at the grid's
// price. For wind they will pay 20% more or, nine chances in ten, 40% more.
func Example() {
	ctx := context.Background()
	exp, err := sweep.Load(ctx, "testdata/example.toml", sweep.Options{Kinds: map[string]sweep.Kind{"pricing": pricing.New}})
	if err != nil {
		log.Fatal(err)
	}
	engine, err := sweep.NewEngine(sweep.EngineOptions{})
	if err != nil {
		log.Fatal(err)
	}
	conclusion, err := engine.Run(ctx, exp.Studies[0])
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(conclusion.Answer[0])
	fmt.Println(conclusion.Answer[1])
	// Output:
	// With the given probabilities, wind can expect most, £56.16 a day, at a renewable price of 130% of the grid's; regret £5.28 on average, £52.80 at most.
	// The safest price is 110%: at least £52.80 a day, £52.80 expected; regret £8.64 on average, £9.60 at most.
}
