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

	"cdasweep/internal/folder"
)

const recordFile = "jobs.json"

// record is what a submission's folder says of the jobs that Slurm accepted.
type record struct {
	Work   string `json:"work"` // identifies the days and their order
	Shards int    `json:"shards"`
	Jobs

	number int
}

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
