package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"cdasweep/internal/label"
	"cdasweep/internal/record"
	"cdasweep/runner/internal/report"
	"cdasweep/sweep"
)

// This file decides which result a study's folder holds: the one that is stored
// there, or one concluded now.

// concluder is one of the engine's ways to conclude a study.
type concluder func(*sweep.Engine, context.Context, *sweep.Definition) (*sweep.Conclusion, error)

// runStudy simulates what a study lacks. A folder that is run as it was frozen
// only carries on, so a study that has finished there stays as it is.
func (s *invocation) runStudy(ctx context.Context, exp *sweep.Experiment, def *sweep.Definition) (*Study, error) {
	if study := s.keepSealed(def.Name); study != nil {
		if s.opts.Progress != nil && exp.Dir == "" {
			fmt.Fprintf(s.opts.Progress, "%s: 0 days simulated, %s reused, as nothing has changed\n", def.Name, label.Int(s.seal.Studies[def.Name].Days))
		}
		return study, nil
	}
	stored, err := s.readStored(def.Name)
	if err != nil {
		return nil, err
	}
	if exp.Dir != "" && stored.Settles(s.manifest) {
		return s.keep(ctx, stored)
	}
	fresh, err := s.conclude(ctx, exp, def, (*sweep.Engine).Run)
	if err != nil {
		return nil, err
	}
	return s.choose(ctx, stored, fresh)
}

// reportStudy reads a finished study from its record, and concludes any other from the journal.
func (s *invocation) reportStudy(ctx context.Context, name string, how concluder) (*Study, error) {
	if study := s.keepSealed(name); study != nil {
		return study, nil
	}
	stored, err := s.readStored(name)
	if err != nil {
		return nil, err
	}
	if stored.Settles(s.manifest) {
		return s.keep(ctx, stored)
	}
	exp, def, err := s.openStudy(ctx, name)
	if err != nil && stored != nil && sweep.IsBadInput(err) {
		s.opts.warnf("%s is reported as it was stored, since its experiment cannot be opened: %v", s.out.Path(name), err)
		return s.keep(ctx, stored)
	}
	if err != nil {
		return nil, err
	}
	fresh, err := s.conclude(ctx, exp, def, how)
	if err != nil {
		return nil, err
	}
	return s.choose(ctx, stored, fresh)
}

// readStored returns what the folder holds of a study, or nil.
func (s *invocation) readStored(name string) (*record.Study, error) {
	stored, damage, err := record.ReadChecked(s.out, s.manifest, name)
	if damage != nil {
		s.opts.warnf("%v: the study is taken from the journal or from its other files", damage)
	}
	return stored, err
}

func (s *invocation) conclude(ctx context.Context, exp *sweep.Experiment, def *sweep.Definition, how concluder) (*record.Study, error) {
	engine, err := s.openEngine()
	if err != nil {
		return nil, err
	}
	c, err := how(engine, ctx, def)
	if err != nil {
		return nil, err
	}
	fresh, err := report.Record(exp, def, c)
	if err != nil {
		return nil, err
	}
	s.seal.Studies[def.Name] = sealedStudy{Days: c.Days} // its state follows, once its files are written
	fresh.Request = s.manifest.Requests[def.Name]
	return fresh, nil
}

// choose stores a new conclusion, unless that would lose results.
func (s *invocation) choose(ctx context.Context, stored, fresh *record.Study) (*Study, error) {
	if stored.Outranks(fresh) {
		s.opts.warnf("%s keeps its stored result, which has %s done where the journal now gives %s",
			s.out.Path(stored.Name), label.Count(stored.Tally.Done, "point"), label.Int(fresh.Tally.Done))
		study, err := s.keep(ctx, stored)
		if err == nil && stored.Complete() && fresh.Tally.Done+fresh.Tally.Failed > 0 {
			study.Tally = fresh.Tally // a newer run has begun, and it is unfinished
		}
		return study, err
	}
	if stored != nil && stored.Complete() && fromThisRelease(stored) && (stored.Request != fresh.Request || !slices.Equal(stored.Answer, fresh.Answer)) {
		s.opts.warnf("%s held another result of the same experiment, from another build of sweep or from timings taken earlier, which this run replaces", s.out.Path(stored.Name))
	}
	if err := s.writer.Replace(ctx, fresh); err != nil {
		return nil, err
	}
	s.seal.Studies[fresh.Name] = sealedStudy{s.stateOf(fresh.Name), s.seal.Studies[fresh.Name].Days}
	// Reading it back lets go of the conclusion's rows.
	written, damage, err := record.Read(s.out, s.manifest, fresh.Name)
	if written == nil || damage != nil {
		return nil, fmt.Errorf("the record of study %s cannot be read back: %w", fresh.Name, errors.Join(damage, err))
	}
	return newStudy(written), nil
}

// keep reports a study from what is stored.
func (s *invocation) keep(ctx context.Context, stored *record.Study) (*Study, error) {
	if stored.Version > 0 {
		return newStudy(stored), s.writer.Redraw(ctx, stored)
	}
	// The study has no record, so its files are the result and none may be replaced.
	if lacking := s.writer.Lacks(stored.Name); len(lacking) > 0 {
		var err error
		if stored, err = s.restore(ctx, stored, lacking); err != nil {
			return nil, err
		}
	}
	return newStudy(stored), s.writer.Keep(stored)
}

// restore writes the files that a study without a record lacks: from the journal
// if that still gives the same points, or else from the study's other files.
func (s *invocation) restore(ctx context.Context, stored *record.Study, lacking []string) (*record.Study, error) {
	source := stored
	if exp, def, err := s.openStudy(ctx, stored.Name); err == nil {
		fresh, err := s.conclude(ctx, exp, def, (*sweep.Engine).Recall)
		if err != nil {
			return nil, err
		}
		if fresh.Tally.Done >= stored.Tally.Done && fresh.Tally.Missing <= stored.Tally.Missing {
			source = fresh
		}
	}
	if err := s.writer.Supply(ctx, source, lacking); err != nil {
		return nil, err
	}
	if left := s.writer.Lacks(stored.Name); len(left) > 0 {
		s.opts.warnf("%s has no record and its days are not in the journal, so %s cannot be written: run the experiment into another folder to get them",
			s.out.Path(stored.Name), strings.Join(left, ", "))
	}
	restored, _, err := record.ReadChecked(s.out, s.manifest, stored.Name)
	return cmp.Or(restored, stored), err
}
