package main

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"encoding/json"
	"html"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"cdasweep/internal/folder"
	"cdasweep/internal/record"
)

// The folders in testdata were written by release 0.1.0 and are never
// regenerated. A change that breaks these tests breaks users' folders too.

// releasedFolder unpacks an experiment with every kind of study, and returns
// the path of its result folder. The archive leaves out the PNG files, which
// are large and which nothing reads, so a few bytes stand in for each.
func releasedFolder(t *testing.T) string {
	t.Helper()
	archive, err := zip.OpenReader(filepath.Join(testdata, "every-study-0.1.0.zip"))
	must(t, err)
	defer archive.Close()
	dir := t.TempDir()
	must(t, os.CopyFS(dir, archive))
	out := filepath.Join(dir, "out")
	for study, summary := range summaries(t, out) {
		for _, name := range summary.Files {
			if filepath.Ext(name) == ".png" {
				must(t, os.WriteFile(filepath.Join(out, study, name), []byte(name), 0o666))
			}
		}
	}
	return out
}

// testdata stays right in tests that change the working directory.
var testdata, _ = filepath.Abs("testdata")

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func summaries(t *testing.T, out string) map[string]record.SummaryHead {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(out, "*", folder.SummaryFile))
	all := map[string]record.SummaryHead{}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		must(t, err)
		var head record.SummaryHead
		must(t, json.Unmarshal(text, &head))
		all[head.Study] = head
	}
	if len(all) == 0 {
		t.Fatalf("%s has no concluded study", out)
	}
	return all
}

// snapshot reads the files of a result folder outside its journal.
func snapshot(t *testing.T, out string) map[string]string {
	t.Helper()
	files := map[string]string{}
	must(t, fs.WalkDir(os.DirFS(out), ".", func(name string, entry fs.DirEntry, err error) error {
		if name == folder.JournalDir {
			return fs.SkipDir
		}
		if err == nil && !entry.IsDir() {
			var data []byte
			data, err = os.ReadFile(filepath.Join(out, name))
			files[name] = string(data)
		}
		return err
	}))
	return files
}

// wantKept checks that the files are still there and unchanged.
func wantKept(t *testing.T, out string, before map[string]string) {
	t.Helper()
	after := snapshot(t, out)
	for _, name := range slices.Sorted(maps.Keys(before)) {
		if data, ok := after[name]; !ok || data != before[name] {
			t.Errorf("%s has gone or changed", name)
		}
	}
}

func wantAnswers(t *testing.T, text string, studies map[string]record.SummaryHead) {
	t.Helper()
	for name, summary := range studies {
		for _, line := range summary.Answer {
			if !strings.Contains(text, line) {
				t.Errorf("the answer of %s lacks %q", name, line)
			}
		}
	}
}

func TestReleasedFolderReportsWhole(t *testing.T) {
	for name, lost := range map[string][]string{
		"as it was written":                    nil,
		"without its journal":                  {folder.JournalDir},
		"without its journal, inputs and page": {folder.JournalDir, folder.InputsDir, folder.PageFile},
		"without a table and a figure":         {"grid/results.csv", "street/map.svg"},
	} {
		t.Run(name, func(t *testing.T) {
			out := releasedFolder(t)
			studies, svgs := summaries(t, out), 0
			for name := range snapshot(t, out) {
				svgs += strings.Count(name, ".svg")
			}
			for _, entry := range lost {
				must(t, os.RemoveAll(filepath.Join(out, entry)))
			}
			before := snapshot(t, out)

			if status := mustSweep(t, 0, "status", out); strings.Count(status, " 0 failed, 0 missing") != len(studies) {
				t.Errorf("want %d finished studies:\n%s", len(studies), status)
			}
			wantAnswers(t, mustSweep(t, 0, "report", out), studies)
			wantKept(t, out, before)

			after := snapshot(t, out)
			page := after[folder.PageFile]
			wantAnswers(t, html.UnescapeString(strings.NewReplacer(`<span class="whole">`, "", "</span>", "").Replace(page)), studies)
			if got := strings.Count(page, "data:image/svg"); got != svgs {
				t.Errorf("the page has %d figures, want %d", got, svgs)
			}
			for study, summary := range studies {
				for _, file := range summary.Files {
					if after[study+"/"+file] == "" {
						t.Errorf("%s/%s is missing", study, file)
					}
				}
			}
		})
	}
}

func TestReleasedFolderGainsOptionalFiles(t *testing.T) {
	out := releasedFolder(t)
	before := snapshot(t, out)
	must(t, os.Rename(filepath.Join(out, folder.JournalDir), out+"-journal"))
	if said := mustSweep(t, 0, "report", out, "--parquet", "--pdf"); !strings.Contains(said, "map.pdf") {
		t.Errorf("without the journal, want a warning that no PDF can be drawn:\n%s", said)
	}
	if snapshot(t, out)["grid/results.parquet"] == "" {
		t.Error("results.parquet needs only results.csv, and was not written")
	}
	must(t, os.RemoveAll(filepath.Join(out, folder.JournalDir)))
	must(t, os.Rename(out+"-journal", filepath.Join(out, folder.JournalDir)))
	needAMD64(t)
	mustSweep(t, 0, "report", out, "--pdf")
	if snapshot(t, out)["placement/map.pdf"] == "" {
		t.Error("with the journal, placement/map.pdf was not drawn")
	}
	wantKept(t, out, before)
}

func needAMD64(t *testing.T) {
	t.Helper()
	if runtime.GOARCH != "amd64" {
		t.Skip("the folders were written on amd64, and a day's key depends on the last digit of its inputs")
	}
}

// TestReleasedFolderIsGathered takes folders as their shards left them, with a
// journal and no outputs. Every column must come back as it was released.
func TestReleasedFolderIsGathered(t *testing.T) {
	needAMD64(t)
	for _, released := range []string{filepath.Join(testdata, "format1"), releasedFolder(t)} {
		dir := t.TempDir()
		must(t, os.CopyFS(dir, os.DirFS(released)))
		tables, _ := filepath.Glob(filepath.Join(dir, "*", "results.csv"))
		for _, table := range tables {
			must(t, os.RemoveAll(filepath.Dir(table)))
		}
		if out := mustSweep(t, 0, "report", dir); len(tables) == 0 || strings.Contains(out, " simulated, ") {
			t.Errorf("want %d studies with nothing simulated:\n%s", len(tables), out)
		}
		for _, table := range tables {
			got := readColumns(t, table)
			for name, want := range readColumns(t, filepath.Join(released, strings.TrimPrefix(table, dir))) {
				if !slices.Equal(got[name], want) {
					t.Errorf("%s: %s is %v, and was released as %v", table, name, got[name], want)
				}
			}
		}
	}
}

func TestReleasedFolderCarriesOn(t *testing.T) {
	out := releasedFolder(t)
	for _, entry := range []string{folder.JournalDir, "grid"} {
		must(t, os.RemoveAll(filepath.Join(out, entry)))
	}
	before := snapshot(t, out)
	delete(before, folder.ManifestFile)
	delete(before, folder.PageFile)

	mustSweep(t, exitIncomplete, "report", out)
	mustSweep(t, 0, "run", out)
	if got := summaries(t, out)["grid"].Points; got != (record.Counts{Done: 4}) {
		t.Errorf("the unfinished study ended with %+v", got)
	}
	mustSweep(t, 0, "report", out)
	wantKept(t, out, before)
}

func TestARunSaysThatItReplacesAReleasedResult(t *testing.T) {
	out := releasedFolder(t)
	t.Chdir(filepath.Dir(out))
	before := snapshot(t, out)
	delete(before, folder.ManifestFile)

	// Until the new result is whole, the old one stands.
	said := mustSweep(t, 0, "run", "every-study.toml", "--out", "out", "--study", "grid", "--shard", "1/2")
	if !strings.Contains(said, "out/grid holds a result of sweep 0.1.0") {
		t.Errorf("the run does not say what it replaces:\n%s", said)
	}
	mustSweep(t, exitIncomplete, "report", "out")
	wantKept(t, out, before)

	mustSweep(t, 0, "run", "every-study.toml", "--out", "out", "--study", "grid", "--shard", "2/2")
	mustSweep(t, 0, "report", "out")
	if snapshot(t, out)["grid/"+folder.RecordFile] == "" {
		t.Error("the shards were not gathered")
	}
	maps.DeleteFunc(before, func(name, _ string) bool { return name == folder.PageFile || strings.HasPrefix(name, "grid/") })
	wantKept(t, out, before)
}

func readColumns(t *testing.T, path string) map[string][]string {
	t.Helper()
	text, err := os.ReadFile(path)
	must(t, err)
	records, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil || len(records) < 2 {
		t.Fatalf("%s has no rows: %v", path, err)
	}
	columns := map[string][]string{}
	for _, line := range records[1:] {
		for i, name := range records[0] {
			columns[name] = append(columns[name], line[i])
		}
	}
	return columns
}
