package runner

import (
	"cmp"
	"context"
	"errors"
	"os"
	"runtime"
	"runtime/debug"
	"slices"

	"cdasweep/internal/config"
	"cdasweep/internal/folder"
	"cdasweep/internal/record"
	"cdasweep/runner/internal/report"
	"cdasweep/sweep"
)

// invocation is one call of Run or Report on a result folder.
type invocation struct {
	opts     Options
	path     string // the folder, or a copy of its manifest
	out      folder.Folder
	manifest *folder.Manifest
	writer   *report.Writer
	result   *Result

	seal      *seal
	untouched []*record.Study // the sealed studies

	// These are opened only if a study needs more than its record.
	engine *sweep.Engine
	frozen *sweep.Experiment
}

func newInvocation(path string, opts Options) (*invocation, error) {
	out, m, err := folder.Locate(path)
	if err != nil {
		return nil, err
	}
	opts.Workers = cmp.Or(max(opts.Workers, 0), runtime.GOMAXPROCS(0))
	output, err := outputOf(m, opts.Output)
	return &invocation{
		opts: opts, path: path, out: out, manifest: m, seal: readSeal(out),
		writer: &report.Writer{Folder: out, Manifest: m, Output: output, Workers: opts.Workers},
		result: &Result{Dir: string(out), Page: out.Path(folder.PageFile)},
	}, err
}

// outputOf adds the optional files that a folder's experiment asks for to those asked for now.
func outputOf(m *folder.Manifest, asked sweep.Output) (sweep.Output, error) {
	tree, err := m.Tree(folder.ManifestFile)
	if err != nil {
		return asked, err
	}
	d := &config.Decoder{Root: tree}
	var output sweep.Output
	d.Decode("output", tree.Get("output"), &output)
	d.Decode("output", config.EncodeGiven(asked), &output)
	return output, d.Problems.Err()
}

// run concludes the experiment's studies, and keeps the folder's other studies on the page.
func (s *invocation) run(ctx context.Context, exp *sweep.Experiment) error {
	others := slices.Clone(s.manifest.Studies)
	for _, def := range exp.Studies {
		others = slices.DeleteFunc(others, func(name string) bool { return name == def.Name })
		study, err := s.runStudy(ctx, exp, def)
		if err != nil {
			return err
		}
		s.announce(study)
	}
	for _, name := range others {
		if _, err := s.reportStudy(ctx, name, (*sweep.Engine).Recall); err != nil {
			return err
		}
	}
	return nil
}

func (s *invocation) report(ctx context.Context) error {
	for _, name := range s.manifest.Studies {
		study, err := s.reportStudy(ctx, name, (*sweep.Engine).Gather)
		if err != nil {
			return err
		}
		s.announce(study)
	}
	return nil
}

func (s *invocation) announce(study *Study) {
	s.result.Studies = append(s.result.Studies, study)
	if s.opts.Concluded != nil {
		s.opts.Concluded(study)
	}
}

// finish flushes the journal however the work ended and, if it ended well, writes the page.
func (s *invocation) finish(err error) (*Result, error) {
	if s.engine != nil {
		if warning := s.engine.DamageWarning(); warning != "" {
			s.opts.warnf("%s", warning)
		}
		if closing := s.engine.Close(); closing != nil && !errors.Is(err, closing) {
			err = closing
		}
	}
	if err == nil {
		err = s.writePage()
	}
	if err != nil {
		return nil, err
	}
	return s.result, nil
}

func (s *invocation) openEngine() (*sweep.Engine, error) {
	if s.engine != nil {
		return s.engine, nil
	}
	engine, err := sweep.NewEngine(sweep.EngineOptions{Dir: string(s.out), Workers: s.opts.Workers, FailFast: s.opts.FailFast, Progress: s.opts.Progress, Spread: s.opts.Spread})
	if err != nil {
		return nil, err
	}
	s.engine = engine
	return engine, nil
}

// openStudy builds a study from the experiment frozen in the folder.
func (s *invocation) openStudy(ctx context.Context, name string) (*sweep.Experiment, *sweep.Definition, error) {
	if s.frozen == nil {
		exp, err := sweep.Open(ctx, s.path, sweep.Options{Kinds: Kinds()})
		if err != nil {
			return nil, nil, err
		}
		fitCollector(exp)
		s.frozen = exp
	}
	for _, def := range s.frozen.Studies {
		if def.Name == name {
			return s.frozen, def, nil
		}
	}
	return nil, nil, badInput("the experiment in %s has no study %q: run the experiment's file again", s.out.Path(folder.ManifestFile), name)
}

// fitCollector makes the garbage collector keener for a large design, whose
// rows are most of the heap, unless the user has set GOGC.
func fitCollector(exp *sweep.Experiment) {
	const large = 50_000
	if os.Getenv("GOGC") == "" && slices.ContainsFunc(exp.Studies, func(def *sweep.Definition) bool { return def.Study.Design().Len >= large }) {
		debug.SetGCPercent(50)
	}
}
