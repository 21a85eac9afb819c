package progress

import (
	"bytes"
	"compress/gzip"
	"crypto/rand"
	"encoding/gob"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"cdasweep/internal/folder"
)

// A note is written at once, and then at pauses that double up to the longest.
const shortestPause, longestPause = time.Second, 15 * time.Second

// Notebook keeps this process's Note up to date in a folder. It ignores errors
// in writing: the journal reports a full disk, and a note is no reason to stop.
type Notebook struct {
	dir, name string
	simulated atomic.Int64

	mu      sync.Mutex
	note    Note
	stop    chan struct{} // nil unless it is open
	writing sync.WaitGroup
}

// NewNotebook writes nothing before Open, and nothing at all if dir is empty.
func NewNotebook(dir string) *Notebook {
	return &Notebook{dir: dir, name: rand.Text()[:16] + Extension}
}

// Name returns the name of the note's file.
func (b *Notebook) Name() string { return b.name }

// Open starts writing the note, unless that has begun.
func (b *Notebook) Open() {
	b.mu.Lock()
	if b.stop != nil || b.dir == "" {
		b.mu.Unlock()
		return
	}
	stop := make(chan struct{})
	b.stop = stop
	b.note.Host, _ = os.Hostname()
	b.note.PID, b.note.Began, b.note.Ended = os.Getpid(), time.Now(), false
	b.mu.Unlock()
	b.write()
	b.writing.Go(func() {
		for pause := shortestPause; ; pause = min(2*pause, longestPause) {
			select {
			case <-stop:
				return
			case <-time.After(pause):
				b.write()
			}
		}
	})
}

// Simulated counts days of new work.
func (b *Notebook) Simulated(days int) { b.simulated.Add(int64(days)) }

// Begin adds a pass to the note, in place of an earlier one over the same days.
func (b *Notebook) Begin(p Pass) *Marks {
	if b.dir == "" {
		return nil
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	at := slices.IndexFunc(b.note.Passes, func(q *Pass) bool { return q.Work == p.Work && q.Shard == p.Shard && q.Count == p.Count })
	if at < 0 {
		at, b.note.Passes = len(b.note.Passes), append(b.note.Passes, &p)
	}
	return &Marks{&b.mu, b.note.Passes[at]}
}

func (b *Notebook) write() {
	var plain, packed bytes.Buffer
	b.mu.Lock()
	b.note.Updated, b.note.Simulated = time.Now(), int(b.simulated.Load())
	_ = gob.NewEncoder(&plain).Encode(&b.note) // plain data cannot fail
	b.mu.Unlock()
	zip, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed) // fails only on a bad level
	_, _ = zip.Write(plain.Bytes())
	_ = zip.Close()
	draft := filepath.Join(b.dir, folder.DraftName("progress"))
	if os.MkdirAll(b.dir, 0o777) != nil || os.WriteFile(draft, packed.Bytes(), 0o666) != nil || os.Rename(draft, filepath.Join(b.dir, b.name)) != nil {
		_ = os.Remove(draft)
	}
}

// Close says that the process has ended. A note without passes has no more to tell, and is removed.
func (b *Notebook) Close() {
	b.mu.Lock()
	stop, passes := b.stop, len(b.note.Passes)
	b.stop, b.note.Ended = nil, true
	b.mu.Unlock()
	if stop == nil {
		return
	}
	close(stop)
	b.writing.Wait()
	if passes > 0 {
		b.write()
	} else {
		_ = os.Remove(filepath.Join(b.dir, b.name))
	}
}
