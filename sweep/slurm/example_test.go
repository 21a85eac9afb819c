package slurm_test

import (
	"context"
	"fmt"
	"log"

	"cdasweep/runner"
	"cdasweep/sweep"
	"cdasweep/sweep/slurm"
)

func Example() {
	ctx := context.Background()
	exp, err := sweep.Load(ctx, "testdata/example.toml", sweep.Options{Kinds: runner.Kinds()})
	if err != nil {
		log.Fatal(err)
	}
	settings, err := slurm.ReadSettings(exp)
	if err != nil {
		log.Fatal(err)
	}
	plan, err := slurm.Prepare(ctx, slurm.Request{Experiment: exp, Dir: "results/example", Settings: settings})
	if err != nil {
		log.Fatal(err)
	}
	// On a cluster, exp.Save and plan.Submit would follow.
	fmt.Println(plan.Summary())
	fmt.Println("to queue:", slurm.Ranges(plan.Tasks))
	// Output:
	// 3 of 3 days left, in 2 shards.
	// to queue: 1-2
}
