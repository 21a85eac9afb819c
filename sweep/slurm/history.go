package slurm

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strconv"

	"cdasweep/internal/digest"
	"cdasweep/internal/folder"
	"cdasweep/sweep"
)

const recordFile = "jobs.json"

// record is what a submission's folder says of its work, and of the jobs that Slurm accepted.
type record struct {
	Scenario string          `json:"scenario"` // identifies the base scenario's keys
	Studies  map[string]work `json:"studies"`  // nil in a folder of format version 1
	Shards   int             `json:"shards"`
	Tasks    []int           `json:"tasks"`
	Jobs

	// What a later submission of the folder repeats, for as long as its [slurm] table stays the same.
	Settings Settings `json:"settings"`
	Table    Settings `json:"table"`
	TaskArgs []string `json:"task_args"`

	number int
}

// work identifies what a study has for the shards.
type work struct {
	Days  string `json:"days"`            // its days and their order
	Batch string `json:"batch,omitempty"` // the batch that its search waits for
}

func scenarioOf(exp *sweep.Experiment) string { return digest.Of(exp.Settings()).String() }

// history is a result folder's submissions.
type history struct {
	records []record // oldest first
	last    int      // the highest number taken, also by a refused submission
}

func submissionName(number int) string { return fmt.Sprintf("%03d", number) }

// readHistory passes over a record that it cannot read. At worst, work is then queued twice.
func readHistory(dir folder.Folder) (*history, error) {
	entries, err := os.ReadDir(dir.Path(folder.SlurmDir))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	h := &history{}
	for _, entry := range entries {
		number, err := strconv.Atoi(entry.Name())
		if err != nil {
			continue
		}
		h.last = max(h.last, number)
		r := record{number: number}
		text, err := os.ReadFile(dir.Path(folder.SlurmDir, entry.Name(), recordFile))
		if err == nil && json.Unmarshal(text, &r) == nil && r.Shards > 0 {
			h.records = append(h.records, r)
		}
	}
	slices.SortFunc(h.records, func(a, b record) int { return a.number - b.number })
	return h, nil
}

// latest returns the newest record, or the zero one.
func (h *history) latest() record {
	if len(h.records) == 0 {
		return record{}
	}
	return h.records[len(h.records)-1]
}

// newest returns the last record that passes a test, or the zero one.
func (h *history) newest(test func(record) bool) record {
	for _, r := range slices.Backward(h.records) {
		if test(r) {
			return r
		}
	}
	return record{}
}

// LastSettings is ReadSettings for an experiment that was opened from a result
// folder. It gives the settings of the folder's last submission, flags included,
// unless the [slurm] table has changed since. Directives that delay a job are dropped.
func LastSettings(exp *sweep.Experiment) (Settings, error) {
	table, err := ReadSettings(exp)
	if err != nil {
		return table, err
	}
	past, err := readHistory(folder.Folder(exp.Dir))
	if err != nil {
		return table, err
	}
	if last := past.latest(); last.Studies != nil && digest.Of(last.Table) == digest.Of(table) {
		last.Settings.Directives = without(last.Settings.Directives, oneOffOptions...)
		return last.Settings, nil
	}
	return table, nil
}

// queue asks each cluster that has had a job of this folder.
func (h *history) queue(ctx context.Context) (queue, error) {
	q, asked := queue{}, map[string]bool{}
	var errs []error
	for _, r := range h.records {
		for _, job := range []Job{r.Array, r.Gather} {
			if job.ID != "" && !asked[job.Cluster] {
				asked[job.Cluster] = true
				errs = append(errs, q.read(ctx, job.Cluster))
			}
		}
	}
	return q, errors.Join(errs...)
}
