package folder

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"cdasweep/internal/config"
	"cdasweep/internal/digest"
)

// FormatVersion is the version of the result folders that this program writes.
const FormatVersion = 2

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

	Data   []DataFile                `json:"data"`
	Inputs map[digest.Sum]digest.Sum `json:"inputs"` // each reading of the data files → its copy in inputs/

	// Requests identifies, for each study, the program and the resolved settings
	// that were last asked to run it. A record made under others is still a
	// result, but the journal may by now hold a newer one. Format version 1 has none.
	Requests map[string]digest.Sum `json:"requests"`
}

// DataFile identifies a data file by its contents.
type DataFile struct {
	Path   string `json:"path"`
	SHA256 string `json:"sha256"`
}

// Tree parses the experiment that the manifest holds. Errors name the given file.
func (m *Manifest) Tree(file string) (*config.Node, error) {
	return config.Parse(file, strings.Join(m.Experiment, "\n"))
}

// Setting returns a key of the resolved scenario as plain text, or "" if it has none.
func (m *Manifest) Setting(key string) string {
	for _, line := range m.Scenario {
		if strings.HasPrefix(line, key+" = ") {
			if setting, err := config.ParseSetting(line); err == nil {
				return setting.Value.Plain()
			}
		}
	}
	return ""
}

// Locate returns the result folder that a path names, and its manifest. The
// path is the folder, or a copy of its manifest anywhere below it.
func Locate(path string) (Folder, *Manifest, error) {
	out, file := locate(path)
	m, err := ReadManifest(file)
	if m == nil && err == nil {
		err = config.Problems{{Message: fmt.Sprintf("%s has no %s: name a folder that sweep run wrote", path, ManifestFile)}}
	}
	return out, m, err
}

func locate(path string) (out Folder, manifest string) {
	if info, err := os.Stat(path); err != nil || info.IsDir() {
		return Folder(path), filepath.Join(path, ManifestFile)
	}
	for dir := filepath.Dir(path); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		for _, sign := range []string{JournalDir, SlurmDir} {
			if _, err := os.Stat(filepath.Join(dir, sign)); err == nil {
				return Folder(dir), path
			}
		}
	}
	return Folder(filepath.Dir(path)), path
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
	for _, study := range m.Studies {
		if err := CheckName(study); err != nil {
			return refuse("%q: %v", study, err)
		}
	}
	return m, nil
}
