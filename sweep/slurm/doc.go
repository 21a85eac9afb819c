// Package slurm runs an experiment on a Slurm cluster.
//
// [ReadSettings] reads the [slurm] table. [Prepare] compares the experiment
// with the result folder's journal and with the queue, and plans a job array of
// the shards that have days left, followed by a job that gathers them.
// [Plan.Print] shows the scripts and [Plan.Submit] queues them.
//
// The gathering job carries on any search. When one asks for a large batch,
// [Gathering.Continue] makes the next submission. [Inspect] tells how the jobs stand.
//
// Each submission has a numbered folder under DIR/slurm with its scripts, its
// logs, a copy of the manifest and the ids of its jobs. The jobs read nothing
// outside DIR, so the experiment, its data and the program may all change
// while they wait.
package slurm
