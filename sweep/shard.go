package sweep

import (
	"context"
	"fmt"
	"iter"
	"strconv"
	"strings"

	"cdasweep/internal/config"
	"cdasweep/internal/digest"
	"cdasweep/scenario"
	"cdasweep/sweep/internal/journal"
)

const maxShards = 1_000_000

// Shard is one of Count equal shares of each design's days; Index counts from
// 1. The zero Shard is the whole.
type Shard struct{ Index, Count int }

// UnmarshalText reads I/N.
func (s *Shard) UnmarshalText(text []byte) error {
	first, second, _ := strings.Cut(string(text), "/")
	index, badIndex := strconv.Atoi(first)
	count, badCount := strconv.Atoi(second)
	if badIndex != nil || badCount != nil || index < 1 || index > count || count > maxShards {
		return fmt.Errorf("%q is not a shard: write I/N with I from 1 to N and N at most %d, like 2/8", text, maxShards)
	}
	*s = Shard{index, count}
	return nil
}

func (s Shard) total() int { return max(s.Count, 1) }

// owns deals days out in turn, so that every shard gets cheap and dear ones alike.
func (s Shard) owns(ordinal int) bool { return s.Count == 0 || ordinal%s.Count == s.Index-1 }

// ownsAny tells whether the shard owns any of so many days, starting at an ordinal.
func (s Shard) ownsAny(first, days int) bool {
	return s.Count == 0 || (s.Index-1-first%s.Count+s.Count)%s.Count < days
}

// dealer numbers the days of a design's points, one point after another. It
// needs no data for that, so a shard never resolves the points of the others.
type dealer struct {
	base  *scenario.Scenario
	sizes map[string]int // by the settings that change a point's size
}

// days returns how many ordinals a point takes: at least one, and at least as many as it has days.
func (d *dealer) days(p Point) int {
	var set []scenario.Setting
	var key strings.Builder
	for _, s := range p.Set {
		if config.Overlap(s.Key, "replicates") || config.Overlap(s.Key, "period.days") || config.Overlap(s.Key, "period.representative_days") {
			set = append(set, s)
			fmt.Fprintln(&key, s)
		}
	}
	if p.Replicate > 0 {
		set = append(set, scenario.Number("replicates", 1))
		key.WriteString("one")
	}
	days, known := d.sizes[key.String()]
	if !known {
		sp := d.base.With(set...).Spec()
		if days = max(sp.Replicates*sp.Period.SimulatedDays(), 1); len(d.sizes) < 1<<12 {
			d.sizes[key.String()] = days
		}
	}
	return days
}

// dealt is a point with its ordinals.
type dealt struct {
	Point
	index       int // in the design
	first, days int
}

// deal yields a design's points with their ordinals.
func (d *Definition) deal(design Design) iter.Seq[dealt] {
	return func(yield func(dealt) bool) {
		dealer, first := dealer{d.Scenario, map[string]int{}}, 0
		for i := range design.Len {
			p := design.At(i)
			days := dealer.days(p)
			if !yield(dealt{p, i, first, days}) {
				return
			}
			first += days
		}
	}
}

// RunShard simulates one shard's days of a study's design, and of the batch
// that its search has left to shards, if any. The survey covers those days alone.
func (e *Engine) RunShard(ctx context.Context, def *Definition, shard Shard) (*Survey, error) {
	ev := e.evaluator(def, retryFailed, e.viewOf(def.experiment, shard))
	defer ev.meter.Stop()
	return ev.survey(ctx, e.parts(def), shard, shard.total())
}

// viewOf lets a shard pass over what the other shards of the same work write.
func (e *Engine) viewOf(exp *Experiment, shard Shard) journal.View {
	if shard.Count < 2 {
		return journal.View{}
	}
	var batches []digest.Sum
	for _, def := range exp.Studies {
		if b := e.readBatch(def); b != nil {
			batches = append(batches, digest.Of(b.ID, b.Width))
		}
	}
	split := digest.Of(exp.tree.Without("output", "slurm").String(), exp.Settings(), batches, shard.Count)
	return journal.View{Split: split.String()[:12], Shard: shard.Index}
}
