package opendss

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"cdasweep/internal/text"
	"cdasweep/scenario/internal/dataset"
)

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

func (s *script) readLines(path string) ([]string, os.FileInfo, error) {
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
	text, err := text.Decode(raw)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", path, err)
	}
	if file := (dataset.FileHash{Path: path, SHA256: fmt.Sprintf("%x", sha256.Sum256(raw))}); !slices.Contains(s.files, file) {
		s.files = append(s.files, file)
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
		s.circuit.notes.add("ignored folders that do not exist here", name)
	}
}

// readPositions reads bus coordinates. They serve only for drawing, so a missing file is no error.
func (s *script) readPositions(name string, latitudeFirst bool) error {
	path, ok := s.locate(name)
	if !ok {
		s.circuit.notes.add("no bus coordinates, as this file is missing", name)
		return nil
	}
	lines, _, err := s.readLines(path)
	if err != nil {
		return err
	}
	defer func(at place) { s.at = at }(s.at)
	for i, text := range lines {
		s.at = place{path, i + 1}
		if fields := split(text); len(fields) > 0 {
			err := s.position(fields, latitudeFirst)
			if isHeader := i == 0; !isHeader {
				s.report(err)
			}
		}
	}
	return nil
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
			s.circuit.notes.add("found beside the script instead of at their full paths", name)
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
