package journal

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"cdasweep/internal/digest"
)

// Rewrite replaces the journal in dir with the entries that fill passes to keep,
// from any goroutine. The old logs are deleted only once the new one is on the
// disk, so a kill at any moment loses nothing.
func Rewrite(dir string, fill func(keep func(digest.Sum, *Entry) error) error) error {
	old, _, err := New(dir).listing()
	if err != nil {
		return err
	}
	fresh := New(dir) // it has not read the folder, so it knows only what it is given
	var mu sync.Mutex
	err = fill(func(key digest.Sum, e *Entry) error {
		mu.Lock()
		defer mu.Unlock()
		if known, err := fresh.get(key); known != nil || err != nil {
			return err
		}
		return fresh.Put(key, e)
	})
	if fresh.loads > 0 {
		err = errors.Join(err, errBadIndex)
	}
	err = errors.Join(err, fresh.Close())
	sizes, indexes, listErr := fresh.listing()
	for log, size := range old {
		if err == nil && listErr == nil && sizes[log] != size {
			err = fmt.Errorf("another process is writing to %s: try again when it has ended", filepath.Join(dir, log))
		}
	}
	if err = errors.Join(err, listErr); err != nil {
		return errors.Join(err, remove(dir, indexes, func(log string) bool { return fresh.own[log] }, sizes))
	}
	return remove(dir, indexes, func(log string) bool { _, was := old[log]; return was }, sizes)
}

// remove deletes the chosen logs, after the indexes that refer to them or cannot be read.
func remove(dir string, indexes []string, chosen func(log string) bool, logs map[string]int64) error {
	var errs []error
	for _, name := range indexes {
		x, err := openIndex(filepath.Join(dir, name))
		if err == nil {
			_ = x.file.Close()
		}
		if err != nil || slices.ContainsFunc(x.Logs, func(s span) bool { _, there := logs[s.Log]; return chosen(s.Log) || !there }) {
			errs = append(errs, os.Remove(filepath.Join(dir, name)))
		}
	}
	for log := range logs {
		if chosen(log) {
			errs = append(errs, os.Remove(filepath.Join(dir, log)))
		}
	}
	return errors.Join(errs...)
}
