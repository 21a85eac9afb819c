package sweep

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"cdasweep/internal/digest"
	"cdasweep/internal/folder"
	"cdasweep/internal/inputs"
	"cdasweep/internal/label"
	"cdasweep/sweep/internal/journal"
	"cdasweep/sweep/internal/progress"
)

// Clean drops from the result folder all stored days but those that the given
// studies ask for, the frozen data that its manifest no longer names, and the
// files that killed processes left. It refuses a folder in which others are at work.
func (e *Engine) Clean(ctx context.Context, studies []*Definition) error {
	out := folder.Folder(e.opts.Dir)
	m, err := folder.ReadManifest(out.Path(folder.ManifestFile))
	if m == nil {
		return errors.Join(err, fmt.Errorf("%q is not a result folder", out))
	}
	if err := e.checkAlone(); err != nil {
		return err
	}
	err = journal.Rewrite(e.journalDir(), func(keep func(digest.Sum, *journal.Entry) error) error {
		for _, def := range studies {
			ev := e.evaluator(def, recallOnly, journal.View{})
			ev.found = keep
			if _, err := def.Study.Conclude(ctx, ev); err != nil {
				return fmt.Errorf("study %s: %w", def.Name, err)
			}
		}
		return e.checkAlone()
	})
	if err != nil {
		return err
	}
	for note := range progress.Notes(e.journalDir()) {
		if !note.Running() { // this engine's own note now says all that they did
			err = errors.Join(err, os.Remove(filepath.Join(e.journalDir(), note.File)))
		}
	}
	return errors.Join(err, inputs.Prune(out.Path(folder.InputsDir), m.Inputs), out.RemoveDrafts())
}

func (e *Engine) checkAlone() error {
	if others := e.Activity().Processes; others != nil {
		return fmt.Errorf("%s is in use by process %s: clean it when that has ended", e.opts.Dir, label.List(others[:min(len(others), 3)]))
	}
	return nil
}
