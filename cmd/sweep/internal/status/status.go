// Package status finds out how far the work in a result folder has come.
package status

import (
	"context"
	"fmt"
	"slices"

	"cdasweep/internal/folder"
	"cdasweep/internal/record"
	"cdasweep/internal/shell"
	"cdasweep/runner"
	"cdasweep/sweep"
	"cdasweep/sweep/slurm"
)

// Folder is the state of a result folder. Its JSON is the output of sweep status --json.
type Folder struct {
	Finished bool     `json:"finished"`
	Studies  []*Study `json:"studies"`

	Processes     int      `json:"processes"` // that are at work now
	DaysPerSecond *float64 `json:"days_per_second"`
	SecondsLeft   *float64 `json:"seconds_left"` // at that rate, searches included

	Gatherer *slurm.Task `json:"gathering_job,omitempty"`
	Next     string      `json:"next,omitempty"` // the command that carries on, if the work needs one
	Warnings []string    `json:"warnings,omitempty"`
}

// Study is the state of one study. One that has finished has only its points.
type Study struct {
	Name     string        `json:"study"`
	Finished bool          `json:"finished"`
	Points   record.Counts `json:"points"`
	Failures []Failure     `json:"failures,omitempty"`
	Days     *Days         `json:"days,omitempty"`
	Shards   []slurm.Task  `json:"shards,omitempty"`

	tally  sweep.Tally
	stored *record.Study // nil if there is no result yet
}

// Failure is one cause and the points that failed of it.
type Failure struct {
	Cause    string   `json:"cause"`
	Count    int      `json:"points"`
	Examples []string `json:"examples"`
}

// Days counts the days of a study's design, and of the batch that its search waits for.
type Days struct {
	Done  int  `json:"done"`
	Total int  `json:"total"`
	Exact bool `json:"exact"` // see sweep.Progress

	BatchDone  int `json:"batch_done"`
	BatchTotal int `json:"batch_total"`
	Search     int `json:"search_estimate"` // roughly how many more the search will ask for
}

func (s *Study) setTally(t sweep.Tally) {
	s.tally, s.Points = t, record.Counts{Done: t.Done, Failed: t.Failed, Missing: t.Missing}
	for _, f := range t.Failures {
		s.Failures = append(s.Failures, Failure{f.Cause, f.Count, f.Points})
	}
}

// Read takes a finished study's state from its record, and any other's from
// the journal and the queue. With exact, it looks every day up, however many there are.
func Read(ctx context.Context, dir string, exact bool) (*Folder, error) {
	out, m, err := folder.Locate(dir)
	if err != nil {
		return nil, err
	}
	f := &Folder{Studies: []*Study{}}
	var unfinished []string
	for _, name := range m.Studies {
		stored, _, err := record.Read(out, m, name)
		if err != nil {
			return nil, err
		}
		s := &Study{Name: name, Finished: stored.Settles(m), stored: stored}
		f.Studies = append(f.Studies, s)
		if s.Finished {
			s.setTally(stored.Tally)
		} else {
			unfinished = append(unfinished, name)
		}
	}
	if f.Finished = unfinished == nil; f.Finished {
		return f, nil
	}
	exp, err := sweep.Open(ctx, dir, sweep.Options{Kinds: runner.Kinds(), Studies: unfinished})
	if err != nil {
		return nil, err
	}
	return f, f.readWork(ctx, exp, exact)
}

func (f *Folder) readWork(ctx context.Context, exp *sweep.Experiment, exact bool) error {
	jobs, err := slurm.Inspect(ctx, exp.Dir)
	if err != nil {
		return err
	}
	if jobs != nil {
		if f.Gatherer = new(jobs.Gatherer()); jobs.Err != nil {
			f.Warnings = append(f.Warnings, fmt.Sprintf("cannot tell which jobs are still queued: squeue: %v", jobs.Err))
		}
	}
	engine, err := sweep.NewEngine(sweep.EngineOptions{Dir: exp.Dir})
	if err != nil {
		return err
	}
	defer engine.Close()
	activity, left := engine.Activity(), 0
	for _, def := range exp.Studies {
		shards := 0
		if jobs != nil {
			shards = jobs.Split(def.Name)
		}
		p, err := engine.Glance(ctx, def, max(shards, 1), exact)
		if err != nil {
			return err
		}
		s := f.Studies[slices.IndexFunc(f.Studies, func(s *Study) bool { return s.Name == def.Name })]
		s.setTally(p.Tally)
		s.Days = &Days{
			Done: p.Days - p.DaysLeft, Total: p.Days, Exact: p.Exact,
			BatchDone: p.BatchDays - p.BatchDaysLeft, BatchTotal: p.BatchDays, Search: p.SearchDays,
		}
		if left += p.DaysLeft + p.SearchDays; shards > 0 {
			s.Shards = jobs.Shards(exp, def.Name, p.Survey)
		}
	}
	if f.anyUnfinished(func(s *Study) bool { return s.Days.Exact }) && engine.DamageWarning() != "" {
		f.Warnings = append(f.Warnings, engine.DamageWarning())
	}
	if f.Processes = len(activity.Processes); activity.DaysPerSecond > 0 {
		f.DaysPerSecond, f.SecondsLeft = new(activity.DaysPerSecond), new(float64(left)/activity.DaysPerSecond)
	}
	f.Next = f.next(shell.Quote(exp.Dir))
	return nil
}

func (f *Folder) anyUnfinished(test func(*Study) bool) bool {
	return slices.ContainsFunc(f.Studies, func(s *Study) bool { return !s.Finished && test(s) })
}

// next returns the command that carries on, or "" if that will happen by itself.
func (f *Folder) next(dir string) string {
	failedShard := func(s *Study) bool {
		return slices.ContainsFunc(s.Shards, func(t slurm.Task) bool { return t.State == slurm.Failed })
	}
	switch {
	case f.Gatherer != nil && (f.anyUnfinished(failedShard) || !f.Gatherer.Queued() && f.Processes == 0):
		return "sweep submit " + dir
	case f.Gatherer != nil || f.Processes > 0:
		return ""
	case f.anyUnfinished(func(s *Study) bool { return s.Days.BatchDone < s.Days.BatchTotal }):
		return fmt.Sprintf("sweep run %s --shard I/N", dir)
	case f.anyUnfinished(func(s *Study) bool { return s.Days.BatchTotal > 0 }):
		return fmt.Sprintf("sweep report %s --spread", dir)
	case f.anyUnfinished(func(s *Study) bool { return s.Days.Done < s.Days.Total || s.Points.Failed > 0 }):
		return "sweep run " + dir
	}
	return "sweep report " + dir
}
