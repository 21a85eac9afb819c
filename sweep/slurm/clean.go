package slurm

import (
	"context"
	"fmt"
	"os"

	"cdasweep/internal/folder"
)

// CheckIdle returns an error if a job of the result folder is, or may be, in
// the queue. On a machine without Slurm it takes the folder for a copy.
func CheckIdle(ctx context.Context, dir string) error {
	if !executable("squeue") {
		return nil
	}
	in, err := Inspect(ctx, dir)
	if in == nil {
		return err
	}
	if in.Err != nil {
		return fmt.Errorf("cannot tell whether jobs of %s are still queued: squeue: %w", dir, in.Err)
	}
	for _, r := range in.past.records {
		for _, job := range []Job{r.Array, r.Gather} {
			if in.live.holds(job) {
				return fmt.Errorf("job %s of %s is still queued: wait for it, or %s", job, dir, cancelCommand(job))
			}
		}
	}
	return nil
}

// DropPrograms removes the copies of the program that a folder's jobs ran. The next submission makes its own.
func DropPrograms(dir string) error {
	return os.RemoveAll(folder.Folder(dir).Path(folder.SlurmDir, programsDir))
}
