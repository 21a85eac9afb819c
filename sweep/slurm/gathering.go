package slurm

import (
	"context"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"cdasweep/internal/folder"
	"cdasweep/sweep"
)

// Gathering is a gathering job as it sees itself.
type Gathering struct {
	record record
}

// OpenGathering is for the gathering job of a folder's numbered submission.
func OpenGathering(dir string, submission int) (*Gathering, error) {
	past, err := readHistory(folder.Folder(dir))
	if err != nil {
		return nil, err
	}
	r := past.newest(func(r record) bool { return r.number == submission })
	if r.Shards == 0 {
		return nil, fmt.Errorf("%s cannot be read: submit the folder again", folder.Folder(dir).Path(folder.SlurmDir, submissionName(submission), recordFile))
	}
	return &Gathering{r}, nil
}

// Spread says which batches the job leaves to an array: the large ones, and
// all once it has used three quarters of its time. The rest is for the report.
func (g *Gathering) Spread(ctx context.Context) *sweep.Spread {
	s := &sweep.Spread{SmallBatch: sweep.DefaultSmallBatch}
	if small := g.record.Settings.SmallBatch; small != nil {
		s.SmallBatch = *small
	}
	if left, ok := timeLeft(ctx, os.Getenv("SLURM_JOB_ID")); ok {
		s.Until = time.Now().Add(left * 3 / 4)
	}
	return s
}

var squeueTime = regexp.MustCompile(`^(?:(\d+)-)?(?:(\d+):)?(\d+):(\d+)$`)

// timeLeft returns false for a job without a limit, or if squeue does not answer.
func timeLeft(ctx context.Context, job string) (left time.Duration, ok bool) {
	if job == "" {
		return 0, false
	}
	answer, _, _ := call(ctx, isQueueFilter, "squeue", "--noheader", "--jobs="+job, "--format=%L")
	match := squeueTime.FindStringSubmatch(strings.TrimSpace(answer))
	if match == nil {
		return 0, false
	}
	for i, unit := range []time.Duration{24 * time.Hour, time.Hour, time.Minute, time.Second} {
		n, _ := strconv.Atoi(match[i+1]) // 0 if it is left out
		left += time.Duration(n) * unit
	}
	return left, true
}

// Continue plans the next submission, with the settings of this one, for an
// experiment that was opened with the studies whose searches wait for a batch.
func (g *Gathering) Continue(ctx context.Context, exp *sweep.Experiment) (*Plan, error) {
	req := Request{Experiment: exp, Dir: exp.Dir, Settings: g.record.Settings}
	req.Directives = without(req.Directives, oneOffOptions...)
	req.TaskArgs = selecting(g.record.TaskArgs, exp.Studies)
	return prepare(ctx, req, g.record.number)
}

// selecting returns the arguments of a task with flags that select just these studies.
func selecting(args []string, studies []*sweep.Definition) []string {
	const flag = "--study="
	args = slices.DeleteFunc(slices.Clone(args), func(arg string) bool { return strings.HasPrefix(arg, flag) })
	for _, def := range studies {
		args = append(args, flag+def.Name)
	}
	return args
}
