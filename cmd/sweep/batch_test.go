package main

import (
	"bytes"
	"encoding/binary"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"
	"time"

	"cdasweep/internal/folder"
)

// patience bounds a wait that ends at once unless something hangs.
const patience = 5 * time.Minute

// batchDays is the work of batchExperiment's grid.
const batchDays = 40

const batchExperiment = `
consumers.count = 8
[studies.g]
kind = "grid"
set = { "period.days" = 2 }
axes = { "providers.wind.generator_kw" = { from = 5, to = 100, step = 5 } }
[studies.where]
kind = "placement"
candidates = ["701", "706", "728", "741"]
`

// batch is a folder with batchExperiment as x.toml, in which sweep runs as a process of its own.
type batch struct {
	*testing.T
	dir string
}

func newBatch(t *testing.T) *batch {
	t.Helper()
	t.Parallel()
	b := &batch{t, t.TempDir()}
	b.write(b.path("x.toml"), []byte(batchExperiment))
	return b
}

func (b *batch) path(elem ...string) string {
	return filepath.Join(b.dir, filepath.Join(elem...))
}

func (b *batch) write(path string, data []byte) {
	b.Helper()
	if err := os.WriteFile(path, data, 0o666); err != nil {
		b.Fatal(err)
	}
}

// process is a program that has been started.
type process struct {
	*exec.Cmd
	output bytes.Buffer
	ended  chan struct{}
}

func (b *batch) start(program string, args ...string) *process {
	b.Helper()
	p := &process{Cmd: exec.CommandContext(b.Context(), program, args...), ended: make(chan struct{})}
	p.Dir, p.Stdout, p.Stderr = b.dir, &p.output, &p.output
	if err := p.Start(); err != nil {
		b.Fatal(err)
	}
	go func() {
		defer close(p.ended)
		_ = p.Wait() // the exit code tells
	}()
	return p
}

func (p *process) hasEnded() bool {
	select {
	case <-p.ended:
		return true
	default:
		return false
	}
}

// await polls until the condition holds.
func (b *batch) await(what string, every time.Duration, condition func() bool) {
	b.Helper()
	for deadline := time.Now().Add(patience); !condition(); time.Sleep(every) {
		if time.Now().After(deadline) {
			b.Fatalf("waited in vain for %s", what)
		}
	}
}

// finish returns what a process printed, once it has ended with the exit code.
func (b *batch) finish(p *process, wantExit int) string {
	b.Helper()
	b.await(p.String(), time.Millisecond, p.hasEnded)
	if p.ProcessState.ExitCode() != wantExit {
		b.Fatalf("%s: %s, want exit code %d\n%s", p, p.ProcessState, wantExit, &p.output)
	}
	return p.output.String()
}

func (b *batch) must(program string, args ...string) string {
	b.Helper()
	return b.finish(b.start(program, args...), 0)
}

func (b *batch) wantSame(out, reference string) {
	b.Helper()
	if differs := compareFolders(b.path(out), b.path(reference)); differs != "" {
		b.Errorf("%s and %s differ in %s", out, reference, differs)
	}
}

// journals returns the contents of a result folder's logs of days, by path.
func (b *batch) journals(out string) map[string][]byte {
	files := map[string][]byte{}
	entries, _ := os.ReadDir(b.path(out, folder.JournalDir)) // it may not be there yet
	for _, entry := range entries {
		if path := b.path(out, folder.JournalDir, entry.Name()); filepath.Ext(path) == ".days" {
			files[path], _ = os.ReadFile(path)
		}
	}
	return files
}

// dayRecords returns where each whole record of a day starts and ends in a sound log.
func dayRecords(log []byte) (records [][]int) {
	const keyBytes, checksumBytes, listOfNames = 16, 4, 1
	for start := 0; start+1 < len(log); {
		length, n := binary.Uvarint(log[start+1:])
		end := start + 1 + n + int(length) + checksumBytes
		if n <= 0 || end > len(log) {
			break
		}
		if log[start+1+n+keyBytes] != listOfNames {
			records = append(records, []int{start, end})
		}
		start = end
	}
	return records
}

// saved counts the days in a result folder's journal.
func (b *batch) saved(out string) (days int) {
	for _, log := range b.journals(out) {
		days += len(dayRecords(log))
	}
	return days
}

// simulated returns how many days a run says that study g simulated.
func (b *batch) simulated(output string) int {
	b.Helper()
	match := regexp.MustCompile(`(?m)^g: (\d+) days? simulated`).FindStringSubmatch(output)
	if match == nil {
		b.Fatalf("no count of days in:\n%s", output)
	}
	days, _ := strconv.Atoi(match[1])
	return days
}

// outputs lists the files of a result folder outside its journal.
func (b *batch) outputs(out string) (names []string) {
	_ = fs.WalkDir(os.DirFS(b.path(out)), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && filepath.Dir(name) != folder.JournalDir {
			names = append(names, name)
		}
		return nil // the folder is being written
	})
	return names
}

// wantWhole checks that each output that has appeared is already the final one.
func (b *batch) wantWhole(out, reference string) {
	b.Helper()
	for _, name := range b.outputs(out) {
		got, _ := os.ReadFile(b.path(out, name))
		if want, err := os.ReadFile(b.path(reference, name)); err != nil || !bytes.Equal(got, want) {
			b.Errorf("%s is unfinished or does not belong", filepath.Join(out, name))
		}
	}
}
