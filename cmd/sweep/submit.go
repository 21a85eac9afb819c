package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/alecthomas/kong"

	"cdasweep/internal/folder"
	"cdasweep/internal/label"
	"cdasweep/internal/record"
	"cdasweep/internal/shell"
	"cdasweep/runner"
	"cdasweep/sweep"
	"cdasweep/sweep/slurm"
)

type submitCommand struct {
	runFlags
	DryRun bool       `help:"Print the scripts. Writes and submits nothing."`
	Slurm  slurmFlags `embed:"" group:"Slurm (each overrides its key in the [slurm] table)"`
}

type slurmFlags struct {
	Shards       *int       `placeholder:"N" help:"Tasks in the array. Default: as when this work was last submitted, else 16."`
	Throttle     *int       `placeholder:"N" help:"Tasks that may run at once; 0 for no limit."`
	Partition    string     `placeholder:"NAME" help:"The partition to run in."`
	Account      string     `placeholder:"NAME" help:"The account to charge."`
	Time         string     `placeholder:"LIMIT" help:"Time limit of a task, like 02:00:00."`
	CPUs         *int       `name:"cpus" aliases:"cpus-per-task" placeholder:"N" help:"CPUs of a task."`
	Memory       string     `aliases:"mem" placeholder:"SIZE" help:"Memory of a task, like 4G."`
	GatherTime   string     `placeholder:"LIMIT" help:"Time limit of the gathering job, which also leads the searches. Default: a task's."`
	GatherCPUs   *int       `name:"gather-cpus" placeholder:"N" help:"CPUs of the gathering job. Default: a task's."`
	GatherMemory string     `placeholder:"SIZE" help:"Memory of the gathering job. Default: a task's."`
	SmallBatch   *int       `placeholder:"DAYS" help:"The largest batch of a search that the gathering job simulates itself. Default: 100."`
	Directive    directives `placeholder:"OPTION" help:"A further sbatch option, like --directive=--qos=long. May be repeated, and adds to the table's."`
	Program      string     `placeholder:"PATH" help:"The sweep that the nodes run. Default: a copy of this one, kept in the result folder."`
}

// directives is a repeated flag whose values start with dashes.
type directives []string

// Decode is called by the flag parser.
func (d *directives) Decode(ctx *kong.DecodeContext) error {
	value := ctx.Scan.Pop()
	if value.IsEOL() {
		return errors.New("give an sbatch option, like --directive=--qos=long")
	}
	*d = append(*d, fmt.Sprint(value.Value))
	return nil
}

func (*submitCommand) Help() string {
	return `The experiment, its data and this program are frozen into the result folder, which every node must see under the same path. The same command again queues only what is neither done nor still in the queue. EXPERIMENT may also be that folder, which remembers the Slurm flags of its last submission.

    sweep submit cluster --dry-run
    sweep submit mine.toml --out /scratch/me/mine --shards 100 --cpus 4 --time 02:00:00`
}

func (c *submitCommand) Run(a *app) error {
	req, opts, err := c.request(a)
	if err != nil {
		return err
	}
	if req.Experiment.Dir != "" && !c.DryRun { // an earlier release's folder is upgraded before its days are counted
		if err := runner.Prepare(req.Experiment, opts); err != nil {
			return err
		}
	}
	plan, err := slurm.Prepare(a.ctx, req)
	if err != nil {
		return err
	}
	a.warn("", plan.Warnings...)
	if c.DryRun {
		fmt.Fprintf(a.stdout, "# %s\n", describePlan(plan))
		plan.Print(a.stdout)
		return nil
	}
	if !plan.Empty() {
		if err := slurm.Find(); err != nil {
			return err
		}
	}
	if req.Experiment.Dir == "" {
		if err := runner.Prepare(req.Experiment, opts); err != nil {
			return err
		}
	}
	fmt.Fprintln(a.stdout, describePlan(plan))
	if plan.Finished { // the tables may still have holes from before the last task ended
		frozen, err := sweep.Open(a.ctx, req.Dir, sweep.Options{Kinds: runner.Kinds(), Studies: c.Study}) // as frozen, a finished study needs no journal
		if err != nil {
			return err
		}
		return a.conclude(runner.Run(a.ctx, frozen, opts))
	}
	return a.submit(plan, req.Dir)
}

// request reads the experiment and lays the flags over its [slurm] table.
func (c *submitCommand) request(a *app) (req slurm.Request, opts runner.Options, err error) {
	if req.Experiment, opts, err = c.open(a); err != nil {
		return req, opts, errors.Join(err, c.Slurm.override(&slurm.Settings{}))
	}
	req.Dir = opts.Folder(req.Experiment)
	if info, err := os.Stat(c.Experiment); req.Experiment.Dir != "" && err == nil && !info.IsDir() {
		return req, opts, usagef("%s is a manifest: name the experiment's file, or the folder %s", c.Experiment, req.Dir)
	}
	read := slurm.ReadSettings
	if req.Experiment.Dir != "" {
		read = slurm.LastSettings
	}
	if req.Settings, err = read(req.Experiment); err != nil {
		return req, opts, err
	}
	if req.Finished, err = finishedStudies(req.Experiment, req.Dir); err != nil {
		return req, opts, err
	}
	for _, name := range c.Study {
		req.TaskArgs = append(req.TaskArgs, "--study="+name)
	}
	if c.Workers != nil {
		req.TaskArgs = append(req.TaskArgs, "--workers="+strconv.Itoa(*c.Workers))
	}
	if c.FailFast {
		req.TaskArgs = append(req.TaskArgs, "--fail-fast")
	}
	err = c.Slurm.override(&req.Settings)
	if req.Program == "" { // a named program may set up what this node lacks
		err = errors.Join(err, req.Experiment.CheckSolver())
	}
	return req, opts, err
}

// finishedStudies names the studies whose records are all that the experiment asks for.
func finishedStudies(exp *sweep.Experiment, dir string) (names []string, err error) {
	out := folder.Folder(dir)
	m, err := folder.ReadManifest(out.Path(folder.ManifestFile))
	if m == nil {
		return nil, err
	}
	studies := m.Studies // a folder runs as it was frozen, whichever version froze it
	if exp.Dir == "" {
		studies = exp.Unchanged(m)
	}
	for _, name := range studies {
		stored, _, err := record.Read(out, m, name)
		if err != nil {
			return nil, err
		}
		if stored.Settles(m) {
			names = append(names, name)
		}
	}
	return names, nil
}

// override lays the flags over settings that have been checked.
func (f *slurmFlags) override(s *slurm.Settings) error {
	var errs []error
	number := func(flag string, given *int, least, most int, dst *int) {
		if given == nil {
			return
		}
		if *dst = *given; *given < least || *given > most {
			errs = append(errs, usagef("%s must be from %d to %s", flag, least, label.Int(most)))
		}
	}
	const mostTasks = 1_000_000
	number("--shards", f.Shards, 1, mostTasks, &s.Shards)
	number("--throttle", f.Throttle, 0, mostTasks, &s.Throttle)
	number("--cpus", f.CPUs, 1, maxWorkers, &s.CPUs)
	number("--gather-cpus", f.GatherCPUs, 1, maxWorkers, &s.Gather.CPUs)
	if f.SmallBatch != nil {
		s.SmallBatch = new(int)
		number("--small-batch", f.SmallBatch, 0, 1_000_000_000, s.SmallBatch)
	}
	s.Partition, s.Account = cmp.Or(f.Partition, s.Partition), cmp.Or(f.Account, s.Account)
	s.Time, s.Gather.Time = cmp.Or(f.Time, s.Time), cmp.Or(f.GatherTime, s.Gather.Time)
	s.Memory, s.Gather.Memory = cmp.Or(f.Memory, s.Memory), cmp.Or(f.GatherMemory, s.Gather.Memory)
	s.Directives = slices.DeleteFunc(s.Directives, func(d string) bool { return slices.Contains(f.Directive, d) })
	s.Directives, s.Program = append(s.Directives, f.Directive...), cmp.Or(f.Program, s.Program)
	s.Check(func(key, problem string) {
		errs = append(errs, usagef("--%s: %s", strings.NewReplacer(".", "-", "directives", "directive").Replace(key), problem))
	})
	return errors.Join(errs...)
}

func describePlan(plan *slurm.Plan) string {
	switch {
	case plan.Finished:
		return "Nothing to submit: every point is done."
	case plan.Empty():
		return fmt.Sprintf("%s Nothing to submit: job %s gathers the results.", plan.Summary(), plan.Gatherer)
	}
	return plan.Summary()
}

func (a *app) submit(plan *slurm.Plan, dir string) error {
	jobs, err := plan.Submit(a.ctx)
	a.warn("", plan.Warnings...)
	if jobs.Array.ID != "" {
		fmt.Fprintf(a.stdout, "Submitted job array %s, for shards %s.\n", jobs.Array, slurm.Ranges(plan.Tasks))
	}
	if jobs.Gather.ID != "" {
		fmt.Fprintf(a.stdout, "Submitted gathering job %s, which writes the report.\n", jobs.Gather)
	}
	if jobs != (slurm.Jobs{}) {
		fmt.Fprintf(a.stdout, "Logs: %s\nProgress: sweep status %s\n", plan.Logs(), shell.Quote(dir))
	}
	return err
}
