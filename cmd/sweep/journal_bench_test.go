package main

import (
	"fmt"
	"path/filepath"
	"testing"

	"cdasweep/internal/folder"
)

// BenchmarkJournal is a grid of cheap year-long points with one provider, run as
// eight shards. Its steps build on each other, so run it with -benchtime 1x. The first
// and the last step each simulate 36,500 new days.
func BenchmarkJournal(b *testing.B) {
	b.Setenv("SLURM_CPUS_PER_TASK", "2") // workers
	for _, size := range []struct {
		name   string
		points int
	}{{"0.5M", 1370}, {"5M", 13700}} {
		b.Run(size.name, func(b *testing.B) {
			path := writeExperiment(b, fmt.Sprintf(`consumers.count = 1
				period.days = 365
				providers.wind.battery.capacity_kwh = 0
				studies.grid.axes."providers.wind.generator_kw" = { from = 1, to = 100, count = %d }`, size.points))
			out, days := b.TempDir(), float64(365*size.points)
			step := func(name string, args ...string) {
				b.Run(name, func(b *testing.B) { timeSweep(b, args...) })
			}
			small := fmt.Sprintf("1/%d", size.points/100)
			step("shard-in-empty-folder", "run", path, "--out", b.TempDir(), "--shard", small)
			for shard := 1; shard <= 8; shard++ {
				if shard == 8 {
					step("status-of-7-shards", "status", out)
				}
				step(fmt.Sprint("shard-", shard), "run", path, "--out", out, "--shard", fmt.Sprint(shard, "/8"))
			}
			step("report", "report", out)
			step("status-when-finished", "status", out)
			b.Run("disk", func(b *testing.B) {
				b.ReportMetric(float64(folder.Folder(out).Size())/days, "B/day")
				b.ReportMetric(float64(folder.Folder(filepath.Join(out, folder.JournalDir)).Size())/days, "journal-B/day")
			})
			step("shard-in-full-folder", "run", path, "--out", out, "--shard", small, "--set", "seed=2")
		})
	}
}
