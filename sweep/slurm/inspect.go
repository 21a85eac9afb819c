package slurm

import (
	"context"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"cdasweep/internal/folder"
	"cdasweep/sweep"
)

// The states of a Task that is not in the queue. One that is has Slurm's own
// state in lower case, such as "pending" or "running".
const (
	Done      = "done"
	Ended     = "ended"      // a gathering job, which may have failed
	Failed    = "failed"     // a shard whose job ended with days left
	NotQueued = "not queued" // Slurm refused it, or it was never submitted
	Unknown   = "unknown"    // squeue does not answer
)

// Task is how a shard or a gathering job stands.
type Task struct {
	Shard int    `json:"shard,omitempty"`
	State string `json:"state"`
	Job   string `json:"job,omitempty"` // as scancel takes it
	Log   string `json:"log,omitempty"`
}

// Queued tells whether the job waits or runs.
func (t Task) Queued() bool {
	return !slices.Contains([]string{Done, Ended, Failed, NotQueued, Unknown}, t.State)
}

// Inspection is a result folder's submissions beside the queue.
type Inspection struct {
	// Err is why the queue could not be read, if it could not.
	Err error

	dir  folder.Folder
	past *history
	live queue
}

// Inspect reads a folder's submissions and the queue. It returns nil if there are none.
// Call it before reading the journal, so that a task that ends meanwhile is in one of them.
func Inspect(ctx context.Context, dir string) (*Inspection, error) {
	past, err := readHistory(folder.Folder(dir))
	if err != nil || past.records == nil {
		return nil, err
	}
	in := &Inspection{dir: folder.Folder(dir), past: past}
	in.live, in.Err = past.queue(ctx)
	return in, nil
}

func (r record) has(study string) bool { return r.Studies == nil || r.Studies[study] != work{} }

// Split returns the number of shards of a study's last submission, or 0 if it has had none.
func (in *Inspection) Split(study string) int {
	return in.past.newest(func(r record) bool { return r.has(study) }).Shards
}

// Shards tells how each shard of a study stands, given a survey of it as Split says.
func (in *Inspection) Shards(exp *sweep.Experiment, study string, s *sweep.Survey) []Task {
	tasks, scenario := make([]Task, in.Split(study)), scenarioOf(exp)
	for i := range tasks {
		tasks[i] = Task{Shard: i + 1, State: Done}
	}
	for _, shard := range s.ShardsLeft {
		tasks[shard-1].State = NotQueued
	}
	for _, r := range in.past.records {
		if !r.has(study) || r.Array.ID == "" || r.Shards != len(tasks) || r.Studies != nil && (r.Scenario != scenario || r.Studies[study].Batch != s.Batch) {
			continue
		}
		for i := range tasks {
			t := &tasks[i]
			state, queued := in.live[r.Array][t.Shard]
			if _, submitted := slices.BinarySearch(r.Tasks, t.Shard); !submitted && r.Studies != nil || t.Queued() {
				continue
			}
			t.Job, t.Log = r.Array.ID+"_"+strconv.Itoa(t.Shard), in.log(r, "task-"+strconv.Itoa(t.Shard)+".log", "tasks.log")
			switch {
			case t.State == Done:
			case queued:
				t.State = strings.ToLower(state)
			case in.Err != nil:
				t.State = Unknown
			default:
				t.State = Failed
			}
		}
	}
	return tasks
}

// Gatherer tells how the last gathering job stands.
func (in *Inspection) Gatherer() Task {
	r := in.past.newest(func(r record) bool { return r.Gather.ID != "" })
	t := Task{State: Ended, Job: r.Gather.ID, Log: in.log(r, "gather.log")}
	switch state, queued := in.live[r.Gather][0]; {
	case t.Job == "":
		t.State = NotQueued
	case queued:
		t.State = strings.ToLower(state)
	case in.Err != nil:
		t.State = Unknown
	}
	return t
}

// log returns the first of a submission's logs that exists, or "" for a job that never started.
func (in *Inspection) log(r record, names ...string) string {
	for _, name := range names {
		path := in.dir.Path(folder.SlurmDir, submissionName(r.number), "logs", name)
		if _, err := os.Stat(path); err == nil {
			return path
		}
	}
	return ""
}

// LogEnd returns the last few lines of the task's log.
func (t Task) LogEnd() []string {
	const mostLines, mostBytes = 4, 4096
	f, err := os.Open(t.Log)
	if err != nil {
		return nil
	}
	defer f.Close()
	_, _ = f.Seek(-mostBytes, io.SeekEnd) // a shorter log is read from its start
	text, _ := io.ReadAll(f)
	lines := strings.FieldsFunc(strings.ToValidUTF8(string(text), ""), func(r rune) bool { return r == '\n' })
	return lines[max(len(lines)-mostLines, 0):]
}
