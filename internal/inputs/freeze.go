package inputs

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"cdasweep/internal/digest"
)

// Index maps each request to the content that answers it.
type Index map[digest.Sum]digest.Sum

// Thaw returns a library that answers from the data frozen in dir alone.
func Thaw(dir string, index Index) *Library {
	l := New()
	l.frozenDir, l.frozen = dir, index
	return l
}

// Freeze hands save each piece of data read so far that dir lacks, as the
// name and contents of a file in dir, and returns the index of them all.
func (l *Library) Freeze(dir string, save func(name string, data []byte) error) (Index, error) {
	l.Lock()
	defer l.Unlock()
	index := Index{}
	for request, e := range l.read {
		if e.err != nil {
			continue
		}
		if e.content == (digest.Sum{}) {
			var err error
			if e.content, err = freeze(dir, e.value, save); err != nil {
				return nil, err
			}
		}
		index[request] = e.content
	}
	return index, nil
}

func fileName(content digest.Sum) string { return content.String() + ".json.gz" }

func freeze(dir string, value any, save func(string, []byte) error) (digest.Sum, error) {
	text, err := json.Marshal(value)
	if err != nil {
		return digest.Sum{}, err
	}
	content := digest.Of(string(text))
	if _, err := load(dir, content); err == nil {
		return content, nil
	}
	var packed bytes.Buffer
	zip, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed) // fails only on a bad level
	_, err = zip.Write(text)
	if err = errors.Join(err, zip.Close()); err != nil {
		return digest.Sum{}, err
	}
	return content, save(fileName(content), packed.Bytes())
}

func thaw(dir string, content digest.Sum, value any) error {
	if content == (digest.Sum{}) {
		return fmt.Errorf("%s holds no copy of this data: run the experiment again", dir)
	}
	text, err := load(dir, content)
	if err != nil {
		return fmt.Errorf("the stored copy of this data is unusable (%w): run the experiment again to restore it", err)
	}
	return json.Unmarshal(text, value)
}

func load(dir string, content digest.Sum) ([]byte, error) {
	f, err := os.Open(filepath.Join(dir, fileName(content)))
	if err != nil {
		return nil, err
	}
	defer f.Close()
	zip, err := gzip.NewReader(f)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.Name(), err)
	}
	text, err := io.ReadAll(zip)
	if err != nil || digest.Of(string(text)) != content {
		return nil, fmt.Errorf("%s is damaged", f.Name())
	}
	return text, nil
}

// Frozen returns the index that the library was thawed from, or else that of the data it has frozen so far.
func (l *Library) Frozen() Index {
	l.Lock()
	defer l.Unlock()
	if l.frozenDir != "" {
		return l.frozen
	}
	index := Index{}
	for request, e := range l.read {
		if e.content != (digest.Sum{}) {
			index[request] = e.content
		}
	}
	return index
}

// HasRead tells whether the library has read all that an index lists.
func (l *Library) HasRead(index Index) bool {
	l.Lock()
	defer l.Unlock()
	for request := range index {
		if l.read[request] == nil {
			return false
		}
	}
	return true
}

// Prune removes the frozen data in dir that the index does not name.
func Prune(dir string, index Index) (err error) {
	needed := slices.Collect(maps.Values(index))
	files, _ := os.ReadDir(dir) // an experiment without data files has no such folder
	for _, f := range files {
		var content digest.Sum
		stem, _, _ := strings.Cut(f.Name(), ".")
		if content.UnmarshalText([]byte(stem)) == nil && f.Name() == fileName(content) && !slices.Contains(needed, content) {
			err = errors.Join(err, os.Remove(filepath.Join(dir, f.Name())))
		}
	}
	return err
}
