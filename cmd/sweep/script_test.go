package main

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"cdasweep/internal/folder"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"sweep": main})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, scriptParams(filepath.Join("testdata", "script")))
}

func scriptParams(dir string) testscript.Params {
	return testscript.Params{
		Dir: dir,
		Setup: func(env *testscript.Env) error {
			env.Setenv("HOME", filepath.Join(env.WorkDir, ".home"))
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "samedir": sameDir},
	}
}

// exits is "exits CODE PROGRAM ARGS...": exec that demands one exit code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	const script = `want=$1; shift; "$@"; got=$?; [ "$got" = "$want" ] || { echo "exit code $got, want $want" >&2; exit 1; }`
	ts.Check(ts.Exec("sh", append([]string{"-c", script, "sh"}, args...)...))
}

// sameDir is "samedir A B": two result folders hold the same bytes.
func sameDir(ts *testscript.TestScript, _ bool, args []string) {
	if differs := compareFolders(ts.MkAbs(args[0]), ts.MkAbs(args[1])); differs != "" {
		ts.Fatalf("%s and %s differ in %s", args[0], args[1], differs)
	}
}

// compareFolders names a file in which two result folders differ, outside
// their journals and job files, or returns "".
func compareFolders(a, b string) (differs string) {
	for _, pair := range [][2]string{{a, b}, {b, a}} {
		err := fs.WalkDir(os.DirFS(pair[0]), ".", func(name string, entry fs.DirEntry, err error) error {
			switch {
			case name == folder.JournalDir || name == folder.SlurmDir:
				return fs.SkipDir
			case err != nil || entry.IsDir():
				return err
			}
			one, err := os.ReadFile(filepath.Join(pair[0], name))
			if other, missing := os.ReadFile(filepath.Join(pair[1], name)); missing != nil || !bytes.Equal(one, other) {
				differs = name
			}
			return err
		})
		if err != nil {
			return err.Error()
		}
	}
	return differs
}
