package slurm

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"cdasweep/internal/folder"
	"cdasweep/internal/shell"
)

// Jobs are those of one submission. Either may be the zero Job.
type Jobs struct {
	Array  Job `json:"array,omitzero"`
	Gather Job `json:"gather,omitzero"`
}

// Find returns an error unless this machine has the command that submits jobs.
func Find() error {
	if !executable("sbatch") {
		return errors.New("sbatch is not on PATH: submit from a login node of a Slurm cluster, or see the scripts with --dry-run")
	}
	return nil
}

// Print writes each script below the command that would queue it.
func (p *Plan) Print(w io.Writer) {
	if p.Empty() {
		return
	}
	show := func(s *script, after []Job) {
		fmt.Fprintf(w, "\n# sbatch %s\n%s", shell.Join(sbatchArgs(p.path(s.file), p.cluster(), after)), s.text())
	}
	after := p.after
	if p.Tasks != nil {
		show(p.arrayScript(), nil)
		after = append(slices.Clip(after), Job{ID: "ARRAY_JOB_ID"})
	}
	show(p.gatherScript(), after)
}

// cluster is where earlier jobs wait: a job can only depend on those of its own cluster.
func (p *Plan) cluster() string {
	if len(p.after) == 0 {
		return ""
	}
	return p.after[0].Cluster
}

// Submit queues the plan's jobs. The experiment must have been saved into the
// result folder. It returns what Slurm accepted even with an error, and adds
// Slurm's remarks to the plan's warnings.
func (p *Plan) Submit(ctx context.Context) (Jobs, error) {
	if p.Empty() {
		return Jobs{}, nil
	}
	table, err := ReadSettings(p.req.Experiment)
	if err != nil {
		return Jobs{}, err
	}
	r := &record{
		Scenario: scenarioOf(p.req.Experiment), Studies: map[string]work{}, Shards: p.Shards, Tasks: p.Tasks,
		Settings: p.req.Settings, Table: table, TaskArgs: p.req.TaskArgs,
	}
	for study := range p.surveys {
		r.Studies[study] = p.work(study)
	}
	if err := p.freeze(); err != nil {
		return r.Jobs, err
	}
	if err := p.dir.WriteJSON(p.name(recordFile), r); err != nil { // a job may read it as soon as it is queued
		return r.Jobs, err
	}
	cluster, after := p.cluster(), slices.Clip(p.after)
	if p.Tasks != nil {
		if r.Array, err = p.queue(ctx, p.arrayScript(), cluster, nil); err != nil {
			return r.Jobs, fmt.Errorf("the job array was not queued: %w", err)
		}
		if err := p.dir.WriteJSON(p.name(recordFile), r); err != nil {
			return r.Jobs, err
		}
		cluster, after = r.Array.Cluster, append(after, r.Array)
	}
	if r.Gather, err = p.queue(ctx, p.gatherScript(), cluster, after); err != nil {
		return r.Jobs, fmt.Errorf("the gathering job was not queued: %w\nsubmit again to queue only that, or run this when all tasks have ended: sweep report %s",
			err, shell.Quote(p.req.Dir))
	}
	return r.Jobs, p.dir.WriteJSON(p.name(recordFile), r)
}

// freeze makes the submission's folder, with all that its jobs need.
func (p *Plan) freeze() error {
	manifest, err := os.ReadFile(p.dir.Path(folder.ManifestFile))
	if err != nil {
		return err
	}
	if err := os.MkdirAll(p.dir.Path(folder.SlurmDir), 0o777); err != nil {
		return err
	}
	if err := os.Mkdir(p.path(""), 0o777); errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("another submission into %s has just been made: submit again to queue whatever it left out", p.req.Dir)
	} else if err != nil {
		return err
	}
	// Slurm accepts a job whose log folder is missing, and then fails it without a word.
	if err := os.Mkdir(p.Logs(), 0o777); err != nil {
		return err
	}
	warnings, err := p.program.install(p.dir)
	if p.Warnings = append(p.Warnings, warnings...); err != nil {
		return err
	}
	return p.dir.WriteBytes(p.name(folder.ManifestFile), manifest)
}

// queue writes a script and hands it to sbatch.
func (p *Plan) queue(ctx context.Context, s *script, cluster string, after []Job) (Job, error) {
	if err := p.dir.WriteBytes(p.name(s.file), []byte(s.text())); err != nil {
		return Job{}, err
	}
	job, remarks, err := sbatch(ctx, s, sbatchArgs(p.path(s.file), cluster, after))
	if p.Warnings = append(p.Warnings, remarks...); err != nil {
		return Job{}, fmt.Errorf("%w\nits script is %s", err, p.path(s.file))
	}
	return job, nil
}
