// Package folder knows the layout of a result folder, and writes its files so
// that each appears whole or not at all.
package folder

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/google/renameio/v2"
)

// The entries of a result folder, beside a folder for each study.
const (
	ManifestFile = "manifest.json"
	PageFile     = "report.html"
	JournalDir   = "journal"
	InputsDir    = "inputs"
	SlurmDir     = "slurm"

	// These are in a study's folder.
	RecordFile  = "record.zip"
	SummaryFile = "summary.json"
)

// LogExtension marks the files of the journal that hold days.
const LogExtension = ".days"

const maxNameBytes = 100

// Folder is the path of a result folder.
type Folder string

// Path returns the path of something in the folder.
func (f Folder) Path(elem ...string) string {
	return filepath.Join(append([]string{string(f)}, elem...)...)
}

// CheckName tells why a study cannot have a folder of the given name.
func CheckName(name string) error {
	switch {
	case name == "" || name[0] == '.' || len(name) > maxNameBytes:
		return fmt.Errorf("a study's name is its output folder: give it 1 to %d characters, with no dot in front", maxNameBytes)
	case strings.ContainsAny(name, `/\`) || strings.ContainsFunc(name, unicode.IsControl):
		return errors.New("a study's name is its output folder: rename it without slashes or control characters")
	case slices.Contains([]string{ManifestFile, PageFile, JournalDir, InputsDir, SlurmDir}, strings.ToLower(name)):
		return fmt.Errorf("the result folder has its own %s: rename the study", name)
	}
	return nil
}

// Write replaces the named file with what fill writes.
func (f Folder) Write(name string, fill func(io.Writer) error) error {
	// Unfinished files wait beside the journal, where a kill leaves no litter among the results.
	path, staging := f.Path(name), f.Path(JournalDir)
	for _, dir := range []string{filepath.Dir(path), staging} {
		if err := os.MkdirAll(dir, 0o777); err != nil {
			return err
		}
	}
	info, err := os.Stat(f.standIn(name))
	if err != nil {
		return replace(path, staging, fill)
	}
	if err := replace(path, staging, fill, renameio.WithStaticPermissions(info.Mode().Perm())); err != nil {
		return err
	}
	_ = os.Remove(f.standIn(name)) // another process may have been quicker
	return nil
}

// WriteBytes replaces the named file with data.
func (f Folder) WriteBytes(name string, data []byte) error {
	return f.Write(name, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// WriteJSON replaces the named file with v as indented JSON.
func (f Folder) WriteJSON(name string, v any) error {
	return f.Write(name, func(w io.Writer) error { return EncodeJSON(w, v) })
}

// EncodeJSON writes v as indented JSON.
func EncodeJSON(w io.Writer, v any) error {
	enc := json.NewEncoder(w)
	enc.SetIndent("", "  ")
	enc.SetEscapeHTML(false)
	return enc.Encode(v)
}

// WriteFile is Write for a file that the user names. A device or a pipe, such
// as /dev/stdout, is written to and not replaced.
func WriteFile(path string, fill func(io.Writer) error) error {
	if info, err := os.Lstat(path); err != nil || info.Mode().IsRegular() {
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return err
		}
		return replace(path, filepath.Dir(path), fill)
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_TRUNC, 0)
	if err != nil {
		return err
	}
	return errors.Join(fill(f), f.Close())
}

// WriteFiles writes the files that dir does not already hold as they are.
func WriteFiles(dir string, files map[string][]byte) error {
	for name, data := range files {
		path := filepath.Join(dir, name)
		if held, err := os.ReadFile(path); err == nil && bytes.Equal(held, data) {
			continue
		}
		err := WriteFile(path, func(w io.Writer) error {
			_, err := w.Write(data)
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// Remove deletes a file if it is there. If it was private, the next file of that name will be too.
func (f Folder) Remove(name string) error {
	if err := f.keepPermissions(name); err != nil {
		return err
	}
	if err := os.Remove(f.Path(name)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
