package opendss

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"cdasweep/internal/text"
	"cdasweep/scenario/internal/dataset"
)

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// readFile reads a file and records its hash.
func (s *script) readFile(path string) ([]byte, os.FileInfo, error) {
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil, fmt.Errorf("%s does not exist: give the path of the model's master script", path)
	} else if err != nil {
		return nil, nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, nil, fmt.Errorf("%s is not a file: name the model's master script", path)
	}
	raw, err := os.ReadFile(path)
	if err != nil {
		return nil, nil, err
	}
	if file := (dataset.FileHash{Path: path, SHA256: fmt.Sprintf("%x", sha256.Sum256(raw))}); !slices.Contains(s.files, file) {
		s.files = append(s.files, file)
	}
	return raw, info, nil
}

func (s *script) readLines(path string) ([]string, os.FileInfo, error) {
	raw, info, err := s.readFile(path)
	if err != nil {
		return nil, nil, err
	}
	clean := raw
	if wide, _ := text.WideEncoding(raw); wide == nil { // exporters leave NULs and end-of-file marks, which OpenDSS passes over
		clean = bytes.ReplaceAll(bytes.ReplaceAll(raw, []byte{0}, []byte{' '}), []byte{0x1a}, []byte{' '})
	}
	text, err := text.Decode(clean)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", path, err)
	}
	return strings.Split(lineEnds.Replace(text), "\n"), info, nil
}

// redirect runs another script. Compile also stays in that script's folder afterwards.
func (s *script) redirect(name string, compile bool) error {
	path, ok := s.locate(name)
	if !ok {
		path, ok = s.locate(name + ".dss")
	}
	if !ok {
		return fmt.Errorf("cannot find %s from the folder %s: copy the file there, or remove this line", name, s.dir)
	}
	err := s.runFile(path)
	if compile {
		s.dir = filepath.Dir(path)
	}
	return err
}

// changeDir follows CD or Set DataPath. A folder of another computer is passed over.
func (s *script) changeDir(name string) {
	if path, ok := s.locate(name); ok {
		s.dir = path
	} else {
		s.inventory.notes.add("ignored folders that do not exist here", name)
	}
}

// readPositions reads bus coordinates. They serve only for drawing, so a missing file or a bad line is no error.
func (s *script) readPositions(name string, latitudeFirst bool) error {
	path, ok := s.locate(name)
	if !ok {
		s.inventory.notes.add("no bus coordinates, as this file is missing", name)
		return nil
	}
	lines, _, err := s.readLines(path)
	if err != nil {
		return err
	}
	for i, text := range lines {
		if fields := split(text); len(fields) > 0 && s.position(fields, latitudeFirst) != nil && i > 0 { // the first may be a header
			s.inventory.notes.add("lines of coordinates that are not a bus and two numbers", fmt.Sprintf("%s:%d", filepath.Base(path), i+1))
		}
	}
	return nil
}

// readArray returns the numbers of an array, which may be written out or be
// "file=name", "sngfile=name" or "dblfile=name", relative to dir.
func (s *script) readArray(value, dir string) ([]float64, error) {
	fields := split(value)
	if len(fields) == 0 || fields[0].name == "" {
		return numbers(value)
	}
	defer func(dir string) { s.dir = dir }(s.dir)
	s.dir = dir
	path, ok := s.locate(fields[0].value)
	if !ok {
		return nil, fmt.Errorf("cannot find %s from the folder %s: copy the file there", fields[0].value, dir)
	}
	if fields[0].name != "file" {
		return s.readPacked(path, fields[0].name == "sngfile")
	}
	lines, _, err := s.readLines(path)
	column := 1
	for _, f := range fields[1:] {
		if startsWith(f.name, "c") && err == nil {
			column, err = whole(f.value, 1, math.MaxInt32)
		} else if startsWith(f.name, "h") && startsWith(f.value, "yt") && len(lines) > 0 {
			lines = lines[1:]
		}
	}
	var all []float64
	for _, text := range lines {
		if row := items(text); len(row) >= column && err == nil {
			var x float64
			x, err = number(row[column-1])
			all = append(all, x)
		}
	}
	return all, err
}

// readPacked reads a file of little-endian floating-point numbers.
func (s *script) readPacked(path string, single bool) ([]float64, error) {
	raw, _, err := s.readFile(path)
	var all []float64
	for ; single && len(raw) >= 4; raw = raw[4:] {
		all = append(all, float64(math.Float32frombits(binary.LittleEndian.Uint32(raw))))
	}
	for ; len(raw) >= 8; raw = raw[8:] {
		all = append(all, math.Float64frombits(binary.LittleEndian.Uint64(raw)))
	}
	return all, err
}

// locate finds a file as Windows would: either slash separates, and case is
// ignored. Of a path from another computer, such as C:\Models\Lines.dss, it
// takes the longest tail that exists in the current folder.
func (s *script) locate(name string) (string, bool) {
	slashed := strings.ReplaceAll(name, `\`, "/")
	parts := strings.Split(slashed, "/")
	if !strings.HasPrefix(slashed, "/") && !strings.HasSuffix(parts[0], ":") {
		return descend(s.dir, parts)
	}
	if path, ok := descend(parts[0]+"/", parts[1:]); ok {
		return path, true
	}
	for i := 1; i < len(parts); i++ {
		if path, ok := descend(s.dir, parts[i:]); ok {
			s.inventory.notes.add("found beside the script instead of at their full paths", name)
			return path, true
		}
	}
	return "", false
}

// descend follows parts from dir, preferring each one's exact spelling.
func descend(dir string, parts []string) (string, bool) {
	for _, part := range parts {
		if _, err := os.Stat(filepath.Join(dir, part)); err != nil {
			entries, _ := os.ReadDir(dir) // an unreadable folder holds nothing for us
			i := slices.IndexFunc(entries, func(e os.DirEntry) bool { return strings.EqualFold(e.Name(), part) })
			if i < 0 {
				return "", false
			}
			part = entries[i].Name()
		}
		dir = filepath.Join(dir, part)
	}
	return dir, true
}
