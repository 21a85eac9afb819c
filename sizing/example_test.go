package sizing_test

import (
	"context"
	"fmt"
	"log"

	"cdasweep/sizing"
	"cdasweep/sweep"
)

func Example() {
	ctx := context.Background()
	exp, err := sweep.Load(ctx, "testdata/one-home.toml", sweep.Options{Kinds: map[string]sweep.Kind{"sizing": sizing.New}})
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
	// Output: Best size for mill: 12 kW with no battery, with NPV £56,880 (scaled up from 1 day).
}
