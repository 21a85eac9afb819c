package journal

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"cdasweep/internal/digest"
	"cdasweep/model"
)

func success(v float64) *Entry {
	return &Entry{Outcome: model.Outcome{
		Metrics: model.Metrics{Names: []string{"a", "b"}, Values: []float64{v, math.NaN()}},
		Detail:  &model.Detail{Names: []string{"a"}, Hourly: [][]float64{{v, 1e-300}}},
	}}
}

func open(t *testing.T, dir string) *Journal {
	t.Helper()
	j, err := Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	return j
}

// write appends entries, keyed by their places, as one process would.
func write(t *testing.T, dir string, entries ...*Entry) {
	t.Helper()
	j := open(t, dir)
	for i, e := range entries {
		if err := j.Put(digest.Of(i), e); err != nil {
			t.Fatal(err)
		}
	}
	if err := j.Close(); err != nil {
		t.Fatal(err)
	}
}

// intact counts the entries that survive, and fails on one that reads wrongly.
func intact(t *testing.T, dir string, n int) (count int) {
	t.Helper()
	j := open(t, dir)
	for i := range n {
		e, want := j.Get(digest.Of(i)), success(0.1*float64(i))
		if e == nil {
			continue
		}
		if count++; digest.Of(e.Outcome) != digest.Of(want.Outcome) || e.Fresh {
			t.Fatalf("entry %d came back as %+v", i, e)
		}
	}
	return count
}

func TestNoDamageGoesUnnoticed(t *testing.T) {
	const n = 4
	dir := t.TempDir()
	var entries []*Entry
	for i := range n {
		entries = append(entries, success(0.1*float64(i)))
	}
	write(t, dir, entries...)
	if got := intact(t, dir, n); got != n {
		t.Fatalf("%d of %d entries came back", got, n)
	}
	paths, _ := filepath.Glob(filepath.Join(dir, "*"))
	whole, _ := os.ReadFile(paths[0])
	rewrite := func(text []byte) int {
		if err := os.WriteFile(paths[0], text, 0o666); err != nil {
			t.Fatal(err)
		}
		return intact(t, dir, n)
	}
	for at := range whole {
		if rewrite(whole[:at]) == n {
			t.Fatalf("a file cut at byte %d passed for whole", at)
		}
		flipped := slices.Clone(whole)
		flipped[at] ^= 1
		if got := rewrite(flipped); got < n-1 && whole[at] != '\n' {
			t.Fatalf("one flipped bit at byte %d lost %d entries", at, n-got)
		}
	}
}

func TestSuccessOutlivesFailure(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, &Entry{Failure: "out of memory"}, success(0.1), &Entry{Failure: "no solver"})
	write(t, dir, success(0), &Entry{Failure: "killed"})
	j := open(t, dir)
	for i, want := range []string{"", "", "no solver"} {
		if got := j.Get(digest.Of(i)).Failure; got != want {
			t.Errorf("entry %d has failure %q, want %q", i, got, want)
		}
	}
}
