package sweep

import (
	"context"
	"crypto/subtle"
	"errors"
	"sync"

	"cdasweep/internal/digest"
	"cdasweep/sweep/internal/journal"
	"cdasweep/sweep/internal/progress"
)

// Survey is the state of the work that a study has for shards: its design, and
// the batch that its search has left to them, if any.
type Survey struct {
	Tally                // the batch's points count only while they are not done
	Days, DaysLeft int   // failed days are left too
	ShardsLeft     []int // those with days left, ascending

	Batch                    string // identifies the batch; empty if there is none
	BatchDays, BatchDaysLeft int    // its part of Days and DaysLeft
	SearchDays               int    // roughly how many more a search that has not ended will ask for

	fingerprint digest.Sum
}

// Fingerprint is equal for two surveys that cover the same days in the same
// order, so that a shard of one is the same work as that shard of the other.
func (s *Survey) Fingerprint() string { return s.fingerprint.String() }

// Survey looks a study's days up in the journal, as split into the given number of shards.
func (e *Engine) Survey(ctx context.Context, def *Definition, shards int) (*Survey, error) {
	return e.reader(def).survey(ctx, e.parts(def), Shard{}, shards)
}

// part is a design or a batch. The days of each are dealt out to the shards from the first again.
type part struct {
	design Design
	batch  *batch // nil for the study's design
}

func (d *Definition) designPart() part { return part{design: d.Study.Design()} }

func (e *Engine) parts(def *Definition) []part {
	parts := []part{def.designPart()}
	if b := e.readBatch(def); b != nil {
		parts = append(parts, part{Points(b.Points...), b})
	}
	return parts
}

// width is how many of so many shards get days of the part.
func (p part) width(shards int) int {
	if p.batch == nil {
		return shards
	}
	return min(shards, p.batch.Width)
}

// surveyor adds up a Survey.
type surveyor struct {
	Survey
	left []bool // by shard

	part  part
	width int
}

func newSurveyor(def *Definition, shards int) *surveyor {
	return &surveyor{Survey: Survey{SearchDays: def.SearchDays()}, left: make([]bool, shards)}
}

func (s *surveyor) begin(p part) {
	s.part, s.width = p, p.width(len(s.left))
	if b := p.batch; b != nil { // it follows the design, whose days have been counted
		s.Batch, s.SearchDays = b.ID.String(), max(s.SearchDays-(b.Known+b.Missing-s.Days), 0)
	}
}

// addDays counts one ordinal of the current part, which stands for so many days.
func (s *surveyor) addDays(ordinal, days int, done bool) {
	left := 0
	if !done {
		left, s.left[ordinal%s.width] = days, true
	}
	s.Days, s.DaysLeft = s.Days+days, s.DaysLeft+left
	if s.part.batch != nil {
		s.BatchDays, s.BatchDaysLeft = s.BatchDays+days, s.BatchDaysLeft+left
	}
}

// addKey adds to the fingerprint. The order of the calls does not matter.
func (s *surveyor) addKey(ordinal int, key digest.Sum) {
	placed := digest.Of(ordinal, key.String(), s.part.batch != nil)
	subtle.XORBytes(s.fingerprint[:], s.fingerprint[:], placed[:])
}

func (s *surveyor) addRow(row *Row) {
	if s.part.batch == nil || !row.OK() {
		s.add(row)
	}
}

func (s *surveyor) result() *Survey {
	for i, some := range s.left {
		if some {
			s.ShardsLeft = append(s.ShardsLeft, i+1)
		}
	}
	return &s.Survey
}

func (ev *Evaluator) survey(ctx context.Context, parts []part, shard Shard, shards int) (*Survey, error) {
	s := newSurveyor(ev.def, shards)
	for _, p := range parts {
		s.begin(p)
		own := shard
		if own.Count > 0 {
			own.Count = s.width
		}
		var err error
		switch {
		case own.Index > own.Count:
		case p.batch != nil && p.batch.Names != nil:
			err = ev.surveyMeasurements(ctx, s, own)
		case ev.policy != recallOnly || ev.def.isQuick(p.design, 0):
			err = ev.surveyDays(ctx, s, own)
		default:
			err = ev.surveyLarge(ctx, s)
		}
		if err != nil {
			return s.result(), err
		}
	}
	return s.result(), nil
}

// surveyLarge hashes no day if the journal is empty. So its fingerprint rests on the study's keys, and not on its days'.
func (ev *Evaluator) surveyLarge(ctx context.Context, s *surveyor) (err error) {
	fingerprint := digest.Of(s.fingerprint, ev.def.noted(s.part))
	if ev.engine.opts.Dir == "" || journal.HasLogs(ev.engine.journalDir()) {
		err = ev.surveyDays(ctx, s, Shard{})
	} else {
		err = s.addNoted(ctx, ev.def, &progress.Pass{})
	}
	s.fingerprint = fingerprint
	return err
}

func (ev *Evaluator) surveyDays(ctx context.Context, s *surveyor, shard Shard) error {
	var mu sync.Mutex
	early, next := map[int]*Row{}, 0 // points end in any order, and are tallied in their turn
	_, err := ev.process(ctx, &pass{
		design: s.part.design, shard: shard, policy: ev.policy, meter: ev.meter, marks: ev.marks(s.part, shard),
		finish: func(j *job) {
			row := &Row{Point: j.Point}
			if row.Status, row.Cause = j.status(); !row.OK() && shard.total() == 1 { // an id depends on all of the point's days
				row = j.outline()
			}
			mu.Lock()
			defer mu.Unlock()
			for _, r := range j.runs {
				for _, slot := range r.slots {
					if slot.visited {
						s.addKey(slot.ordinal, slot.key)
						s.addDays(slot.ordinal, 1, slot.entry != nil && slot.entry.Failure == "")
					}
				}
			}
			for early[j.turn] = row; early[next] != nil; next++ {
				s.addRow(early[next])
				delete(early, next)
			}
		},
	})
	return err
}

// designIsWhole tells whether no day of the design is missing. It stops at the first that is.
func (ev *Evaluator) designIsWhole(ctx context.Context) (bool, error) {
	errHole := errors.New("a point is missing")
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	_, err := ev.process(ctx, &pass{design: ev.def.Study.Design(), meter: ev.meter, finish: func(j *job) {
		if status, _ := j.status(); status == Missing {
			stop(errHole)
		}
	}})
	if errors.Is(context.Cause(ctx), errHole) {
		return false, nil
	}
	return err == nil, err
}
