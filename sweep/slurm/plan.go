package slurm

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"cdasweep/internal/config"
	"cdasweep/internal/folder"
	"cdasweep/internal/label"
	"cdasweep/sweep"
)

const defaultShards = 16

// Request is what to run, and how.
type Request struct {
	Experiment *sweep.Experiment
	Dir        string   // the result folder, which every node must see under the same path
	TaskArgs   []string // further arguments of sweep run, such as the --study flags that selected the studies
	Settings

	// Finished names studies of the experiment that need no more work, whatever the journal holds.
	Finished []string
}

// Plan is what a submission would queue.
type Plan struct {
	Days, DaysLeft int   // of the studies' designs, and of any batches that their searches wait for; failed days are left too
	SearchDays     int   // roughly how many more the searches will ask for
	Shards         int   // how many the days are split into
	Tasks          []int // shards for the new array, ascending
	Queued         []int // shards with days left that an earlier array still holds

	// Finished tells that nothing is left to simulate, not even a search.
	Finished bool
	// Gatherer is an earlier gathering job that makes a new one needless, if there is one.
	Gatherer Job

	Warnings []string

	req     Request
	dir     folder.Folder       // absolute
	number  int                 // of the submission
	studies []*sweep.Definition // those that may have work left
	surveys map[string]*sweep.Survey
	program program
	after   []Job // earlier jobs that the gathering must wait for
}

// Prepare plans a submission. It writes nothing and works without a cluster.
func Prepare(ctx context.Context, req Request) (*Plan, error) { return prepare(ctx, req, 0) }

// prepare is Prepare for the gathering job of a submission, or for 0.
func prepare(ctx context.Context, req Request, caller int) (*Plan, error) {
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
	delete(live, past.newest(func(r record) bool { return r.number == caller }).Gather) // its work is over
	engine, err := sweep.NewEngine(sweep.EngineOptions{Dir: req.Dir})
	if err != nil {
		return nil, err
	}
	defer engine.Close()
	if err := p.split(ctx, engine, past); err != nil {
		return nil, err
	}
	if err := p.countSearches(ctx, engine); err != nil {
		return nil, err
	}
	p.share(past, live)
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
	p.studies = slices.DeleteFunc(slices.Clone(req.Experiment.Studies), func(def *sweep.Definition) bool { return slices.Contains(req.Finished, def.Name) })
	if len(p.studies) < len(req.Experiment.Studies) {
		p.req.TaskArgs = selecting(req.TaskArgs, p.studies)
	}
	p.program, err = findProgram(p.dir, req.Program)
	return p, err
}

func (p *Plan) warnf(format string, args ...any) {
	p.Warnings = append(p.Warnings, fmt.Sprintf(format, args...))
}

// Empty tells that the plan has no job: all is finished, or in the hands of earlier jobs.
func (p *Plan) Empty() bool { return p.Finished || p.Gatherer.ID != "" }

// Summary says how much work is left, that of searches included, and which shards are already queued.
func (p *Plan) Summary() string {
	text := fmt.Sprintf("%s of %s left, in %s", label.Int(p.DaysLeft), label.Count(p.Days, "day"), label.Count(p.Shards, "shard"))
	if p.Queued != nil {
		text += "; already queued or running: " + Ranges(p.Queued)
	}
	switch {
	case p.Finished:
	case p.SearchDays > 0:
		return fmt.Sprintf("%s. Searches will ask for about %s more.", text, label.Count(p.SearchDays, "day"))
	case p.DaysLeft == 0:
		return text + ". A study has yet to finish its search or its measurements."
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
