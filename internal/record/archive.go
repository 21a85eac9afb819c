package record

import (
	"archive/zip"
	"compress/flate"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"path/filepath"

	"cdasweep/internal/config"
	"cdasweep/internal/folder"
)

// A record is a zip archive of these JSON files, so that each part can be read
// without the others and has a checksum.
const (
	studyEntry   = "study.json"
	figuresEntry = "figures.jsonl"
	pointsEntry  = "points.jsonl"
)

func tableEntry(name string) string { return "tables/" + name + ".jsonl" }

// Write stores the record in its study's folder. Equal records give equal bytes.
func (s *Study) Write(out folder.Folder) error {
	figures, err := s.Figures()
	if err != nil {
		return err
	}
	type entry struct {
		name string
		fill func(io.Writer) error
	}
	entries := []entry{
		{studyEntry, func(w io.Writer) error { return folder.EncodeJSON(w, s) }},
		{figuresEntry, func(w io.Writer) error { return writeFigures(w, figures) }},
		{pointsEntry, s.writePoints},
	}
	for _, t := range s.Tables {
		entries = append(entries, entry{tableEntry(t.Name), t.writeRows})
	}
	return out.Write(filepath.Join(s.Name, folder.RecordFile), func(w io.Writer) error {
		archive := zip.NewWriter(w)
		archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, flate.BestSpeed) })
		for _, e := range entries {
			const january1980 = 1<<5 | 1                                                                                   // the earliest date of the zip format; a real one would differ between runs
			to, err := archive.CreateHeader(&zip.FileHeader{Name: e.name, Method: zip.Deflate, ModifiedDate: january1980}) //nolint:staticcheck // Modified would add a time zone
			if err != nil {
				return err
			}
			if err := e.fill(to); err != nil {
				return err
			}
		}
		return archive.Close()
	})
}

func (s *Study) writePoints(w io.Writer) error {
	enc := json.NewEncoder(w)
	for p, err := range s.Points {
		if err != nil {
			return err
		}
		if err := enc.Encode(p); err != nil {
			return err
		}
	}
	return nil
}

// Read returns the stored result of a study, or nil if it has none. A study
// without a record, as in a folder of format version 1, is read from its output
// files. So is one whose record is damaged, and damage then says so.
// Damage to a record's tables or figures shows only when they are read.
func Read(out folder.Folder, m *folder.Manifest, study string) (s *Study, damage, err error) {
	return read(out, m, study, false)
}

// ReadChecked is Read after a check of every part of the record.
func ReadChecked(out folder.Folder, m *folder.Manifest, study string) (s *Study, damage, err error) {
	return read(out, m, study, true)
}

func read(out folder.Folder, m *folder.Manifest, study string, checked bool) (s *Study, damage, err error) {
	path := out.Path(study, folder.RecordFile)
	if s, err = readArchive(path); err == nil && checked {
		err = checkArchive(path)
	}
	switch {
	case err == nil && s.Version > Version:
		return nil, nil, config.Problems{{Origin: config.Origin{File: path}, Message: fmt.Sprintf(
			"the record has version %d, written by sweep %s, and this program reads up to %d: install a newer sweep", s.Version, s.Program, Version)}}
	case err == nil:
		s.Name = study
		return s, nil, nil
	case errors.Is(err, fs.ErrPermission):
		return nil, nil, err
	case !errors.Is(err, fs.ErrNotExist):
		damage = err
	}
	s, err = fromOutputs(out, m, study)
	return s, damage, err
}

func readArchive(path string) (*Study, error) {
	var s *Study
	for head, err := range values[Study](path, studyEntry) {
		if head.Version > Version { // other fields may have changed their types
			return &head, nil
		}
		if err != nil {
			return nil, err
		}
		s = &head
	}
	if s == nil || s.Version < 1 {
		return nil, fmt.Errorf("%s is damaged: it describes no study", path)
	}
	for i := range s.Tables {
		t := &s.Tables[i]
		if !plainName(t.Name) {
			return nil, fmt.Errorf("%s is damaged: %q is not the name of a table", path, t.Name)
		}
		t.Rows = cellRows(values[storedRow](path, tableEntry(t.Name)), len(t.Columns))
	}
	s.Points = values[Point](path, pointsEntry)
	s.Figures = func() ([]Figure, error) { return readFigures(values[storedFigure](path, figuresEntry)) }
	return s, nil
}

// plainName tells whether a name stays inside the study's folder.
func plainName(name string) bool { return name == filepath.Base(name) && filepath.IsLocal(name) }

// checkArchive compares each entry with its checksum.
func checkArchive(path string) error {
	archive, err := zip.OpenReader(path)
	if err != nil {
		return damaged(path, err)
	}
	defer archive.Close()
	for _, file := range archive.File {
		entry, err := file.Open()
		if err == nil {
			_, err = io.Copy(io.Discard, entry)
		}
		if err != nil {
			return damaged(path, err)
		}
	}
	return nil
}

func damaged(path string, err error) error {
	if err == nil || errors.As(err, new(*fs.PathError)) {
		return err
	}
	return fmt.Errorf("%s is damaged (%w)", path, err)
}

// values yields the JSON values in one entry of an archive.
func values[T any](path, name string) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		var none T
		archive, err := zip.OpenReader(path)
		if err != nil {
			yield(none, damaged(path, err))
			return
		}
		defer archive.Close()
		entry, err := archive.Open(name)
		if err != nil {
			yield(none, damaged(path, fmt.Errorf("it lacks %s", name)))
			return
		}
		for dec := json.NewDecoder(entry); ; {
			var value T
			err := dec.Decode(&value)
			if errors.Is(err, io.EOF) || !yield(value, damaged(path, err)) || err != nil {
				return
			}
		}
	}
}
