package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"syscall"
	"testing"

	"cdasweep/internal/testing/testenv"
)

// timeSweep runs the program as a process of its own, and reports its peak memory.
func timeSweep(b *testing.B, args ...string) {
	b.Helper()
	cmd := exec.CommandContext(b.Context(), "sweep", args...) // TestMain puts it on PATH
	if out, err := cmd.CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, out)
	}
	if usage, ok := cmd.ProcessState.SysUsage().(*syscall.Rusage); ok && runtime.GOOS == "linux" {
		b.ReportMetric(float64(usage.Maxrss)/1024, "peak-MB")
		b.ReportMetric((cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds(), "cpu-s")
	}
}

func writeExperiment(b *testing.B, text string) string {
	b.Helper()
	path := filepath.Join(b.TempDir(), "x.toml")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		b.Fatal(err)
	}
	return path
}

func BenchmarkPaper(b *testing.B) {
	for b.Loop() {
		timeSweep(b, "run", "paper", "--out", b.TempDir(), "--workers", "2")
	}
}

// BenchmarkYear is the reference year under all three markets, data reading included.
func BenchmarkYear(b *testing.B) {
	year := testenv.Shared(b, "cases", "london-year", "scenario.toml")
	for b.Loop() {
		timeSweep(b, "simulate", year, "--json", "--workers", "2")
	}
}

// BenchmarkWorkers is 2,000 sizes on the paper's day, each run from start to finish.
func BenchmarkWorkers(b *testing.B) {
	path := writeExperiment(b, `extends = "paper"
		studies.grid.axes."providers.solar.generator_kw" = { from = 30, to = 130, count = 2000 }`)
	for _, workers := range []string{"1", "2"} {
		b.Run(workers, func(b *testing.B) {
			for b.Loop() {
				timeSweep(b, "run", path, "--study", "grid", "--out", b.TempDir(), "--workers", workers)
			}
		})
	}
}

// BenchmarkScale is a grid of points that cost next to nothing, so all but the
// whole time is the engine's: checking, hashing, the journal and the outputs.
func BenchmarkScale(b *testing.B) {
	for _, points := range []int{10_000, 100_000} {
		path := writeExperiment(b, fmt.Sprintf(`consumers.count = 1
			providers.wind.battery.capacity_kwh = 0
			[studies.grid.axes]
			"consumers.demand_scale" = { from = 1, to = 2, count = %d }
			"providers.wind.generator_kw" = { from = 1, to = 100, step = 1 }`, points/100))
		var out string
		for _, mode := range []string{"fresh", "resume"} {
			b.Run(strconv.Itoa(points)+"/"+mode, func(sub *testing.B) {
				for sub.Loop() {
					if mode == "fresh" || out == "" {
						out = b.TempDir()
					}
					timeSweep(sub, "run", path, "--out", out, "--workers", "2")
				}
				sub.ReportMetric(sub.Elapsed().Seconds()*1e3/float64(sub.N*points), "ms/point")
			})
		}
	}
}
