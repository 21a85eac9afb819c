// Package journal stores finished work so that it is never done twice.
//
// Each process appends to a log of its own, so a folder can be shared over NFS
// without locks. Every record carries a checksum; one that is torn or damaged
// is passed over, and its work is simply missing.
//
// No process holds the journal in memory. Records are found through index
// files, each of which says what parts of which logs it covers. The logs are
// the truth: an index that is lost or damaged is made again from them.
package journal

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"sync"

	"cdasweep/internal/digest"
	"cdasweep/model"
)

// Entry is what is known of one unit of work.
type Entry struct {
	model.Outcome
	Failure string // empty for a success
	Fresh   bool   // made by this process
}

// Journal is the entries in a folder. It is safe for concurrent use.
type Journal struct {
	dir     string
	logs    openLogs
	lists   sync.Map // listID → []string; entries share their lists of names
	damaged sync.Map // place → true

	mu      sync.RWMutex
	memory  map[digest.Sum]*Entry // all entries of a journal without a folder
	view    View
	loads   int      // how often the folder has been read
	indexes []*index // largest first
	writer  *writer  // nil before the first Put

	own        map[string]bool // the logs that this process wrote
	distrusted map[string]bool // index files that are damaged and could not be deleted
	err        error           // the first failure to write, after which nothing is written
}

// place is where a record starts.
type place struct {
	log    string
	offset int64
}

func (p place) compare(q place) int {
	return cmp.Or(cmp.Compare(p.log, q.log), cmp.Compare(p.offset, q.offset))
}

// New returns the journal in dir, which need not exist. Call See before Get or
// Put. With an empty dir the journal lives in memory alone.
func New(dir string) *Journal {
	j := &Journal{dir: dir, logs: openLogs{dir: dir}, own: map[string]bool{}, distrusted: map[string]bool{}}
	if dir == "" {
		j.memory = map[digest.Sum]*Entry{}
	}
	return j
}

// Damaged returns how many torn or damaged records have been met. A torn
// record is met until a process indexes its log, and any other until its work is redone.
func (j *Journal) Damaged() (n int) {
	for range j.damaged.Range {
		n++
	}
	return n
}

// Get returns the entry for a key, or nil. A success stands for good; until
// there is one, the latest failure does.
func (j *Journal) Get(key digest.Sum) (*Entry, error) {
	const tries = 4
	for try := 1; ; try++ {
		j.mu.RLock()
		loads := j.loads
		e, err := j.get(key)
		j.mu.RUnlock()
		// An index is damaged, or over NFS another process has merged it away.
		if !errors.Is(err, errBadIndex) || try == tries {
			return e, err
		}
		if err := j.reload(loads); err != nil {
			return nil, err
		}
	}
}

func (j *Journal) get(key digest.Sum) (*Entry, error) {
	if j.memory != nil {
		return j.memory[key], nil
	}
	var (
		best     *Entry
		bestAt   place
		unusable []place
	)
	for at, err := range j.places(key) {
		if err != nil {
			return nil, err
		}
		e, err := j.entryAt(at, key)
		switch {
		case errors.Is(err, errDamaged):
			unusable = append(unusable, at)
		case err != nil:
			return nil, err
		case e == nil:
		case e.Failure == "":
			return e, nil
		case best == nil || e.Fresh && !best.Fresh || e.Fresh == best.Fresh && at.compare(bestAt) > 0:
			best, bestAt = e, at
		}
	}
	if best == nil {
		for _, at := range unusable {
			j.damaged.Store(at, true)
		}
	}
	return best, nil
}

// places yields where the records are whose keys start as this one does.
func (j *Journal) places(key digest.Sum) iter.Seq2[place, error] {
	return func(yield func(place, error) bool) {
		if w := j.writer; w != nil {
			if offset, ok := w.recent[key]; ok && !yield(place{w.name, offset}, nil) {
				return
			}
		}
		for _, x := range j.indexes {
			if !x.find(prefixOf(key), yield) {
				return
			}
		}
	}
}

// entryAt returns nil if the record there has another key, or its log has been deleted.
func (j *Journal) entryAt(at place, key digest.Sum) (*Entry, error) {
	rec, err := j.logs.read(at)
	if errors.Is(err, fs.ErrNotExist) || err == nil && rec.key != key {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	e := &Entry{Outcome: rec.outcome, Failure: rec.failure, Fresh: j.own[at.log]}
	if len(e.Metrics.Values) > 0 {
		e.Metrics.Names, err = j.list(rec.metrics, len(e.Metrics.Values))
	}
	if err == nil && e.Detail != nil && len(e.Detail.Hourly) > 0 {
		e.Detail.Names, err = j.list(rec.series, len(e.Detail.Hourly))
	}
	return e, err
}

// list returns the shared copy of a list of names.
func (j *Journal) list(id listID, length int) ([]string, error) {
	if names, ok := j.lists.Load(id); ok && len(names.([]string)) == length {
		return names.([]string), nil
	}
	var start digest.Sum
	copy(start[:], id[:])
	for at, err := range j.places(start) {
		if err != nil {
			return nil, err
		}
		if rec, err := j.logs.read(at); err == nil && len(rec.names) == length && idOf(rec.key) == id {
			j.lists.Store(id, rec.names)
			return rec.names, nil
		}
	}
	return nil, errDamaged
}

// Put records an entry. When it returns, the entry outlives the process.
func (j *Journal) Put(key digest.Sum, e *Entry) error {
	e.Fresh = true
	rec := &record{key: key, failure: e.Failure, outcome: e.Outcome}
	lists := []*record{j.share(&e.Metrics.Names, &rec.metrics)}
	if e.Detail != nil {
		lists = append(lists, j.share(&e.Detail.Names, &rec.series))
	}
	var data []byte
	if j.dir != "" {
		data = rec.encode()
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.memory != nil {
		j.memory[key] = e
	} else if j.err == nil {
		j.fail(j.write(lists, key, data))
	}
	return j.err
}

// share replaces names with their shared copy, and returns the record that defines them.
func (j *Journal) share(names *[]string, id *listID) *record {
	if len(*names) == 0 {
		return nil
	}
	key := digest.Of(*names)
	*id = idOf(key)
	shared, _ := j.lists.LoadOrStore(*id, *names)
	*names = shared.([]string)
	return &record{key: key, names: *names}
}

func (j *Journal) fail(err error) {
	if err != nil && j.err == nil {
		j.err = fmt.Errorf("saving finished work: %w", err)
	}
}

// Close flushes the journal to the disk. No Get or Put may be under way.
func (j *Journal) Close() error {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.endLog()
	j.closeIndexes()
	j.logs.closeAll()
	j.loads = 0
	return j.err
}
