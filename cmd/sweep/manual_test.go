package main

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"cdasweep/configs"
)

// mustSweep runs the program in this process and returns all that it printed.
func mustSweep(tb testing.TB, wantExit int, args ...string) string {
	tb.Helper()
	var stdout, stderr bytes.Buffer
	if code := run(tb.Context(), args, &stdout, &stderr); code != wantExit {
		tb.Fatalf("sweep %s: exit code %d, want %d\n%s%s", strings.Join(args, " "), code, wantExit, &stdout, &stderr)
	}
	return stdout.String() + stderr.String()
}

// asNewUser moves to an empty folder, with an empty home and no HiGHS.
func asNewUser(t *testing.T) {
	t.Helper()
	t.Setenv("HOME", t.TempDir())
	t.Setenv("XDG_CACHE_HOME", "")
	t.Setenv("PATH", t.TempDir())
	t.Chdir(t.TempDir())
}

func TestShippedExperimentsRun(t *testing.T) {
	// These are checked whole, and run cut down to a few seconds.
	shorter := map[string][]string{
		"investor":    {"--set", "period.days=7", "--set", "studies.plant.replicates=2"},
		"scalability": {"--set", "studies.scalability.consumers=[10, 1000]"},
	}
	for _, name := range configs.Names() {
		t.Run(name, func(t *testing.T) {
			asNewUser(t)
			if name == "london" { // its data is the user's to download
				if out := mustSweep(t, exitBadInput, "run", name); !strings.Contains(out, ".csv") {
					t.Errorf("the missing files are not named:\n%s", out)
				}
				return
			}
			mustSweep(t, 0, "init", name, "edited")
			mustSweep(t, 0, "check", filepath.Join("edited", name+".toml"))
			if out := mustSweep(t, 0, append([]string{"run", name}, shorter[name]...)...); strings.Contains(out, "NaN") {
				t.Errorf("it printed:\n%s", out)
			}
			if _, err := os.Stat(filepath.Join("results", name, "report.html")); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestReadmeCommandsRun(t *testing.T) {
	readme, err := os.ReadFile("../../README.md")
	if err != nil {
		t.Fatal(err)
	}
	commands := regexp.MustCompile(`(?m)^sweep ([^#\n]+)`).FindAllStringSubmatch(string(readme), -1)
	if len(commands) == 0 {
		t.Fatal("the README shows no command")
	}
	asNewUser(t)
	for _, command := range commands {
		mustSweep(t, 0, strings.Fields(command[1])...)
	}
}

func TestLinksInTheManualLeadSomewhere(t *testing.T) {
	pages, _ := filepath.Glob("../../docs/*.md")
	studies, _ := filepath.Glob("../../docs/studies/*.md")
	link := regexp.MustCompile(`\]\(([^)#:]+)[)#]`)
	for _, page := range append(append(pages, studies...), "../../README.md") {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, target := range link.FindAllStringSubmatch(string(text), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), target[1])); err != nil {
				t.Errorf("%s: %v", page, err)
			}
		}
	}
}
