package journal

import (
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"cdasweep/internal/digest"
)

// syncEvery bounds the work that a crash of the whole machine can lose.
const syncEvery = 2 * time.Second

// indexEvery is how many records a process writes before it indexes them. It
// bounds its memory, and what others must read of its log if it is killed.
var indexEvery = 1 << 14

// writer appends to this process's log.
type writer struct {
	name          string
	file          *os.File
	size, indexed int64                // in bytes; the log is indexed up to there
	recent        map[digest.Sum]int64 // the offsets of the records after that
	declared      map[digest.Sum]bool  // the lists of names that the log holds
	indexes       []*index             // those that it made and may merge, largest first

	stop    chan struct{}
	syncer  sync.WaitGroup
	syncErr atomic.Pointer[error]
}

func newWriter(dir, tag string) (*writer, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	name := time.Now().UTC().Format("20060102T150405.000000-") + rand.Text()[:10] + tag + logExtension
	file, err := os.OpenFile(filepath.Join(dir, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	w := &writer{name: name, file: file, recent: map[digest.Sum]int64{}, declared: map[digest.Sum]bool{}, stop: make(chan struct{})}
	w.syncer.Go(w.syncRegularly)
	return w, nil
}

func (w *writer) syncRegularly() {
	tick := time.NewTicker(syncEvery)
	defer tick.Stop()
	for {
		select {
		case <-w.stop:
			return
		case <-tick.C:
			if err := w.file.Sync(); err != nil {
				w.syncErr.Store(&err)
			}
		}
	}
}

func (w *writer) failure() error {
	if err := w.syncErr.Load(); err != nil {
		return *err
	}
	return nil
}

func (w *writer) append(key digest.Sum, data []byte) error {
	if _, err := w.file.Write(data); err != nil {
		return err
	}
	w.recent[key] = w.size
	w.size += int64(len(data))
	return w.failure()
}

// write appends a record, after the lists of names that it needs and the log lacks.
func (j *Journal) write(lists []*record, key digest.Sum, data []byte) (err error) {
	if j.writer == nil {
		if j.writer, err = newWriter(j.dir, j.view.tag()); err != nil {
			return err
		}
		j.own[j.writer.name] = true
	}
	w := j.writer
	for _, list := range lists {
		if list == nil || w.declared[list.key] {
			continue
		}
		// A list is written twice, so that one damaged record cannot orphan a whole log.
		// Only the start of a list's key is ever looked up, so the rest can tell the copies apart.
		spare := list.key
		spare[len(spare)-1] ^= 1
		if err := errors.Join(w.append(list.key, list.encode()), w.append(spare, list.encode())); err != nil {
			return err
		}
		w.declared[list.key] = true
	}
	if err := w.append(key, data); err != nil || len(w.recent) < indexEvery {
		return err
	}
	if err = j.indexRecent(); errors.Is(err, errBadIndex) {
		return j.load()
	}
	return err
}

// indexRecent indexes the end of the log, and merges the log's indexes until
// each is larger than the next. That leaves a logarithmic number of them.
func (j *Journal) indexRecent() error {
	w := j.writer
	b := batch{logs: []span{{Log: w.name, From: w.indexed, To: w.size, Seen: w.size}}}
	for key, offset := range w.recent {
		b.add(key, offset)
	}
	x, err := b.write(j.dir)
	if err != nil {
		return err
	}
	clear(w.recent)
	w.indexed, w.indexes = w.size, append(w.indexes, x)
	j.adopt(x)
	from, count := len(w.indexes)-1, x.Count
	for from > 0 && w.indexes[from-1].Count <= count+count/2 {
		from--
		count += w.indexes[from].Count
	}
	if from == len(w.indexes)-1 {
		return nil
	}
	if x, err = j.merge(slices.Clone(w.indexes[from:]), j.dir); err == nil {
		w.indexes = append(w.indexes[:from], x)
	}
	return err
}

// endLog closes this process's log, if it has one. A later Put starts another.
func (j *Journal) endLog() {
	w := j.writer
	if w == nil {
		return
	}
	close(w.stop)
	w.syncer.Wait()
	j.fail(errors.Join(w.failure(), w.file.Sync(), w.file.Close()))
	if j.err == nil && len(w.recent) > 0 {
		_ = j.indexRecent() // without it, the next process reads the end of the log itself
	}
	j.writer = nil
}
