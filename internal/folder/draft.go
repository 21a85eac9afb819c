package folder

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"syscall"

	"github.com/google/renameio/v2"

	"cdasweep/internal/digest"
)

// A file is written as a draft and then renamed, so that it appears whole or not at all.

// draftName matches the names that renameio and DraftName give.
var draftName = regexp.MustCompile(`^\..+\d{15,}$`)

// DraftName returns a new name for a draft, which RemoveDrafts will know.
func DraftName(stem string) string { return fmt.Sprintf(".%s%019d", stem, rand.Int64()) }

// replace writes a draft in staging and moves it to path. A file that is there keeps its permissions.
func replace(path, staging string, fill func(io.Writer) error, more ...renameio.Option) error {
	options := append([]renameio.Option{renameio.WithPermissions(0o666), renameio.WithExistingPermissions()}, more...)
	if err := replaceFrom(path, staging, fill, options); err != nil {
		return fmt.Errorf("writing %s: %w", path, err)
	}
	return nil
}

func replaceFrom(path, staging string, fill func(io.Writer) error, options []renameio.Option) error {
	draft, err := renameio.NewPendingFile(path, append(options, renameio.WithTempDir(staging))...)
	if err != nil {
		return err
	}
	defer func() { _ = draft.Cleanup() }() // only ever follows an error that says more, or a copy
	buffered := bufio.NewWriterSize(draft, 1<<16)
	if err := fill(buffered); err != nil {
		return err
	}
	if err := buffered.Flush(); err != nil {
		return err
	}
	if err = draft.CloseAtomicallyReplace(); !errors.Is(err, syscall.EXDEV) || staging == filepath.Dir(path) {
		return err
	}
	// One of the two folders is linked to another disk, so the draft is copied over first.
	return replaceFrom(path, filepath.Dir(path), func(w io.Writer) error {
		from, err := os.Open(draft.Name())
		if err != nil {
			return err
		}
		defer from.Close()
		_, err = io.Copy(w, from)
		return err
	}, options)
}

// standIn is an empty file that keeps the permissions of a removed output until that is written again.
func (f Folder) standIn(name string) string {
	return f.Path(JournalDir, digest.Of(filepath.Clean(name)).String()+".mode")
}

// keepPermissions is for a file that is about to be removed. It does nothing if anyone may read the file.
func (f Folder) keepPermissions(name string) error {
	info, err := os.Stat(f.Path(name))
	if err != nil || !info.Mode().IsRegular() || info.Mode()&0o044 == 0o044 || filepath.Dir(name) == JournalDir {
		return nil //nolint:nilerr // there is nothing to keep
	}
	if err := os.MkdirAll(f.Path(JournalDir), 0o777); err != nil {
		return err
	}
	return renameio.WriteFile(f.standIn(name), nil, 0, renameio.WithStaticPermissions(info.Mode().Perm()), renameio.WithTempDir(f.Path(JournalDir)))
}

// walk visits the folder's files, also in those of its own folders that are links.
func (f Folder) walk(visit func(path string, entry fs.DirEntry)) {
	entries, _ := os.ReadDir(string(f))
	for _, top := range entries {
		root := f.Path(top.Name())
		if info, err := os.Stat(root); err != nil || !info.IsDir() {
			visit(root, top)
			continue
		}
		_ = filepath.WalkDir(root+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
			if err == nil && entry.Type().IsRegular() {
				visit(path, entry)
			}
			return nil // what cannot be read is passed over
		})
	}
}

// RemoveDrafts removes the drafts that killed processes left. No other process may be writing.
func (f Folder) RemoveDrafts() (err error) {
	f.walk(func(path string, entry fs.DirEntry) {
		if draftName.MatchString(entry.Name()) && entry.Type().IsRegular() {
			if failure := os.Remove(path); !errors.Is(failure, fs.ErrNotExist) {
				err = errors.Join(err, failure)
			}
		}
	})
	return err
}

// Size returns the bytes of the folder's files.
func (f Folder) Size() (bytes int64) {
	f.walk(func(_ string, entry fs.DirEntry) {
		if info, err := entry.Info(); err == nil {
			bytes += info.Size()
		}
	})
	return bytes
}
