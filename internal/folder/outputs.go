package folder

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
)

// fileList is the part of a study's summary that lists its outputs.
type fileList struct {
	Files []string `json:"files"`
}

// notePath is where the outputs of a study are listed before they are written.
// The summary comes last, so only this note lists those of a run that died among them.
func notePath(study string) string { return filepath.Join(JournalDir, study+".outputs") }

// Listed returns the outputs that a study's summary lists.
func (f Folder) Listed(study string) []string { return f.listedIn(filepath.Join(study, SummaryFile)) }

func (f Folder) listedIn(name string) []string {
	var list fileList
	if text, err := os.ReadFile(f.Path(name)); err == nil {
		_ = json.Unmarshal(text, &list) // an unreadable file lists nothing
	}
	return slices.DeleteFunc(list.Files, func(name string) bool { return name != filepath.Base(name) })
}

// Announce notes that a study's outputs are about to be written, so that Prune will know them.
func (f Folder) Announce(study string, outputs []string) error {
	known := f.listedIn(notePath(study))
	all := slices.Concat(known, outputs)
	slices.Sort(all)
	if all = slices.Compact(all); slices.Equal(all, known) {
		return nil
	}
	return f.WriteJSON(notePath(study), fileList{all})
}

// Prune removes the record and the outputs written for a study, except those to
// keep. Files that the user put there stay.
func (f Folder) Prune(study string, keep []string) error {
	if err := f.Announce(study, f.Listed(study)); err != nil {
		return err
	}
	// The record and the summary go first, so that what a kill leaves is never taken for a result.
	for _, name := range append([]string{SummaryFile, RecordFile}, f.listedIn(notePath(study))...) {
		if !slices.Contains(keep, name) {
			if err := f.Remove(filepath.Join(study, name)); err != nil {
				return err
			}
		}
	}
	if keep == nil {
		return f.Remove(notePath(study))
	}
	return f.WriteJSON(notePath(study), fileList{slices.Sorted(slices.Values(keep))})
}
