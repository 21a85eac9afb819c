package sweep

import (
	"context"
	"crypto/subtle"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"cdasweep/internal/digest"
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

// Survey is the state of a study's design.
type Survey struct {
	Tally
	Days, DaysLeft int   // failed days are left too
	ShardsLeft     []int // those with days left, ascending

	fingerprint digest.Sum
}

// Fingerprint is equal for two surveys that cover the same days in the same
// order, so that a shard of one is the same work as that shard of the other.
func (s *Survey) Fingerprint() string { return s.fingerprint.String() }

// Survey looks a study's design up in the journal, as split into the given number of shards.
func (e *Engine) Survey(ctx context.Context, def *Definition, shards int) (*Survey, error) {
	return e.survey(ctx, def, recallOnly, Shard{}, shards)
}

// RunShard simulates one shard's days of a study's design. The survey covers those days alone.
func (e *Engine) RunShard(ctx context.Context, def *Definition, shard Shard) (*Survey, error) {
	return e.survey(ctx, def, retryFailed, shard, shard.total())
}

func (e *Engine) survey(ctx context.Context, def *Definition, p policy, shard Shard, shards int) (*Survey, error) {
	ev := e.evaluator(def, p)
	defer ev.meter.Stop()
	var mu sync.Mutex
	s, left, unfinished := &Survey{}, make([]bool, shards), map[int]*Row{}
	err := ev.process(ctx, def.Study.Design(), shard, func(j *job) {
		row := j.outline()
		mu.Lock()
		defer mu.Unlock()
		before := s.Days
		s.count(j, left)
		switch {
		case !row.OK():
			unfinished[j.index] = row
		case s.Days > before:
			s.Done++
		}
	})
	for i := range def.Study.Design().Len {
		if row := unfinished[i]; row != nil {
			if shard.total() > 1 {
				row.ID = "" // it depends on other shards' days too
			}
			s.add(row)
		}
	}
	for i, some := range left {
		if some {
			s.ShardsLeft = append(s.ShardsLeft, i+1)
		}
	}
	return s, err
}

func (s *Survey) count(j *job, shardsLeft []bool) {
	for _, r := range j.runs {
		for _, slot := range r.slots {
			if !slot.visited {
				continue
			}
			placed := digest.Of(slot.ordinal, slot.key)
			subtle.XORBytes(s.fingerprint[:], s.fingerprint[:], placed[:]) // points end in any order
			if s.Days++; !succeeded(slot.entry) {
				s.DaysLeft++
				shardsLeft[slot.ordinal%len(shardsLeft)] = true
			}
		}
	}
}

func succeeded(e *journal.Entry) bool { return e != nil && e.Failure == "" }

// TimeDay simulates a few days spread over a study's design, keeps nothing,
// and returns the median time of one.
func (e *Engine) TimeDay(ctx context.Context, def *Definition) (time.Duration, error) {
	const samples, patience = 9, 2 * time.Second
	design, began := def.Study.Design(), time.Now()
	var times []time.Duration
	for i := 0; i < samples && design.Len > 0 && time.Since(began) < patience; i++ {
		start, p := time.Now(), design.At(i*(design.Len-1)/(samples-1))
		in, err := def.Scenario.With(p.Set...).Resolve(ctx, 0)
		if err != nil {
			return 0, err
		}
		if in.Len() > 1 {
			start = time.Now() // resolving is shared between many days
		}
		day := in.Day(i*in.Len()/samples, p.Market)
		def.dayKey(day)
		if _, err := e.attempt(ctx, day); err != nil {
			return 0, err
		}
		times = append(times, time.Since(start))
	}
	if times == nil {
		return 0, nil
	}
	slices.Sort(times)
	return times[len(times)/2], nil
}
