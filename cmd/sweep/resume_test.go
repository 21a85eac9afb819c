package main

import (
	"fmt"
	"os"
	"strings"
	"syscall"
	"testing"
	"time"
)

// The moments are steps of progress and not times, so they cover the run on a machine of any speed.
func TestAKillAtAnyMomentLosesNothing(t *testing.T) {
	b := newBatch(t)
	b.must("sweep", "run", "x.toml", "--out", "whole")
	days := b.saved("whole")
	progress := func(out string) int { return len(b.outputs(out)) + b.saved(out)/10 }

	// One folder is killed at every step; the others once, and then left to finish.
	kills := 0
	killAt := func(out string, step int) {
		p := b.start("sweep", "run", "x.toml", "--out", out)
		b.await("progress", 2*time.Millisecond, func() bool { return progress(out) >= step || p.hasEnded() })
		_ = p.Process.Kill() // it may have ended
		if <-p.ended; !p.ProcessState.Exited() {
			kills++
		}
		b.wantWhole(out, "whole")
	}
	resume := func(out string) {
		b.must("sweep", "run", "x.toml", "--out", out)
		b.wantSame(out, "whole")
		if got := b.saved(out); got != days {
			t.Errorf("%s has %d days in its journal, want each of the %d once", out, got, days)
		}
	}
	for step := range progress("whole") {
		killAt("again", step)
		if out := fmt.Sprint("once-", step); step%12 == 3 {
			killAt(out, step)
			resume(out)
		}
	}
	resume("again")
	if t.Logf("%d kills landed", kills); kills < 3 {
		t.Error("too few runs were still going when they were killed")
	}
}

func TestDamagedRecordsAreRedone(t *testing.T) {
	tests := map[string]struct {
		damage func(text []byte, records [][]int) []byte
		redone int
	}{
		"torn end":      {func(text []byte, _ [][]int) []byte { return text[:len(text)-40] }, 1},
		"rubbish added": {func(text []byte, _ [][]int) []byte { return append(text, "\xff\x00{\n\n[\"0\","...) }, 0},
		"first record":  {func(text []byte, _ [][]int) []byte { return text[5:] }, 0},
		"one bit": {func(text []byte, records [][]int) []byte {
			text[records[9][1]-20] ^= 1
			return text
		}, 1},
		"lost block": {func(text []byte, records [][]int) []byte { // as NFS leaves one after a node's crash
			clear(text[records[3][0]+20 : records[5][0]+20])
			return text
		}, 3},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			b := newBatch(t)
			args := []string{"run", "x.toml", "--study", "g", "--out"}
			b.must("sweep", append(args, "out")...)
			if err := os.CopyFS(b.path("whole"), os.DirFS(b.path("out"))); err != nil {
				t.Fatal(err)
			}
			for path, text := range b.journals("out") {
				b.write(path, test.damage(text, dayRecords(text)))
			}
			b.must("rm", "-r", "out/g") // or else its record would do
			output := b.must("sweep", append(args, "out")...)
			if b.simulated(output) != test.redone || !strings.Contains(output, "torn or damaged") {
				t.Errorf("want a warning and %d days redone:\n%s", test.redone, output)
			}
			b.wantSame("out", "whole")
			b.must("rm", "-r", "out/g")
			if output := b.must("sweep", append(args, "out")...); strings.Contains(output, "damaged") {
				t.Errorf("the repaired damage is warned of again:\n%s", output)
			}
		})
	}
}

func TestSignalsStopARunSaved(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		t.Run(signal.String(), func(t *testing.T) {
			b := newBatch(t)
			args := []string{"run", "x.toml", "--out", "out", "--study", "g", "--workers", "2"}
			const yearOfDays = 20 * 365
			p := b.start("sweep", append(args, "--set", `studies.g.set={"period.days"=365}`)...)
			b.await("a few days", time.Millisecond, func() bool { return b.saved("out") >= 10 || p.hasEnded() })

			// Promptness is counted in days of work. The process is held so that the count is exact.
			_ = p.Process.Signal(syscall.SIGSTOP) // finish tells if it has ended
			before := b.saved("out")
			_ = p.Process.Signal(signal)
			_ = p.Process.Signal(syscall.SIGCONT)
			output := b.finish(p, exitInterrupted)
			if after := b.saved("out"); after != b.simulated(output) || after > before+yearOfDays/20 {
				t.Errorf("%d days were saved at the signal and %d at the end:\n%s", before, after, output)
			}

			output = b.must("sweep", args...)
			if b.simulated(output) > batchDays-2 || strings.Contains(output, "damaged") {
				t.Errorf("the first point's days were not reused:\n%s", output)
			}
		})
	}
}

func TestASignalDoesNotWaitForTheSolver(t *testing.T) {
	b := newBatch(t)
	b.write(b.path("stuck"), []byte("#!/bin/sh\n: >'"+b.path("started")+"'\nexec sleep 3600\n"))
	b.must("chmod", "+x", "stuck")
	p := b.start("sweep", "run", "x.toml", "--out", "out", "--solver", "highs", "--set", "solver.command="+b.path("stuck"))
	b.await("the solver", time.Millisecond, func() bool {
		_, err := os.Stat(b.path("started"))
		return err == nil || p.hasEnded()
	})
	_ = p.Process.Signal(syscall.SIGTERM) // finish tells if it has ended
	b.finish(p, exitInterrupted)
	if status := b.must("sweep", "status", "out"); !strings.Contains(status, "g: 0 done, 0 failed, 20 missing") {
		t.Errorf("an interrupted day is not missing:\n%s", status)
	}
}

// A limit on the size of files stands for the disk. As it rises, writing fails
// at the manifest, then in the journal, then among the outputs.
func TestAFullDiskLeavesTheFolderResumable(t *testing.T) {
	b := newBatch(t)
	b.must("sweep", "run", "x.toml", "--out", "whole")
	runWithin := func(blocks int, wantFailure string) {
		t.Helper()
		output := b.finish(b.start("sh", "-c", fmt.Sprintf("ulimit -f %d; exec sweep run x.toml --out out", blocks)), exitFailure)
		if !strings.Contains(output, wantFailure) || !strings.Contains(output, "The disk is full") {
			t.Errorf("with %d blocks, want a full disk and %q in:\n%s", blocks, wantFailure, output)
		}
		b.wantWhole("out", "whole")
	}
	runWithin(1, "writing out/manifest.json")
	runWithin(10, "saving finished work")
	kept := b.saved("out")
	output := b.must("sweep", "run", "x.toml", "--out", "out", "--shard", "1/1")
	if kept == 0 || b.simulated(output) != batchDays-kept {
		t.Errorf("%d days were saved before the disk filled:\n%s", kept, output)
	}
	runWithin(8, "writing out/g/")
	b.must("sweep", "run", "x.toml", "--out", "out")
	b.wantSame("out", "whole")
}

func TestOutputsOfARunThatDiedGoWithAnEdit(t *testing.T) {
	b := newBatch(t)
	if err := os.MkdirAll(b.path("out", "g", "social_welfare.svg"), 0o777); err != nil { // in the way of a late output
		t.Fatal(err)
	}
	args := []string{"run", "x.toml", "--out", "out", "--study", "g", "--workers", "1"}
	b.finish(b.start("sweep", args...), exitFailure)
	b.must("test", "-f", "out/g/results.csv")
	b.must("sweep", append(args, "--set", "seed=2", "--shard", "1/40")...)
	if left, _ := os.ReadDir(b.path("out", "g")); len(left) > 0 {
		t.Errorf("outputs of the earlier experiment remain: %v", left)
	}
}
