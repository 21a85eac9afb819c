package sweep

import (
	"compress/gzip"
	"context"
	"encoding/gob"
	"errors"
	"io"
	"os"
	"path/filepath"
	"time"

	"cdasweep/internal/config"
	"cdasweep/internal/digest"
	"cdasweep/internal/folder"
	"cdasweep/sweep/internal/progress"
)

// DefaultSmallBatch is the usual Spread.SmallBatch.
const DefaultSmallBatch = 100

const (
	// patience is how long a small batch may take before shards get the rest of it.
	patience = 10 * time.Minute
	// daysPerShard is the least work that is worth starting a shard for.
	daysPerShard = 25

	batchExtension = ".batch"
)

// Spread shares out the searches of an engine's studies. When a study asks for
// a large batch, the engine saves the batch in the result folder and gives its
// rows as Missing, so that the study concludes with what it has. RunShard then
// simulates the batch. The next conclusion retraces the search through the
// journal, passes that batch, and goes on to the next.
type Spread struct {
	// SmallBatch is the most missing days that are simulated on the spot.
	SmallBatch int
	// Until, if set, is when even small batches start to be left to shards.
	Until time.Time
	// Left is told of each batch that is left to shards.
	Left func(Batch)
}

// Batch describes the work that a search waits for.
type Batch struct {
	Study string
	Days  int // that are missing

	// Stalled says that the search has gained no day since it last left a
	// batch, so that whoever runs the shards must not simply go on.
	Stalled bool
}

// batch is the file that hands a search's work to shards. It has either points or names.
type batch struct {
	Work    digest.Sum // of its study
	ID      digest.Sum // of its points or names
	Known   int        // how many days the search had results for
	Missing int        // and how many of the batch it lacked
	Width   int        // the most shards that it is dealt out to

	Points   []Point
	Names    []string // of measurements
	DaysEach int
}

func batchOf(design Design) *batch {
	b := &batch{Points: make([]Point, design.Len)}
	for i := range b.Points {
		b.Points[i] = design.At(i)
		b.ID = digest.Of(b.ID, b.Points[i].String(), b.Points[i].Hourly)
	}
	return b
}

// attempt works through a batch under a policy.
type attempt func(ctx context.Context, p policy, meter *progress.Meter) (dayCount, error)

// spread does a batch on the spot, or looks up what there is of it and leaves the rest to shards.
func (ev *Evaluator) spread(ctx context.Context, describe func() *batch, try attempt) error {
	s, allowed := ev.engine.opts.Spread, ev.allowed()
	if s == nil || allowed == recallOnly || ev.engine.opts.Dir == "" {
		count, err := try(ctx, allowed, ev.meter)
		ev.known.Add(int64(count.all - count.missing))
		return err
	}
	silent := progress.Start(nil, "")
	count, err := try(ctx, recallOnly, silent)
	if err != nil {
		return err
	}
	width := max(count.all/daysPerShard, 2)
	if count.missing <= s.SmallBatch && count.missing+count.failed > 0 {
		deadline := time.Now().Add(patience)
		if !s.Until.IsZero() && s.Until.Before(deadline) {
			deadline = s.Until
		}
		limited, cancel := context.WithDeadline(ctx, deadline)
		defer cancel()
		if _, err = try(limited, allowed, ev.meter); err == nil || limited.Err() == nil || ctx.Err() != nil {
			ev.known.Add(int64(count.all))
			return err
		}
		if count, err = try(ctx, recallOnly, silent); err != nil {
			return err
		}
		width = maxShards // its days may be slow ones
	} else {
		ev.meter.Expect(count.all - count.missing)
		ev.meter.Reused(count.all - count.missing)
	}
	known := int(ev.known.Add(int64(count.all - count.missing)))
	if count.missing == 0 || ev.halted.Swap(true) {
		return nil
	}
	b, last := describe(), ev.engine.readBatch(ev.def)
	b.Work, b.Known, b.Missing, b.Width = ev.def.work(), known, count.missing, width
	if last != nil && last.ID == b.ID { // shards that are still queued must get the same days as before
		b.Width = last.Width
	}
	if err := ev.engine.writeBatch(ev.def, b); err != nil {
		return err
	}
	if s.Left != nil {
		s.Left(Batch{Study: ev.def.Name, Days: count.missing, Stalled: last != nil && known <= last.Known})
	}
	return nil
}

// work identifies what a study simulates, as far as its keys and the base scenario's data say.
func (d *Definition) work() digest.Sum {
	return digest.Of(d.experiment.revision, d.Name, d.fingerprint(), d.table.String(), config.Encode(d.Scenario.Spec()).String())
}

func batchFile(def *Definition) string {
	return filepath.Join(folder.JournalDir, def.Name+batchExtension)
}

func (e *Engine) writeBatch(def *Definition, b *batch) error {
	return folder.Folder(e.opts.Dir).Write(batchFile(def), func(w io.Writer) error {
		zip := gzip.NewWriter(w)
		return errors.Join(gob.NewEncoder(zip).Encode(b), zip.Close())
	})
}

// readBatch returns nil unless there is a sound batch of this very study.
// Nothing is lost with one: the next conclusion writes it again.
func (e *Engine) readBatch(def *Definition) *batch {
	if e.opts.Dir == "" {
		return nil
	}
	f, err := os.Open(filepath.Join(e.opts.Dir, batchFile(def)))
	if err != nil {
		return nil
	}
	defer f.Close()
	b := &batch{}
	if zip, err := gzip.NewReader(f); err != nil || gob.NewDecoder(zip).Decode(b) != nil || b.Work != def.work() || b.Width < 1 {
		return nil
	}
	return b
}

// dropBatch is for a search that has ended.
func (e *Engine) dropBatch(def *Definition) error {
	if e.opts.Dir == "" {
		return nil
	}
	return folder.Folder(e.opts.Dir).Remove(batchFile(def))
}
