package runner_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"cdasweep/runner"
	"cdasweep/sweep"
)

// This runs one study of the shipped experiment "paper", on its synthetic data.
func Example() {
	dir, err := os.MkdirTemp("", "results")
	if err != nil {
		log.Fatal(err)
	}
	ctx := context.Background()
	exp, err := runner.Load(ctx, "paper", sweep.Options{Studies: []string{"markets"}})
	if err != nil {
		log.Fatal(err)
	}
	result, err := runner.Run(ctx, exp, runner.Options{Dir: dir})
	if err != nil {
		log.Fatal(err)
	}
	study := result.Study("markets")
	table, err := study.Table("results")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.40s…\n", study.Answer[0])
	for i, market := range table.Column("market") {
		kg, _ := table.Column("emissions_kg")[i].Float()
		fmt.Printf("%s: %.1f t of CO2\n", market, kg/1000)
	}
	os.RemoveAll(dir)
	// Output:
	// Against the feed-in tariff, the CDA cuts…
	// cda: 1.6 t of CO2
	// fit: 2.0 t of CO2
	// kda: 1.9 t of CO2
}
