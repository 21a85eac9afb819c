package slurm

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"cdasweep/internal/folder"
)

// programsDir holds the copies, within the folder of the submissions.
const programsDir = "bin"

// program is the sweep that the jobs run.
type program struct {
	path     string
	original string // what path is a copy of, if it is one
	contents []byte
}

// findProgram returns the named program, or else plans a copy of the running
// one, so that rebuilding it cannot change or break jobs that wait. Copies are
// named by their contents and shared between submissions.
func findProgram(dir folder.Folder, named string) (program, error) {
	if named != "" {
		return program{path: named}, nil
	}
	self, err := os.Executable()
	if err != nil {
		return program{}, err
	}
	contents, err := os.ReadFile(self)
	if err != nil {
		return program{}, fmt.Errorf("copying the program for the jobs: %w: name one with --program", err)
	}
	sum := sha256.Sum256(contents)
	return program{dir.Path(folder.SlurmDir, programsDir, hex.EncodeToString(sum[:6]), "sweep"), self, contents}, nil
}

// install makes the copy. On a disk that lets no program run, it falls back on the original and says so.
func (p *program) install(dir folder.Folder) (warnings []string, err error) {
	if p.original == "" || executable(p.path) {
		return nil, nil
	}
	name, err := filepath.Rel(string(dir), p.path)
	if err != nil {
		return nil, err
	}
	if err := dir.WriteBytes(name, p.contents); err != nil {
		return nil, err
	}
	if os.Chmod(p.path, 0o755) == nil && executable(p.path) {
		return nil, nil
	}
	p.path = p.original
	return []string{fmt.Sprintf("programs cannot run from %s, so the jobs use %s: leave it as it is until they have ended", dir, p.path)}, dir.Remove(name)
}

func executable(path string) bool {
	_, err := exec.LookPath(path)
	return err == nil
}
