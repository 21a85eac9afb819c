package runner

import (
	"crypto/sha256"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"sync"

	"cdasweep/internal/digest"
	"cdasweep/internal/folder"
	"cdasweep/internal/record"
)

// A record does not say which build of the program made it, so a run would
// have to conclude every study again to learn that nothing has changed. A seal
// saves that: it says that this very build made the folder's files, and that
// they are as it left them. It lives with the journal, and like the journal it
// may be lost without harm.

var sealFile = filepath.Join(folder.JournalDir, "seal.json")

type seal struct {
	Build   digest.Sum
	Logs    map[string]stamp // the journal's; if one has changed, the run is to check its days
	Studies map[string]sealedStudy
	Page    digest.Sum
}

type sealedStudy struct {
	State digest.Sum
	Days  int // that it reads from the journal
}

// stamp changes with a file. It is zero if there is none.
type stamp struct{ Size, Modified int64 }

func stampOf(path string) stamp {
	info, err := os.Stat(path)
	if err != nil {
		return stamp{}
	}
	return stamp{info.Size(), info.ModTime().UnixNano()}
}

// thisBuild identifies the running program. It is zero if that cannot be read.
var thisBuild = sync.OnceValue(func() (build digest.Sum) {
	path, _ := os.Executable()
	program, err := os.Open(path)
	if err != nil {
		return build
	}
	defer program.Close()
	hash := sha256.New()
	if _, err := io.Copy(hash, program); err == nil {
		copy(build[:], hash.Sum(nil))
	}
	return build
})

// readSeal returns an empty seal unless the folder has one that still holds.
func readSeal(out folder.Folder) *seal {
	s := &seal{}
	text, err := os.ReadFile(out.Path(sealFile))
	holds := err == nil && json.Unmarshal(text, s) == nil && s.Build == thisBuild() && s.Studies != nil
	for name, was := range s.Logs {
		now := stampOf(out.Path(folder.JournalDir, name))
		holds = holds && (now == was || now == stamp{}) // sweep clean replaces the logs
	}
	if !holds {
		return &seal{Studies: map[string]sealedStudy{}}
	}
	return s
}

// stateOf covers what is asked of a study, and the files that it has.
func (s *invocation) stateOf(study string) digest.Sum {
	var stamps []stamp
	for _, name := range append(s.out.Listed(study), folder.RecordFile, folder.SummaryFile) {
		stamps = append(stamps, stampOf(s.out.Path(study, name)))
	}
	return digest.Of(s.manifest.Requests[study], s.writer.Output, stamps)
}

// pageState covers all that the page is made from, and the page.
func (s *invocation) pageState() digest.Sum {
	manifest, _ := json.Marshal(s.manifest) // it was read from JSON
	state := digest.Of(string(manifest), stampOf(s.out.Path(folder.PageFile)))
	for _, study := range s.manifest.Studies {
		state = digest.Of(state, s.stateOf(study))
	}
	return state
}

// keepSealed returns a study that needs no work and no new file, or else nil.
func (s *invocation) keepSealed(name string) *Study {
	if sealed, ok := s.seal.Studies[name]; !ok || sealed.State != s.stateOf(name) {
		return nil
	}
	stored, damage, err := record.Read(s.out, s.manifest, name)
	if damage != nil || err != nil || !stored.Settles(s.manifest) {
		return nil
	}
	s.untouched = append(s.untouched, stored)
	return newStudy(stored)
}

// writePage writes the page and the seal, unless nothing has changed.
func (s *invocation) writePage() error {
	if len(s.untouched) == len(s.manifest.Studies) && s.seal.Page == s.pageState() {
		return nil
	}
	for _, stored := range s.untouched {
		if err := s.writer.Keep(stored); err != nil {
			return err
		}
	}
	if err := s.writer.Page(); err != nil || len(s.seal.Studies) == 0 || thisBuild() == (digest.Sum{}) {
		return err
	}
	s.seal.Build, s.seal.Page, s.seal.Logs = thisBuild(), s.pageState(), map[string]stamp{}
	files, _ := os.ReadDir(s.out.Path(folder.JournalDir))
	for _, f := range files {
		if filepath.Ext(f.Name()) == folder.LogExtension {
			s.seal.Logs[f.Name()] = stampOf(s.out.Path(folder.JournalDir, f.Name()))
		}
	}
	return s.out.WriteJSON(sealFile, s.seal)
}
