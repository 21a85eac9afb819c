package sweep

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"cdasweep/internal/digest"
	"cdasweep/internal/folder"
	"cdasweep/sweep/internal/journal"
	"cdasweep/sweep/internal/progress"
)

// Looking a day up means hashing its inputs, which is too slow for a status of
// millions of days. So a process that works on a large design also notes the
// state of each of its days, a byte for each, and Glance adds those notes up.

// quickDays is how many days can be looked up in about a second. Resolving a point costs about as much as pointDays.
var quickDays = 30_000

const pointDays = 4

// isQuick tells whether all of a design, and so many further days, can be looked up at once.
func (d *Definition) isQuick(design Design, further int) bool {
	spare := quickDays - pointDays*design.Len - further
	return spare >= 0 && d.designDays(design, spare) <= float64(spare)
}

// isDesign tells, from a sample of its points, whether a study is evaluating its own design.
func (d *Definition) isDesign(asked Design) bool {
	const samples = 16
	if d.Study == nil || asked.Len == 0 || asked.Len != d.Study.Design().Len {
		return false
	}
	own := d.Study.Design()
	for i := range samples {
		if at := i * (own.Len - 1) / (samples - 1); own.At(at).String() != asked.At(at).String() {
			return false
		}
	}
	return true
}

// noted identifies a part in the notes. Its first day stands for the program's draws.
func (d *Definition) noted(p part) digest.Sum {
	var id, first digest.Sum
	if p.batch != nil {
		id = p.batch.ID
	}
	if in, err := d.Scenario.Resolve(context.Background(), 0); err == nil {
		first = d.dayKey(in.Day(0, ""))
	}
	return digest.Of(d.work(), p.design.Len, id, first)
}

// marks returns where to note a pass, or nil if it needs no note.
func (ev *Evaluator) marks(p part, shard Shard) *progress.Marks {
	if ev.view.ReadOnly || ev.engine.opts.Dir == "" || ev.def.isQuick(p.design, 0) {
		return nil
	}
	return ev.engine.notes.Begin(progress.Pass{
		Work: ev.def.noted(p), Inputs: ev.def.experiment.data.Frozen(), Shard: max(shard.Index, 1) - 1, Count: shard.total(),
	})
}

func (e *Engine) journalDir() string { return filepath.Join(e.opts.Dir, folder.JournalDir) }

// Progress is how far a study has come.
type Progress struct {
	*Survey

	// Exact is false if the numbers come from what the processes have noted. They
	// then leave out a process's last few seconds, and days that are in the journal
	// from another version of the experiment and that no process has come to yet.
	Exact bool
}

// Glance is a Survey that takes seconds for a study of any size, unless exact
// is set. Where that is quick or exact is set, its Tally is the whole study's,
// with the points that a search has chosen so far. It has no Fingerprint.
func (e *Engine) Glance(ctx context.Context, def *Definition, shards int, exact bool) (*Progress, error) {
	s, result := newSurveyor(def, shards), &Progress{Exact: true}
	for _, p := range e.parts(def) {
		s.begin(p)
		var noted *progress.Pass
		if !exact && !def.isQuick(p.design, 0) {
			noted = e.readNotes(def, p)
		}
		var err error
		switch {
		case p.batch != nil && p.batch.Names != nil:
			err = e.reader(def).surveyMeasurements(ctx, s, Shard{})
		case noted == nil:
			err = e.reader(def).surveyDays(ctx, s, Shard{})
		default:
			result.Exact = false
			err = s.addNoted(ctx, def, noted)
		}
		if err != nil {
			return nil, err
		}
	}
	result.Survey = s.result()
	if search := def.SearchDays(); search > 0 && (exact || def.isQuick(def.Study.Design(), search)) {
		ev := e.reader(def)
		if _, err := def.Study.Conclude(ctx, ev); err != nil {
			return nil, err
		}
		result.Tally = def.tally(ev.rows)
	}
	return result, nil
}

// readNotes joins all passes over a part into one. It returns nil if there are
// none although the journal has days, which must then be looked up.
func (e *Engine) readNotes(def *Definition, p part) *progress.Pass {
	all, work, inputs := &progress.Pass{}, def.noted(p), def.experiment.data.Frozen()
	found := false
	for note := range progress.Notes(e.journalDir()) {
		for _, pass := range note.Passes {
			if pass.Work == work && sameData(pass.Inputs, inputs) {
				found = true
				all.Join(pass)
			}
		}
	}
	if !found && journal.HasLogs(e.journalDir()) {
		return nil
	}
	return all
}

// sameData tells whether no reading of the data files differs. Either may have readings that the other lacks.
func sameData(a, b map[digest.Sum]digest.Sum) bool {
	for request, content := range a {
		if other, ok := b[request]; ok && other != content {
			return false
		}
	}
	return true
}

func (s *surveyor) addNoted(ctx context.Context, def *Definition, noted *progress.Pass) error {
	for p := range def.deal(s.part.design) {
		row := Row{Point: p.Point, Status: Done}
		for ordinal := p.first; ordinal < p.first+p.days; ordinal++ {
			state := progress.Unknown
			if ordinal < len(noted.States) {
				state = noted.States[ordinal]
			}
			s.addDays(ordinal, 1, state == progress.Done)
			switch {
			case state == progress.Done || row.Status == Failed:
			case state == progress.Unknown:
				row.Status = Missing
			default:
				row.Status, row.Cause = Failed, noted.Causes[state-progress.FirstCause]
			}
		}
		if s.addRow(&row); ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return nil
}

// Activity is the work under way in a result folder.
type Activity struct {
	Processes     []string // each as its process id and its machine
	DaysPerSecond float64  // of all together
}

// Activity tells which other processes are at work in the folder.
func (e *Engine) Activity() Activity {
	var a Activity
	if e.opts.Dir == "" {
		return a
	}
	for note := range progress.Notes(e.journalDir()) {
		if note.File == e.notes.Name() || !note.Running() {
			continue
		}
		a.Processes = append(a.Processes, fmt.Sprintf("%d on %s", note.PID, note.Host))
		if note.Simulated > 0 {
			a.DaysPerSecond += float64(note.Simulated) / note.Updated.Sub(note.Began).Seconds()
		}
	}
	slices.Sort(a.Processes)
	return a
}
