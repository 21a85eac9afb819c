package placement_test

import (
	"context"
	"fmt"
	"log"

	"cdasweep/placement"
	"cdasweep/sweep"
)

// A steady 1,000 kW generator saves the 33-bus feeder most at bus 30.
func Example() {
	ctx := context.Background()
	exp, err := sweep.Load(ctx, "testdata/megawatt.toml", sweep.Options{Kinds: map[string]sweep.Kind{"placement": placement.New}})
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
	best := conclusion.Results[conclusion.Ranking[0]]
	fmt.Println(conclusion.Answer[0])
	fmt.Printf("%.3f kW lost with the plant at bus %s\n", best.Row.Get("feeder_losses_kwh")/24, best.Axes[0])
	// Output:
	// Best for the least feeder losses: plant at 30, with 3,055 kWh a day against 4,864 kWh at the start (37.2% less).
	// 127.281 kW lost with the plant at bus 30
}
