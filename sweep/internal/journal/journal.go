// Package journal stores finished work so that it is never done twice.
//
// Each process appends to a file of its own, so a folder can be shared over
// NFS without locks. Every line carries a checksum; a line that is torn or
// damaged is passed over, and its work is simply missing.
package journal

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"cdasweep/internal/digest"
	"cdasweep/model"
)

const (
	extension = ".jsonl"
	// syncEvery bounds the work that a crash of the whole machine can lose.
	syncEvery = 2 * time.Second
)

// Entry is what is known of one unit of work.
type Entry struct {
	model.Outcome
	Failure string // empty for a success
	Fresh   bool   // made by this process
}

// Journal is the entries in a folder. It is safe for concurrent use.
type Journal struct {
	Damaged int // lines passed over by Open

	dir     string
	mu      sync.Mutex
	entries map[digest.Sum]*Entry
	names   map[digest.Sum][]string // entries share their lists of names
	written map[digest.Sum]bool     // the lists that this process's file holds
	file    *os.File
	err     error // the first failure to write, after which nothing is written
	stop    chan struct{}
	syncer  sync.WaitGroup
}

// Open reads the journal in dir, which need not exist. Nothing is written
// before the first Put. With an empty dir the journal lives in memory alone.
func Open(dir string) (*Journal, error) {
	j := &Journal{dir: dir, entries: map[digest.Sum]*Entry{}, names: map[digest.Sum][]string{}, written: map[digest.Sum]bool{}}
	if dir == "" {
		return j, nil
	}
	files, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for _, f := range files { // oldest first, by their names
		if strings.HasSuffix(f.Name(), extension) {
			if err := j.read(filepath.Join(dir, f.Name())); err != nil {
				return nil, err
			}
		}
	}
	return j, nil
}

// Get returns the entry for a key, or nil.
func (j *Journal) Get(key digest.Sum) *Entry {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.entries[key]
}

// keep indexes an entry. The first success stands; so does the last failure until then.
func (j *Journal) keep(key digest.Sum, e *Entry) {
	if known := j.entries[key]; known == nil || known.Failure != "" {
		j.entries[key] = e
	}
}

// Put records an entry. When it returns, the entry outlives the process.
func (j *Journal) Put(key digest.Sum, e *Entry) error {
	e.Fresh = true
	rec := newRecord(key, e)
	var text []byte
	if j.dir != "" {
		text = rec.line()
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	var header []byte
	header, e.Metrics.Names = j.declare(header, rec.Metrics, e.Metrics.Names)
	if e.Detail != nil {
		header, e.Detail.Names = j.declare(header, rec.Series, e.Detail.Names)
	}
	if j.dir != "" && j.err == nil {
		j.fail(j.write(append(header, text...)))
	}
	if j.err == nil {
		j.keep(key, e)
	}
	return j.err
}

// declare returns the shared copy of a list of names, and adds the lines that
// define it to header if this process's file lacks them. They are written
// twice, so that one damaged line cannot orphan a whole file.
func (j *Journal) declare(header []byte, id digest.Sum, names []string) ([]byte, []string) {
	if len(names) == 0 {
		return header, nil
	}
	if j.names[id] == nil {
		j.names[id] = names
	}
	if !j.written[id] {
		j.written[id] = true
		line := (&record{Names: names}).line()
		header = append(append(header, line...), line...)
	}
	return header, j.names[id]
}

func (j *Journal) write(text []byte) error {
	if j.file == nil {
		if err := os.MkdirAll(j.dir, 0o777); err != nil {
			return err
		}
		name := time.Now().UTC().Format("20060102T150405.000-") + rand.Text()[:10] + extension
		file, err := os.OpenFile(filepath.Join(j.dir, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if err != nil {
			return err
		}
		j.file, j.stop = file, make(chan struct{})
		j.syncer.Go(j.syncRegularly)
	}
	_, err := j.file.Write(text)
	return err
}

func (j *Journal) syncRegularly() {
	tick := time.NewTicker(syncEvery)
	defer tick.Stop()
	for {
		select {
		case <-j.stop:
			return
		case <-tick.C:
			err := j.file.Sync()
			j.mu.Lock()
			j.fail(err)
			j.mu.Unlock()
		}
	}
}

func (j *Journal) fail(err error) {
	if err != nil && j.err == nil {
		j.err = fmt.Errorf("saving finished work: %w", err)
	}
}

// Close flushes the journal to the disk. No Put may be under way or follow.
func (j *Journal) Close() error {
	if j.file == nil {
		return nil
	}
	close(j.stop)
	j.syncer.Wait()
	j.fail(j.file.Sync())
	j.fail(j.file.Close())
	j.file = nil
	return j.err
}
