// Package dataset turns users' data files into the model's hourly inputs.
//
// A series passes through four stages. The keys, a known publisher and each
// column's [role] give the layout: which columns hold time, home and value, and
// in what unit. One pass over the rows keeps the readings of the homes and hours
// in use. The readings of each home are then sorted, cleared of repeats and
// checked for gaps. Last they are summed or averaged into the hours of the
// period. Consumers, vehicles and the feeder's tables are plain records, found
// by their column names.
//
// Nothing is guessed in silence: what was understood or repaired is told in an
// [Info], and what is ambiguous is an error that names the key that settles it.
// Errors are single lines, joined by [errors.Join].
package dataset

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"cdasweep/internal/suggest"
	"cdasweep/scenario/internal/table"
)

// A file stays in memory if all that do then fit into a budget of bytes. That of
// demand is small, since one pass serves all its requests anyway.
const (
	cacheBudget  = 128 << 20
	demandBudget = 16 << 20
)

// Reader reads data files and remembers them, so that a run reads each once.
// The zero value is ready. It is for one goroutine at a time.
type Reader struct {
	small      map[string]smallFileData
	smallBytes int
	demands    map[string]*demandFile
}

type smallFileData struct {
	raw  []byte
	hash string
}

// Release drops all that the Reader remembers.
func (r *Reader) Release() { *r = Reader{} }

// tables is the files that a [File] names.
type tables struct {
	File
	reader  *Reader
	paths   []string
	options table.Options
	budget  int
}

// tables finds the files. score recognises their header; see [table.Options].
func (r *Reader) tables(f File, score func([]string) int) (*tables, error) {
	paths, err := expand(f)
	return &tables{f, r, paths, table.Options{
		Key: f.Key, Sheet: f.Sheet, Encoding: f.Encoding, Delimiter: f.Delimiter,
		Decimal: f.Decimal, HeaderRow: f.HeaderRow, Score: score,
	}, cacheBudget}, err
}

// expand returns the one file that f names, or those that its glob matches.
func expand(f File) ([]string, error) {
	if f.File == "" {
		return nil, fmt.Errorf("%s is missing; name the data file", f.KeyOf("file"))
	}
	if _, err := os.Stat(f.File); !errors.Is(err, fs.ErrNotExist) {
		return []string{f.File}, nil
	}
	if paths := glob(f.File); len(paths) > 0 {
		return paths, nil
	}
	mend := "put the file there, or correct the path"
	if f.Download != "" {
		mend = "download it from " + f.Download + " and put it there, unpacked"
	}
	if entries, err := os.ReadDir(filepath.Dir(f.File)); err == nil {
		var names []string
		for _, e := range entries {
			names = append(names, e.Name())
		}
		if hint := suggest.Hint(filepath.Base(f.File), names); strings.HasSuffix(hint, "?") {
			mend += "; " + hint
		}
	}
	return nil, fmt.Errorf("%s: no such file (%s); %s", f.File, f.KeyOf("file"), mend)
}

// glob matches a pattern below the deepest folder of it that exists, whose own
// name may therefore hold brackets.
func glob(pattern string) []string {
	root := filepath.Dir(pattern)
	for root != filepath.Dir(root) {
		if _, err := os.Stat(root); err == nil {
			break
		}
		root = filepath.Dir(root)
	}
	rest, _ := filepath.Rel(root, pattern) // root is a prefix of pattern
	names, _ := fs.Glob(os.DirFS(root), filepath.ToSlash(rest))
	var paths []string
	for _, name := range names {
		base := filepath.Base(name)
		if !strings.HasPrefix(base, ".") && !strings.HasPrefix(base, "~$") { // hidden and lock files
			paths = append(paths, filepath.Join(root, name))
		}
	}
	slices.Sort(paths)
	return paths
}

var syntheticTitle = regexp.MustCompile(`(?i)^\W*synthetic\b`)

// read passes each file to use in turn, and notes its form and hash in info.
func (ts *tables) read(ctx context.Context, info *Info, use func(*sheet) error) error {
	for _, path := range ts.paths {
		err := ts.open(ctx, path, func(s *sheet, hash func() (string, error)) error {
			if err := use(s); err != nil {
				return err
			}
			sum, err := hash()
			info.Files = append(info.Files, FileHash{path, sum})
			info.fact("form: %s", s.Form())
			info.Synthetic = info.Synthetic || slices.ContainsFunc(s.Preamble, syntheticTitle.MatchString)
			return err
		})
		if err != nil {
			return err
		}
	}
	if len(ts.paths) > 1 {
		info.fact("files: %d", len(ts.paths))
	}
	return nil
}

// open passes one file to use, with a function that finishes its hash.
func (ts *tables) open(ctx context.Context, path string, use func(s *sheet, hash func() (string, error)) error) error {
	var src io.Reader
	var hash func() (string, error)
	data, large, err := ts.reader.fetch(path, ts.budget)
	if err != nil {
		var pathErr *fs.PathError
		if errors.As(err, &pathErr) {
			err = pathErr.Err
		}
		return fmt.Errorf("%s: %w; check %s", path, err, ts.KeyOf("file"))
	}
	if large == nil {
		src, hash = bytes.NewReader(data.raw), func() (string, error) { return data.hash, nil }
	} else {
		defer large.Close()
		sum := sha256.New()
		src, hash = io.TeeReader(large, sum), func() (string, error) {
			_, err := io.Copy(sum, large)
			return hex.EncodeToString(sum.Sum(nil)), err
		}
	}
	t, err := table.Open(path, interruptible{ctx, src}, ts.options)
	if err != nil {
		return err
	}
	s, err := newSheet(t, ts.File)
	if err != nil {
		return err
	}
	return use(s, hash)
}

// fetch returns a small file's contents, or else the open file.
func (r *Reader) fetch(path string, budget int) (smallFileData, *os.File, error) {
	if data, ok := r.small[path]; ok {
		return data, nil, nil
	}
	stat, err := os.Stat(path)
	switch {
	case err != nil:
		return smallFileData{}, nil, err
	case stat.IsDir():
		return smallFileData{}, nil, errors.New(`this is a folder, not a file or a glob such as "*.csv"`)
	case !stat.Mode().IsRegular():
		return smallFileData{}, nil, errors.New("this is not a regular file")
	case stat.Size() > int64(budget-r.smallBytes):
		file, err := os.Open(path)
		return smallFileData{}, file, err
	}
	raw, err := os.ReadFile(path)
	if err != nil {
		return smallFileData{}, nil, err
	}
	if r.small == nil {
		r.small = map[string]smallFileData{}
	}
	sum := sha256.Sum256(raw)
	r.small[path] = smallFileData{raw, hex.EncodeToString(sum[:])}
	r.smallBytes += len(raw)
	return r.small[path], nil, nil
}

// interruptible is a reader that fails once its context is done.
type interruptible struct {
	ctx context.Context
	src io.Reader
}

func (r interruptible) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.src.Read(p)
}
