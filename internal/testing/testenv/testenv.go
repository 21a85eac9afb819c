// Package testenv finds what some tests need from outside the repository.
// A test that lacks it skips and says why; with CDASWEEP_NO_SKIP set, as
// .ci/run does, it fails instead.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Missing skips the test for the given reason, or fails it where skips are forbidden.
func Missing(tb testing.TB, reason string) {
	tb.Helper()
	if os.Getenv("CDASWEEP_NO_SKIP") != "" {
		tb.Fatalf("cannot skip while CDASWEEP_NO_SKIP is set: %s", reason)
	}
	tb.Skip(reason)
}

// Shared returns a path in the folder of reference cases and public data that
// CDASWEEP_SHARED names.
func Shared(tb testing.TB, elem ...string) string {
	tb.Helper()
	dir := os.Getenv("CDASWEEP_SHARED")
	if dir == "" {
		Missing(tb, "set CDASWEEP_SHARED to the folder that holds the reference cases/ and data/")
	}
	return filepath.Join(append([]string{dir}, elem...)...)
}

// Program returns the path of a program on PATH. The hint says how to get it.
func Program(tb testing.TB, name, hint string) string {
	tb.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(tb, name+" is not on PATH: "+hint)
	}
	return path
}
