package status

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"time"

	"cdasweep/internal/label"
	"cdasweep/internal/record"
	"cdasweep/sweep/slurm"
)

// mostLogs is how many failed shards have the ends of their logs shown.
const mostLogs = 3

// Print writes the state for people.
func (f *Folder) Print(w io.Writer) {
	shown := map[string]bool{} // studies that share an array share its logs
	for _, s := range f.Studies {
		fmt.Fprintf(w, "%s: %d done, %d failed, %d missing\n", s.Name, s.Points.Done, s.Points.Failed, s.Points.Missing)
		if s.Days != nil {
			s.Days.print(w)
		}
		printShards(w, s.Shards, shown)
		for _, line := range record.Unfinished(&s.tally) {
			fmt.Fprintf(w, "  %s\n", line)
		}
		if s.showsEarlierResult() {
			fmt.Fprintf(w, "  an earlier result, with %s done, is stored and is what a report shows\n", label.Count(s.stored.Tally.Done, "point"))
		}
	}
	if f.Processes > 0 {
		fmt.Fprintf(w, "Processes at work: %d", f.Processes)
		if f.DaysPerSecond != nil {
			fmt.Fprintf(w, ", at %s days/s, which leaves about %s", label.Number(*f.DaysPerSecond), label.Duration(time.Duration(*f.SecondsLeft*float64(time.Second))))
		}
		fmt.Fprintln(w)
	}
	if g := f.Gatherer; g != nil && g.Job != "" {
		fmt.Fprintf(w, "Gathering job %s: %s\n", g.Job, g.State)
		if g.State == slurm.Ended {
			printLog(w, "  ", *g)
		}
	}
	if f.Next != "" {
		fmt.Fprintf(w, "To carry on: %s\n", f.Next)
	}
}

// showsEarlierResult tells whether the stored result has more points than the journal now gives.
// An unfinished one may only seem to, where the counts leave out noted days or a search's points.
func (s *Study) showsEarlierResult() bool {
	if s.Finished || s.stored == nil || s.stored.Tally.Done <= s.Points.Done {
		return false
	}
	return s.stored.Complete() || s.Days.Exact && s.Days.Search+s.Days.BatchTotal == 0
}

func (d *Days) print(w io.Writer) {
	if done, total := d.Done-d.BatchDone, d.Total-d.BatchTotal; total > 0 {
		fmt.Fprintf(w, "  %s of %s done (%d%%)\n", label.Int(done), label.Count(total, "day"), 100*done/total)
	}
	if d.BatchTotal > 0 {
		fmt.Fprintf(w, "  its search waits for a batch, with %s of %s done\n", label.Int(d.BatchDone), label.Count(d.BatchTotal, "day"))
	}
	if d.Search > 0 {
		fmt.Fprintf(w, "  its search chooses further points as it goes, about %s more\n", label.Count(d.Search, "day"))
	}
	if !d.Exact && d.Done < d.Total {
		fmt.Fprintln(w, "  these are the counts that the processes last noted; --exact looks every day up")
	}
}

func printShards(w io.Writer, shards []slurm.Task, shown map[string]bool) {
	byState := map[string][]int{}
	for _, t := range shards {
		byState[t.State] = append(byState[t.State], t.Shard)
	}
	for _, state := range slices.Sorted(maps.Keys(byState)) {
		fmt.Fprintf(w, "  shards %s: %s\n", state, slurm.Ranges(byState[state]))
	}
	for _, t := range shards {
		if t.State != slurm.Failed || shown[t.Job] {
			continue
		}
		if len(shown) == mostLogs {
			fmt.Fprintln(w, "  --json names the logs of the other failed shards")
			return
		}
		shown[t.Job] = true
		fmt.Fprintf(w, "  shard %d (job %s) ended with days left\n", t.Shard, t.Job)
		printLog(w, "    ", t)
	}
}

func printLog(w io.Writer, indent string, t slurm.Task) {
	if t.Log == "" {
		fmt.Fprintf(w, "%sit has no log, so it never started\n", indent)
		return
	}
	fmt.Fprintf(w, "%slog: %s\n", indent, t.Log)
	for _, line := range t.LogEnd() {
		fmt.Fprintf(w, "%s| %s\n", indent, line)
	}
}
