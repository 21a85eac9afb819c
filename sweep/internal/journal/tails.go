package journal

import (
	"cmp"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"syscall"

	"cdasweep/internal/digest"
)

// indexTails indexes the part of each log that no index covers.
func (j *Journal) indexTails(sizes map[string]int64) error {
	const most = 1 << 16 // records held at a time
	covered := coverage(j.indexes)
	var b batch
	flush := func() error {
		x, err := b.write(j.indexDir())
		if b = (batch{items: b.items[:0]}); err != nil {
			return err
		}
		return j.admit(x)
	}
	for _, log := range slices.Sorted(maps.Keys(sizes)) {
		var known span
		if at, ok := slices.BinarySearchFunc(covered, log, compareLog); ok && covered[at].From == 0 {
			known = covered[at]
		}
		for known.Seen < sizes[log] {
			b.logs = append(b.logs, span{Log: log, From: known.To})
			found := &b.logs[len(b.logs)-1]
			ended, err := j.scan(found, known.Seen, func(key digest.Sum, offset int64) bool {
				b.add(key, offset)
				return len(b.items) < most
			})
			if known = *found; err == nil && !ended {
				err = flush()
			}
			if err != nil {
				return err
			}
			if ended {
				break
			}
		}
	}
	if b.logs == nil {
		return nil
	}
	return flush()
}

// indexDir is where indexes of other processes' logs go; "" stands for a temporary file.
func (j *Journal) indexDir() string {
	const writable = 2 // W_OK
	if j.view.ReadOnly || syscall.Access(j.dir, writable) != nil {
		return ""
	}
	return j.dir
}

// admit adds an index while the folder is being read, and bounds the files that are open.
func (j *Journal) admit(x *index) error {
	j.adopt(x)
	return j.limitIndexes(128)
}

func (j *Journal) adopt(x *index) {
	j.indexes = append(j.indexes, x)
	slices.SortStableFunc(j.indexes, func(a, b *index) int { return cmp.Compare(b.Count, a.Count) })
}

// limitIndexes merges all but the largest few indexes, if there are more than most.
func (j *Journal) limitIndexes(most int) error {
	const kept = 3
	if len(j.indexes) <= most {
		return nil
	}
	_, err := j.merge(slices.Clone(j.indexes[kept:]), j.indexDir())
	return err
}

// merge replaces some of the indexes with one. It deletes their files only
// once that one is in the folder, so no other process loses anything.
func (j *Journal) merge(parts []*index, dir string) (*index, error) {
	merged, err := mergeIndexes(parts, dir)
	if err != nil {
		return nil, err
	}
	j.indexes = slices.DeleteFunc(j.indexes, func(x *index) bool { return slices.Contains(parts, x) })
	for _, x := range parts {
		_ = x.file.Close()
		if dir != "" && x.name != "" && x.name != merged.name {
			_ = os.Remove(filepath.Join(dir, x.name)) // another process may have been quicker
		}
	}
	j.adopt(merged)
	return merged, nil
}

func (j *Journal) closeIndexes() {
	for _, x := range j.indexes {
		if _ = x.file.Close(); x.bad.Load() && x.name != "" {
			j.distrust(x.name)
		}
	}
	j.indexes = nil
}
