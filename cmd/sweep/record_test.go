package main

import (
	"archive/zip"
	"encoding/json"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"cdasweep/internal/folder"
)

// buildWithOtherDefaults builds the program as a later release might be: the
// default seed, from which every draw and synthetic series follows, has changed.
func buildWithOtherDefaults(t *testing.T) string {
	t.Helper()
	source := filepath.Join(testdata, "..", "..", "..", "internal", "spec", "spec.go")
	text, err := os.ReadFile(source)
	must(t, err)
	changed := strings.Replace(string(text), "Seed: 1,", "Seed: 2,", 1)
	if changed == string(text) {
		t.Fatalf("%s no longer has the default that this test changes", source)
	}
	dir := t.TempDir()
	patch, overlay, program := filepath.Join(dir, "spec.go"), filepath.Join(dir, "overlay.json"), filepath.Join(dir, "sweep")
	replace, err := json.Marshal(map[string]map[string]string{"Replace": {source: patch}})
	must(t, err)
	must(t, os.WriteFile(patch, []byte(changed), 0o666))
	must(t, os.WriteFile(overlay, replace, 0o666))
	if output, err := exec.Command("go", "build", "-buildvcs=false", "-overlay", overlay, "-o", program, ".").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return program
}

func TestResultsOutliveTheirJournalAndAChangedDefault(t *testing.T) {
	program := buildWithOtherDefaults(t)
	later := func(args ...string) string {
		t.Helper()
		output, err := exec.Command(program, args...).CombinedOutput()
		if err != nil {
			t.Fatalf("sweep %v: %v\n%s", args, err, output)
		}
		return string(output)
	}
	released := releasedFolder(t)
	t.Chdir(filepath.Dir(released))
	mustSweep(t, 0, "run", "every-study.toml", "--out", "new")

	for _, out := range []string{released, "new"} {
		before, studies := snapshot(t, out), summaries(t, out)
		if out == "new" { // a record alone gives every file, and figures to the byte
			must(t, os.RemoveAll(filepath.Join(out, folder.JournalDir)))
			for name := range before {
				if name != folder.ManifestFile && filepath.Base(name) != folder.RecordFile {
					must(t, os.Remove(filepath.Join(out, name)))
				}
			}
			maps.DeleteFunc(before, func(name, _ string) bool { return filepath.Dir(name) == folder.InputsDir })
		}
		if status := later("status", out); strings.Count(status, " 0 failed, 0 missing") != len(studies) {
			t.Errorf("want %d finished studies:\n%s", len(studies), status)
		}
		wantAnswers(t, later("report", out), studies)
		wantKept(t, out, before)
	}

	before := snapshot(t, "new")["grid/results.csv"]
	if said := later("run", "every-study.toml", "--out", "new", "--study", "grid"); !strings.Contains(said, "which this run replaces") {
		t.Errorf("the run does not say that it replaces another build's result:\n%s", said)
	}
	if snapshot(t, "new")["grid/results.csv"] == before {
		t.Error("the changed default changes no result, so this test proves nothing")
	}
}

func TestDamagedAndNewerRecords(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("x.toml", []byte("consumers.count = 4\n[studies.grid]\naxes = { seed = [1, 2] }\n"), 0o666))
	mustSweep(t, 0, "run", "x.toml", "--out", "out")
	before, path := snapshot(t, "out"), filepath.Join("out", "grid", folder.RecordFile)
	whole := []byte(before["grid/"+folder.RecordFile])
	damage := func() {
		archive, err := zip.OpenReader(path)
		must(t, err)
		defer archive.Close()
		at, err := archive.File[len(archive.File)-1].DataOffset()
		must(t, err)
		flipped := append([]byte{}, whole...)
		flipped[at+40] ^= 0xff
		must(t, os.WriteFile(path, flipped, 0o666))
	}

	// The journal mends it.
	damage()
	if said := mustSweep(t, 0, "report", "out"); !strings.Contains(said, "record.zip is damaged") {
		t.Errorf("want a warning:\n%s", said)
	}
	wantKept(t, "out", before)

	// Without the journal, the study's other files stand.
	damage()
	must(t, os.RemoveAll(filepath.Join("out", folder.JournalDir)))
	mustSweep(t, 0, "report", "out")
	delete(before, "grid/"+folder.RecordFile)
	wantKept(t, "out", before)

	file, err := os.Create(path)
	must(t, err)
	newer := zip.NewWriter(file)
	entry, err := newer.Create("study.json")
	must(t, err)
	_, err = io.WriteString(entry, `{"record_version": 99, "program_version": "9.9.9", "tables": 7}`)
	must(t, err)
	must(t, newer.Close())
	must(t, file.Close())
	for _, args := range [][]string{{"report", "out"}, {"status", "out"}, {"run", "x.toml", "--out", "out"}} {
		if said := mustSweep(t, exitBadInput, args...); !strings.Contains(said, "version 99, written by sweep 9.9.9") {
			t.Errorf("sweep %v does not refuse a newer record:\n%s", args, said)
		}
	}
	wantKept(t, "out", before)
}
