package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"cdasweep/internal/config"
	"cdasweep/internal/digest"
	"cdasweep/internal/folder"
	"cdasweep/internal/label"
	"cdasweep/internal/shell"
	"cdasweep/sweep"
)

const defaultShards = 16

// Request is what to run, and how.
type Request struct {
	Experiment *sweep.Experiment
	Dir        string   // the result folder, which every node must see under the same path
	TaskArgs   []string // further arguments of sweep run, such as the --study flags that selected the studies
	Settings
}

// Plan is what a submission would queue.
type Plan struct {
	Days, DaysLeft int   // of the studies' designs; failed days are left too
	Shards         int   // how many the days are split into
	Tasks          []int // shards for the new array, ascending
	Queued         []int // shards with days left that an earlier array still holds

	// Finished tells that nothing is left to simulate, not even a search.
	Finished bool
	// Gatherer is an earlier gathering job that makes a new one needless, if there is one.
	Gatherer Job

	Warnings []string

	req     Request
	dir     folder.Folder // absolute
	number  int           // of the submission
	work    string
	program program
	after   []Job // earlier jobs that the gathering must wait for
}

// Prepare plans a submission. It writes nothing and works without a cluster.
func Prepare(ctx context.Context, req Request) (*Plan, error) {
	p, err := newPlan(req)
	if err != nil {
		return nil, err
	}
	past, err := readHistory(p.dir)
	if err != nil {
		return nil, err
	}
	p.number = past.last + 1
	// The queue is read before the journal, so that a task that ends meanwhile is in one of them.
	live, err := past.queue(ctx)
	if err != nil {
		p.warnf("cannot tell whether earlier jobs are still queued, so their work may be queued again: squeue: %v", err)
	}
	engine, err := sweep.NewEngine(sweep.EngineOptions{Dir: req.Dir})
	if err != nil {
		return nil, err
	}
	left, err := p.split(ctx, engine, past.latest())
	if err != nil {
		return nil, err
	}
	if p.DaysLeft == 0 {
		if p.Finished, err = allFinished(ctx, engine, req.Experiment); err != nil {
			return nil, err
		}
	}
	p.share(left, past, live)
	return p, nil
}

func newPlan(req Request) (*Plan, error) {
	dir, err := filepath.Abs(req.Dir)
	if err != nil {
		return nil, err
	}
	var problems config.Problems
	req.Check(func(key, problem string) { problems.Add(config.Problem{Key: "slurm." + key, Message: problem}) })
	if strings.ContainsFunc(dir, unicode.IsControl) {
		problems.Add(fmt.Errorf("a batch script cannot name %q: choose a result folder without line breaks or control characters", dir))
	}
	if len(problems) > 0 {
		return nil, problems
	}
	p := &Plan{req: req, dir: folder.Folder(dir)}
	p.program, err = findProgram(p.dir, req.Program)
	return p, err
}

func (p *Plan) warnf(format string, args ...any) {
	p.Warnings = append(p.Warnings, fmt.Sprintf(format, args...))
}

// split settles the number of shards, and returns those that have days left.
func (p *Plan) split(ctx context.Context, engine *sweep.Engine, latest record) ([]int, error) {
	most := mostShards(ctx)
	if most < 1 {
		return nil, errors.New(`this cluster allows no job arrays (MaxArraySize): submit jobs of "sweep run --shard I/N" yourself`)
	}
	if p.req.Shards > most {
		p.warnf("this cluster's arrays hold at most %d tasks (MaxArraySize), so the work is split into that many and not %d", most, p.req.Shards)
	}
	left, err := p.survey(ctx, engine, min(cmp.Or(p.req.Shards, latest.Shards, defaultShards), most))
	if err == nil && p.req.Shards == 0 && latest.Shards > 0 && latest.Work != p.work {
		return p.survey(ctx, engine, min(defaultShards, most))
	}
	return left, err
}

// survey counts the days as split into the given number of shards, less any that would be empty.
func (p *Plan) survey(ctx context.Context, engine *sweep.Engine, shards int) (left []int, err error) {
	var fingerprints []string
	longest := 1
	p.Days, p.DaysLeft = 0, 0
	for _, def := range p.req.Experiment.Studies {
		s, err := engine.Survey(ctx, def, shards)
		if err != nil {
			return nil, err
		}
		p.Days, p.DaysLeft, longest = p.Days+s.Days, p.DaysLeft+s.DaysLeft, max(longest, s.Days)
		left, fingerprints = append(left, s.ShardsLeft...), append(fingerprints, s.Fingerprint())
	}
	// Days are dealt out in turn, so dropping the empty shards moves none of them.
	p.Shards, p.work = min(shards, longest), digest.Of(fingerprints).String()
	slices.Sort(left)
	return slices.Compact(left), nil
}

func allFinished(ctx context.Context, engine *sweep.Engine, exp *sweep.Experiment) (bool, error) {
	for _, def := range exp.Studies {
		if finished, err := engine.Finished(ctx, def); !finished {
			return false, err
		}
	}
	return true, nil
}

// share divides the shards that have days left between earlier arrays and the new one.
func (p *Plan) share(left []int, past *history, live queue) {
	same := func(r record) bool { return r.Work == p.work && r.Shards == p.Shards }
	var held []int
	for _, r := range past.records {
		switch {
		case !live.holds(r.Array):
		case same(r):
			held, p.after = append(held, live[r.Array]...), append(p.after, r.Array)
		default:
			p.warnf("job %s is still queued with other inputs or another number of shards: if it is no longer wanted, %s", r.Array, cancelCommand(r.Array))
		}
		if live.holds(r.Gather) { // were it to end last, it would write older tables over newer ones
			p.after = append(p.after, r.Gather)
		}
	}
	for _, shard := range left {
		if slices.Contains(held, shard) {
			p.Queued = append(p.Queued, shard)
		} else {
			p.Tasks = append(p.Tasks, shard)
		}
	}
	if latest := past.latest(); p.Tasks == nil && same(latest) && live.holds(latest.Gather) {
		p.Gatherer = latest.Gather
	}
}

func cancelCommand(job Job) string {
	if job.Cluster == "" {
		return "scancel " + job.ID
	}
	return shell.Join([]string{"scancel", "--clusters=" + job.Cluster, job.ID})
}

// Empty tells that the plan has no job: all is finished, or in the hands of earlier jobs.
func (p *Plan) Empty() bool { return p.Finished || p.Gatherer.ID != "" }

// Summary says in a sentence how much work is left and which shards are already queued.
func (p *Plan) Summary() string {
	text := fmt.Sprintf("%s of %s left, in %s", label.Int(p.DaysLeft), label.Count(p.Days, "day"), label.Count(p.Shards, "shard"))
	if p.Queued != nil {
		text += "; already queued or running: " + Ranges(p.Queued)
	}
	return text + "."
}

// name returns the path of one of the submission's files within the result folder.
func (p *Plan) name(file string) string {
	return filepath.Join(folder.SlurmDir, submissionName(p.number), file)
}

func (p *Plan) path(file string) string { return p.dir.Path(p.name(file)) }

// Logs returns the folder that the jobs log to.
func (p *Plan) Logs() string { return p.path("logs") }
