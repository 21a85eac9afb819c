package journal

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"cdasweep/internal/folder"
)

const (
	logExtension   = folder.LogExtension
	indexExtension = ".index"
	tagMark        = "+"
)

// View is how a process uses a journal.
type View struct {
	// Split names one division of some work into shards, and Shard is this
	// process's. A shard passes over the files that the other shards of its
	// split wrote, which hold none of its days. So its start-up does not grow
	// with their progress. With an empty Split the process sees everything.
	Split string
	Shard int

	// ReadOnly keeps any index that the process has to make out of the folder.
	ReadOnly bool
}

// tag marks the names of a shard's files.
func (v View) tag() string {
	if v.Split == "" {
		return ""
	}
	return fmt.Sprintf("%s%s-%d", tagMark, v.Split, v.Shard)
}

func tagOf(name string) string {
	if at := strings.Index(name, tagMark); at >= 0 {
		return strings.TrimSuffix(name[at:], filepath.Ext(name))
	}
	return ""
}

func (v View) hides(name string) bool {
	tag := tagOf(name)
	return v.Split != "" && strings.HasPrefix(tag, tagMark+v.Split+"-") && tag != v.tag()
}

// See reads the folder's indexes, and indexes what they leave out. A later
// call can only widen the view, so that it serves every earlier caller too.
func (j *Journal) See(v View) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.loads > 0 {
		if v.ReadOnly = v.ReadOnly && j.view.ReadOnly; v.tag() != j.view.tag() {
			v.Split, v.Shard = "", 0
		}
		if v == j.view {
			return nil
		}
	}
	j.endLog()
	j.view = v
	return j.load()
}

// reload reads the folder again, unless another goroutine just has.
func (j *Journal) reload(loads int) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.loads != loads {
		return nil
	}
	return j.load()
}

func (j *Journal) load() (err error) {
	const tries = 4
	if j.dir == "" {
		return nil
	}
	for range tries {
		if err = j.loadOnce(); !errors.Is(err, errBadIndex) {
			break
		}
	}
	if err != nil {
		j.loads = 0
		return fmt.Errorf("reading the journal: %w", err)
	}
	j.loads++
	return nil
}

func (j *Journal) loadOnce() error {
	j.closeIndexes()
	if w := j.writer; w != nil { // its log is about to be indexed like any other
		clear(w.recent)
		w.indexed, w.indexes = w.size, nil
	}
	sizes, names, err := j.listing()
	if err != nil {
		return err
	}
	for _, name := range names {
		if j.distrusted[name] {
			continue
		}
		x, err := openIndex(filepath.Join(j.dir, name))
		if err != nil { // it is damaged, or has just been merged into another
			j.distrust(name)
			continue
		}
		if slices.ContainsFunc(x.Logs, func(s span) bool { size, listed := sizes[s.Log]; return listed && size < s.Seen && j.shrunk(s) }) {
			j.distrust(name)
			_ = x.file.Close()
			continue
		}
		if err := j.admit(x); err != nil {
			return err
		}
	}
	if err := j.indexTails(sizes); err != nil {
		return err
	}
	// Each index costs every look-up a read. Shards and readers put up with
	// more of them, because many may start at once and all would merge the same.
	most := 8
	if j.view.ReadOnly || j.view.Split != "" {
		most = 64
	}
	return j.limitIndexes(most)
}

// listing returns the sizes of the logs in view, and the names of the indexes.
func (j *Journal) listing() (sizes map[string]int64, indexes []string, err error) {
	files, err := os.ReadDir(j.dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, nil, err
	}
	sizes = map[string]int64{}
	for _, f := range files {
		switch name := f.Name(); {
		case j.view.hides(name):
		case filepath.Ext(name) == indexExtension:
			indexes = append(indexes, name)
		case isLog(name):
			info, err := os.Stat(filepath.Join(j.dir, name))
			if err == nil {
				sizes[name] = info.Size()
			} else if !errors.Is(err, fs.ErrNotExist) {
				return nil, nil, err
			}
		}
	}
	return sizes, indexes, nil
}

func isLog(name string) bool {
	return !strings.HasPrefix(name, ".") && (filepath.Ext(name) == logExtension || filepath.Ext(name) == releasedExtension)
}

// shrunk tells whether a log is shorter than when it was indexed, as after a
// crash of its machine. It looks again, since a live log grows after the listing.
func (j *Journal) shrunk(s span) bool {
	info, err := os.Stat(filepath.Join(j.dir, s.Log))
	return err == nil && info.Size() < s.Seen
}

// distrust gives up an index. What it covered is indexed again from the logs.
func (j *Journal) distrust(name string) {
	if j.view.ReadOnly || os.Remove(filepath.Join(j.dir, name)) != nil {
		j.distrusted[name] = true
	}
}

// HasLogs tells whether any process has stored work in dir.
func HasLogs(dir string) bool {
	files, _ := os.ReadDir(dir)
	return slices.ContainsFunc(files, func(f fs.DirEntry) bool { return isLog(f.Name()) })
}
