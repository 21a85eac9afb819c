package slurm

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// defaultMaxArraySize is Slurm's own default. Indices stay below it.
const defaultMaxArraySize = 1001

// Job names a job, or a whole job array. The zero Job is none.
type Job struct {
	ID      string `json:"id"`
	Cluster string `json:"cluster,omitempty"` // empty for the local one
}

func (j Job) String() string {
	if j.Cluster == "" {
		return j.ID
	}
	return j.ID + " on cluster " + j.Cluster
}

// call runs one of Slurm's commands without the variables for which hide is true.
func call(ctx context.Context, hide func(variable string) bool, name string, args ...string) (stdout string, stderr []string, err error) {
	var out, messages bytes.Buffer
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &out, &messages, time.Second
	cmd.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool {
		variable, _, _ := strings.Cut(entry, "=")
		return hide != nil && hide(variable)
	})
	err = cmd.Run()
	stderr = strings.FieldsFunc(messages.String(), func(r rune) bool { return r == '\n' })
	if err != nil && len(stderr) > 0 {
		err = fmt.Errorf("%s (%w)", strings.Join(stderr, "; "), err)
	}
	return out.String(), stderr, err
}

var (
	maxArraySize  = regexp.MustCompile(`(?m)^MaxArraySize\s*=\s*(\d+)`)
	maxArrayTasks = regexp.MustCompile(`(?m)^SchedulerParameters\s*=.*\bmax_array_tasks=(\d+)`)
)

// mostShards returns the size of the largest array that counts from 1. Where
// scontrol does not answer, as in a dry run on a laptop, it assumes the default.
func mostShards(ctx context.Context) int {
	config, _, _ := call(ctx, nil, "scontrol", "show", "config")
	number := func(key *regexp.Regexp, fallback int) int {
		if match := key.FindStringSubmatch(config); match != nil {
			if n, err := strconv.Atoi(match[1]); err == nil {
				return n
			}
		}
		return fallback
	}
	size := number(maxArraySize, defaultMaxArraySize)
	return min(size-1, number(maxArrayTasks, size))
}

// queue holds the state of the user's waiting and running jobs, such as PENDING: for
// an array by the index of each such task, and for a plain job under 0.
type queue map[Job]map[int]string

func (q queue) holds(j Job) bool {
	_, held := q[j]
	return held
}

// read adds one cluster's jobs. It asks for all of the user's, because squeue
// fails on the id of a job that ended long ago.
func (q queue) read(ctx context.Context, cluster string) error {
	args := []string{"--noheader", "--all", "--array", "--user=" + strconv.Itoa(os.Getuid()), "--format=%F %K %T"}
	if cluster != "" {
		args = append(args, "--clusters="+cluster)
	}
	listing, _, err := call(ctx, isQueueFilter, "squeue", args...)
	for line := range strings.Lines(listing) {
		fields := strings.Fields(line)
		if len(fields) != 3 || fields[2] == "COMPLETING" { // such a job will do no more work
			continue
		}
		job := Job{fields[0], cluster}
		index, _ := strconv.Atoi(fields[1]) // 0 for the N/A of a plain job
		if q[job] == nil {
			q[job] = map[int]string{}
		}
		q[job][index] = fields[2]
	}
	return err
}

func isQueueFilter(variable string) bool { return strings.HasPrefix(variable, "SQUEUE_") }

// inherited are variables that sbatch must not see, whatever the script says.
// The last is set in a shell within another job, and would size the workers' pool.
var inherited = []string{"SBATCH_ARRAY_INX", "SBATCH_WAIT", "SBATCH_ERROR", "SLURM_CPUS_PER_TASK"}

// overriddenBy tells whether a variable of the environment would undo the script's options.
func (s *script) overriddenBy(variable string) bool {
	if slices.Contains(inherited, variable) {
		return true
	}
	set := append(optionsIn(s.directives), "requeue")
	for _, o := range s.options {
		if o.value != "" {
			set = append(set, o.name)
		}
	}
	return slices.ContainsFunc(set, func(name string) bool { return name != "" && subject(name) == subject(optionOf(variable)) })
}

// sbatchArgs queue a script on a cluster, to start when the given jobs have ended in any way.
func sbatchArgs(path, cluster string, after []Job) []string {
	args := []string{"--parsable"}
	if cluster != "" {
		args = append(args, "--clusters="+cluster)
	}
	if len(after) > 0 {
		args = append(args, "--dependency=afterany:"+strings.Join(ids(after), ":"))
	}
	return append(args, path)
}

func ids(jobs []Job) []string {
	list := make([]string, len(jobs))
	for i, job := range jobs {
		list[i] = job.ID
	}
	return list
}

// accepted matches sbatch's answer, "id" or "id;cluster", among whatever a site's wrapper prints.
var accepted = regexp.MustCompile(`(?m)^\s*(?:Submitted batch job )?(\d+)(?:;(\S+)| on cluster (\S+))?\s*$`)

// sbatch queues a job, and returns what Slurm had to say of it.
func sbatch(ctx context.Context, s *script, args []string) (job Job, remarks []string, err error) {
	answer, remarks, err := call(ctx, s.overriddenBy, "sbatch", args...)
	if err != nil {
		return Job{}, nil, err
	}
	matches := accepted.FindAllStringSubmatch(answer, -1)
	if matches == nil {
		return Job{}, remarks, fmt.Errorf("sbatch answered %q and no job id: see with squeue whether the job is queued", strings.TrimSpace(answer))
	}
	last := matches[len(matches)-1]
	return Job{last[1], cmp.Or(last[2], last[3])}, remarks, nil
}
