package folder

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"cdasweep/internal/config"
	"cdasweep/internal/inputs"
	"cdasweep/scenario"
)

// FormatVersion is the version of the result folders that this program writes.
const FormatVersion = 1

// Manifest says what a folder's results are the results of. With the frozen
// inputs it is enough to report on them, or to carry on.
type Manifest struct {
	FormatVersion  int    `json:"format_version"`
	ProgramVersion string `json:"program_version"`
	ModelRevision  int    `json:"model_revision"`

	Name       string   `json:"name"`
	Command    []string `json:"command"`    // what repeats the run
	Studies    []string `json:"studies"`    // those that the folder holds
	Experiment []string `json:"experiment"` // TOML, after extends and --set
	Scenario   []string `json:"scenario"`   // TOML, with the defaults filled in

	Data   []scenario.File `json:"data"`
	Inputs inputs.Index    `json:"inputs"`
}

// WriteManifest leaves an equal manifest as it is. Every shard saves the same
// one, and on NFS replacing a file fails those who are reading it.
func (f Folder) WriteManifest(m *Manifest) error {
	var text bytes.Buffer
	if err := EncodeJSON(&text, m); err != nil {
		return err
	}
	if old, err := os.ReadFile(f.Path(ManifestFile)); err == nil && bytes.Equal(old, text.Bytes()) {
		return nil
	}
	return f.WriteBytes(ManifestFile, text.Bytes())
}

// ReadManifest reads a manifest file. It returns nil and no error if there is
// none, and refuses one from a newer format.
func ReadManifest(path string) (*Manifest, error) {
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	refuse := func(format string, args ...any) (*Manifest, error) {
		return nil, config.Problems{{Origin: config.Origin{File: path}, Message: fmt.Sprintf(format, args...)}}
	}
	m := &Manifest{}
	err = json.Unmarshal(text, m) // fills in the version even where other fields have changed type
	switch {
	case m.FormatVersion > FormatVersion:
		return refuse("the folder has format version %d, written by sweep %s, and this program reads up to %d: install a newer sweep, or choose another folder",
			m.FormatVersion, m.ProgramVersion, FormatVersion)
	case err != nil || m.FormatVersion < 1:
		return refuse("this is not a manifest that sweep wrote: choose another folder, or remove the file and run the experiment again")
	}
	return m, nil
}
