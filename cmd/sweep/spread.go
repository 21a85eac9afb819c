package main

import (
	"errors"
	"fmt"
	"slices"

	"cdasweep/internal/label"
	"cdasweep/internal/shell"
	"cdasweep/runner"
	"cdasweep/sweep"
	"cdasweep/sweep/slurm"
)

// gatheringFlag is for the batch scripts alone.
type gatheringFlag struct {
	Gathering int `hidden:"" placeholder:"N" help:"Act as the gathering job of the folder's N-th submission."`
}

// waitingError ends a command whose searches wait for shards.
type waitingError struct{ error }

// writeReport is runner.Run or runner.Report, but for the options.
type writeReport func(runner.Options) (*runner.Result, error)

// spread writes the report, and returns the batches that searches have left to shards.
func (a *app) spread(s *sweep.Spread, opts runner.Options, write writeReport) (batches []sweep.Batch, err error) {
	concluded := opts.Concluded
	s.Left = func(b sweep.Batch) { batches = append(batches, b) }
	opts.Spread, opts.Concluded = s, func(study *runner.Study) {
		if at := slices.IndexFunc(batches, func(b sweep.Batch) bool { return b.Study == study.Name }); at >= 0 {
			fmt.Fprintf(a.stdout, "%s: the search waits for a batch of %s\n", study.Name, label.Count(batches[at].Days, "day"))
		} else {
			concluded(study)
		}
	}
	result, err := write(opts)
	if err != nil || batches == nil {
		return nil, a.conclude(result, err)
	}
	fmt.Fprintf(a.stdout, "Report so far: %s\n", result.Page)
	return batches, nil
}

// sortBatches names the studies whose searches have moved on since their last batch, and those that have not.
func sortBatches(batches []sweep.Batch) (moving, stalled []string) {
	for _, b := range batches {
		if b.Stalled {
			stalled = append(stalled, b.Study)
		} else {
			moving = append(moving, b.Study)
		}
	}
	return moving, stalled
}

// spreadOverShards tells, by the exit code, whether the user's own shards have more to do.
func (a *app) spreadOverShards(dir string, smallBatch int, opts runner.Options, write writeReport) error {
	batches, err := a.spread(&sweep.Spread{SmallBatch: smallBatch}, opts, write)
	if batches == nil {
		return err
	}
	next := fmt.Sprintf(`"sweep run %s --shard I/N" for every I, and then this command again`, shell.Quote(dir))
	if moving, stalled := sortBatches(batches); moving == nil {
		return incompleteError{fmt.Errorf("the search of %s has gained no day since its batch was handed out: see why the shards did nothing, and run %s", label.List(stalled), next)}
	}
	return waitingError{errors.New("To carry on, run " + next)}
}

// gather is the work of a gathering job. It queues the next array and its own successor, if a search needs them.
func (a *app) gather(dir string, submission int, opts runner.Options, write writeReport) error {
	submit := "sweep submit " + shell.Quote(dir)
	a.carryOn = fmt.Sprintf(`"%s" carries on from it. If the job ran out of time, add a longer --gather-time`, submit)
	job, err := slurm.OpenGathering(dir, submission)
	if err != nil {
		return err
	}
	batches, err := a.spread(job.Spread(a.ctx), opts, write)
	if errors.As(err, new(incompleteError)) {
		return fmt.Errorf("%w\nTo do that on the cluster: %s", err, submit)
	}
	if batches == nil {
		return err
	}
	moving, stalled := sortBatches(batches)
	studies := moving
	if moving == nil {
		studies = stalled
	}
	exp, err := sweep.Open(a.ctx, dir, sweep.Options{Kinds: runner.Kinds(), Studies: studies})
	if err != nil {
		return err
	}
	plan, err := job.Continue(a.ctx, exp)
	if err == nil && moving == nil && !plan.Empty() { // otherwise another submission has the batch in hand
		return incompleteError{fmt.Errorf("the search of %s stops, because the last array finished none of its batch\n"+
			"\"sweep status %s\" shows the tasks' logs. All work is kept: when the cause is mended, carry on with: %s", label.List(stalled), shell.Quote(dir), submit)}
	}
	if err == nil {
		fmt.Fprintln(a.stdout, describePlan(plan))
		err = slurm.Find()
	}
	if err == nil {
		err = a.submit(plan, dir)
	}
	if err != nil {
		return fmt.Errorf("%w\nThis node could not queue the search's next batch. All work is kept: on a login node, carry on with: %s", err, submit)
	}
	return nil
}
