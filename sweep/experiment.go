package sweep

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"cdasweep/internal/config"
	"cdasweep/internal/folder"
	"cdasweep/internal/inputs"
	"cdasweep/internal/spec"
	"cdasweep/internal/suggest"
	"cdasweep/model"
	"cdasweep/scenario"
)

const (
	defaultMaxPoints = 10_000_000
	defaultMaxDays   = 100_000_000
)

// Options say how to read an experiment.
type Options struct {
	Kinds   map[string]Kind // the kinds of study, by name
	Set     []string        // key=value overrides
	Studies []string        // those to run; nil for all

	// BaseOnly checks the studies' tables but not their points, and selects none.
	BaseOnly bool

	// Shipped, if set, supplies an experiment that is named but is no file,
	// and the folder that its paths are relative to.
	Shipped func(name string) (text []byte, dir string, ok bool)

	// Check, if set, finds problems in tables that the engine does not read, such as [slurm].
	Check func(e *Experiment) error

	// Folder, if set, names the result folder that the experiment will run in.
	// A large design that was saved there as it is now is not checked again.
	Folder func(e *Experiment) string
}

// Experiment is a checked experiment file.
type Experiment struct {
	Name     string // of the file, without its extension
	Dir      string // the result folder, if the experiment was opened from one
	Base     *scenario.Scenario
	Studies  []*Definition // the selected ones, in the file's order
	Output   Output
	Command  []string // what repeats the run
	Sources  []scenario.Source
	Warnings []string

	tree      *config.Node
	data      *inputs.Library
	maxPoints int
	revision  int // of the model that the results are from
	files     []scenario.File

	feederKeys sync.Map // *feeder.Feeder → digest.Sum
}

// Output is the [output] table: what to write beside the usual files.
type Output struct {
	PDF     bool `toml:"pdf"`
	Parquet bool `toml:"parquet"`
	XLSX    bool `toml:"xlsx"`
}

// IsBadInput tells whether err lists problems in an experiment, its data or its folder.
func IsBadInput(err error) bool { return errors.As(err, new(config.Problems)) }

// Load reads an experiment and its data, and checks every point that the
// selected studies know in advance. The error lists all the problems found.
func Load(ctx context.Context, path string, opts Options) (*Experiment, error) {
	var problems config.Problems
	tree, err := config.Load(path, opts.Shipped)
	if problems.Add(err); err != nil {
		return nil, problems
	}
	e := &Experiment{
		Name: strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), Command: []string{"sweep", "run", path},
		tree: spec.WithProviders(tree), data: inputs.New(), revision: model.Revision,
	}
	for _, arg := range opts.Set {
		problems.Add(e.override(arg))
	}
	problems.Add(e.build(ctx, opts))
	if len(problems) > 0 || opts.Folder == nil || !e.checkedIn(ctx, opts.Folder(e)) {
		problems.Add(e.check(ctx))
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if len(problems) > 0 {
		return nil, problems
	}
	e.warnOfShadowedFlags()
	return e, nil
}

func (e *Experiment) override(arg string) error {
	setting, err := config.ParseSetting(arg)
	if err != nil {
		return err
	}
	if setting.Key == "extends" {
		return fmt.Errorf("%s %s: extends can only be written in a file", config.SetFlag, arg)
	}
	tree, err := e.tree.With(setting)
	if err == nil {
		e.tree, e.Command = tree, append(e.Command, config.SetFlag, arg)
	}
	return err
}

// warnOfShadowedFlags tells of each --set that a study's own settings undo.
func (e *Experiment) warnOfShadowedFlags() {
	for _, def := range e.Studies {
		for _, s := range def.ownSettings() {
			if e.tree.Locate(s.Key).File == config.SetFlag && s.Value.Origin.File != config.SetFlag {
				e.Warnings = append(e.Warnings, fmt.Sprintf("study %s sets %s itself (%s), so %s does not reach it", def.Name, s.Key, s.Value.Origin, config.SetFlag))
			}
		}
	}
}

// build makes the scenario and the studies from the tree.
func (e *Experiment) build(ctx context.Context, opts Options) error {
	e.Base, e.maxPoints = scenario.FromTree(e.tree, e.data), defaultMaxPoints
	d := &config.Decoder{Root: e.tree}
	d.Decode("output", e.tree.Get("output"), &e.Output)
	if d.Decode("max_points", e.tree.Get("max_points"), &e.maxPoints); e.maxPoints < 1 {
		d.Errorf("max_points", "%d is out of range: it must be at least 1", e.maxPoints)
	}
	maxDays := defaultMaxDays
	if d.Decode("max_days", e.tree.Get("max_days"), &maxDays); maxDays < 1 {
		d.Errorf("max_days", "%d is out of range: it must be at least 1", maxDays)
		maxDays = defaultMaxDays
	}
	if opts.Check != nil {
		d.Problems.Add(opts.Check(e))
	}
	tables := e.studyTables(d, opts.Kinds)
	for _, name := range opts.Studies {
		if tables.Get(name) == nil {
			d.Problems.Add(config.Problem{Key: "--study", Message: fmt.Sprintf("the experiment has no study %q: %s", name, suggest.Hint(name, tables.Keys))})
		}
	}
	for i, name := range tables.Keys {
		def := e.define(ctx, name, tables.Items[i], opts.Kinds)
		if err := folder.CheckName(name); err != nil {
			def.Errorf("", "%v", err)
		}
		if slices.ContainsFunc(tables.Keys[:i], func(other string) bool { return strings.EqualFold(other, name) }) {
			def.Errorf("", "two studies' names differ only in case, and some disks would give them one folder: rename one")
		}
		d.Problems.Add(def.decoder.Problems.Err())
		if !opts.BaseOnly && (opts.Studies == nil || slices.Contains(opts.Studies, name)) {
			if e.Dir == "" { // a folder's experiment passed when it was saved
				def.limitDays(maxDays)
			}
			d.Problems.Add(def.oversize.Err())
			e.Studies = append(e.Studies, def)
		}
	}
	return d.Problems.Err()
}

// studyTables returns [studies]. A file that has none compares the markets.
func (e *Experiment) studyTables(d *config.Decoder, kinds map[string]Kind) *config.Node {
	tables := e.tree.Get("studies")
	switch {
	case tables != nil && !d.IsTable("studies", tables):
	case tables != nil && len(tables.Keys) > 0:
		return tables
	case kinds["comparison"] != nil:
		return new(config.Node).Put("markets", new(config.Node).Put("kind", config.NewString("comparison")))
	}
	return &config.Node{}
}

// Decode fills the struct that dst points to from a top-level table, such as "slurm".
func (e *Experiment) Decode(table string, dst any) error {
	d := &config.Decoder{Root: e.tree}
	d.Decode(table, e.tree.Get(table), dst)
	return d.Problems.Err()
}

// Synthetic lists the keys of the base scenario's synthetic inputs.
func (e *Experiment) Synthetic() []string { return addSynthetic(nil, e.Sources) }

func addSynthetic(keys []string, sources []scenario.Source) []string {
	for _, source := range sources {
		if source.Synthetic {
			keys = addNew(keys, source.Key)
		}
	}
	return keys
}

// Settings lists every key of the base scenario as TOML, defaults included.
func (e *Experiment) Settings() []string { return config.Encode(e.Base.Spec()).Lines() }
