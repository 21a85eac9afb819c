package folder

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"cdasweep/internal/testing/testenv"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestPrivateOutputsStayPrivate(t *testing.T) {
	f, name := Folder(t.TempDir()), filepath.Join("g", "results.csv")
	must(t, f.WriteBytes(name, nil))
	for _, mode := range []os.FileMode{0o600, 0o640, 0o400} {
		must(t, os.Chmod(f.Path(name), mode))
		for _, removed := range []bool{false, true, false} { // an edit removes outputs long before they are written again
			if removed {
				must(t, f.Remove(name))
			}
			must(t, f.WriteBytes(name, []byte("new")))
			if info, err := os.Stat(f.Path(name)); err != nil || info.Mode().Perm() != mode {
				t.Errorf("mode %o, removed %v: the file is now %v, %v", mode, removed, info.Mode(), err)
			}
		}
	}
}

func TestTheJournalMayBeOnAnotherDisk(t *testing.T) {
	f := Folder(t.TempDir())
	other, err := os.MkdirTemp("/dev/shm", "journal")
	t.Cleanup(func() { _ = os.RemoveAll(other) })
	var here, there syscall.Stat_t
	if err != nil || syscall.Stat(string(f), &here) != nil || syscall.Stat(other, &there) != nil || here.Dev == there.Dev {
		testenv.Missing(t, "/dev/shm is not a second disk here")
	}
	must(t, os.Symlink(other, f.Path(JournalDir)))
	must(t, f.WriteBytes(PageFile, []byte("page")))
	if left, _ := os.ReadDir(other); f.Size() != 4 || len(left) > 0 {
		t.Errorf("the folder has %d bytes, and its journal %v", f.Size(), left)
	}
}

func TestOnlyDraftsAreRemoved(t *testing.T) {
	f, elsewhere := Folder(t.TempDir()), t.TempDir()
	must(t, os.Symlink(elsewhere, f.Path(JournalDir)))
	must(t, os.Mkdir(f.Path("g"), 0o777))
	for name, stays := range map[string]bool{
		"journal/" + DraftName("index"): false, "journal/.results.csv801196350442795383": false, "g/" + DraftName("x.png"): false,
		DraftName(PageFile): false, "journal/.profile": true, "g/.notes20260101": true, "g/results.csv": true,
	} {
		must(t, os.WriteFile(f.Path(name), nil, 0o666))
		must(t, f.RemoveDrafts())
		if _, err := os.Stat(f.Path(name)); (err == nil) != stays {
			t.Errorf("%s: %v", name, err)
		}
	}
}
