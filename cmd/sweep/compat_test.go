package main

import (
	"bytes"
	"encoding/csv"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// TestReleasedFolderOpens reports on a folder of format version 1, of which
// only the manifest, the inputs and the journal are copied. Every column
// must come back as it was released, with nothing simulated.
func TestReleasedFolderOpens(t *testing.T) {
	const released = "testdata/format1"
	if runtime.GOARCH != "amd64" {
		t.Skip("the folder was written on amd64, and a day's key depends on the last digit of its inputs")
	}
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(released)); err != nil {
		t.Fatal(err)
	}
	tables, _ := filepath.Glob(filepath.Join(dir, "*", "results.csv"))
	for _, table := range tables {
		if err := os.RemoveAll(filepath.Dir(table)); err != nil {
			t.Fatal(err)
		}
	}
	if out := mustSweep(t, 0, "report", dir); len(tables) == 0 || strings.Contains(out, " simulated") {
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

func readColumns(t *testing.T, path string) map[string][]string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	records, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil || len(records) < 2 {
		t.Fatalf("%s has no rows: %v", path, err)
	}
	columns := map[string][]string{}
	for _, record := range records[1:] {
		for i, name := range records[0] {
			columns[name] = append(columns[name], record[i])
		}
	}
	return columns
}
