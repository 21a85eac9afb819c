package sweep

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"cdasweep/internal/config"
	"cdasweep/internal/digest"
	"cdasweep/internal/folder"
	"cdasweep/internal/inputs"
	"cdasweep/internal/spec"
	"cdasweep/internal/version"
	"cdasweep/model"
)

// Save freezes the experiment and its data into a result folder, after which
// Open needs nothing else. It removes the selected studies' outputs where they
// describe an earlier experiment. It returns the outdated studies that were not
// selected, whose files it leaves alone. Concurrent shards may all call it.
func (e *Experiment) Save(dir string) (stale []string, err error) {
	out := folder.Folder(dir)
	old, err := folder.ReadManifest(out.Path(folder.ManifestFile))
	if err != nil {
		return nil, err
	}
	m := e.manifest()
	m.Inputs, err = e.data.Freeze(out.Path(folder.InputsDir), func(name string, data []byte) error {
		return out.WriteBytes(filepath.Join(folder.InputsDir, name), data)
	})
	if err != nil {
		return nil, err
	}
	if old != nil {
		if stale, err = e.reconcile(out, old, m); err != nil {
			return nil, err
		}
	}
	if all := e.tree.Get("studies"); all != nil && len(m.Studies) < len(all.Keys) {
		for _, name := range m.Studies {
			m.Command = append(m.Command, "--study", name)
		}
	}
	return stale, out.WriteManifest(m)
}

func (e *Experiment) manifest() *folder.Manifest {
	m := &folder.Manifest{
		FormatVersion: folder.FormatVersion, ProgramVersion: version.String(), ModelRevision: e.revision,
		Name: e.Name, Command: slices.Clip(e.Command), Experiment: e.tree.Lines(), Scenario: e.Settings(), Data: []folder.DataFile{},
		Requests: map[string]digest.Sum{},
	}
	for _, f := range e.files {
		m.Data = append(m.Data, folder.DataFile(f))
	}
	sortFiles(m.Data)
	for _, def := range e.Studies {
		m.Studies = append(m.Studies, def.Name)
		m.Requests[def.Name] = digest.Of(m.ProgramVersion, e.revision, config.Encode(def.Scenario.Spec()).Lines(), def.Options())
	}
	return m
}

func sortFiles(files []folder.DataFile) {
	slices.SortFunc(files, func(a, b folder.DataFile) int { return strings.Compare(a.Path, b.Path) })
}

// reconcile adds to m what still holds of the old manifest, and clears away
// the outputs that m's studies are about to replace with different ones.
func (e *Experiment) reconcile(out folder.Folder, old, m *folder.Manifest) (stale []string, err error) {
	var kept []string // not selected this time, and still true of the experiment
	current := e.stillCurrent(old, m)
	for _, name := range addNew(slices.Clone(old.Studies), m.Studies...) {
		selected := slices.Contains(m.Studies, name)
		switch {
		case !slices.Contains(old.Studies, name): // an earlier run may have left its files behind as stale
			if err := out.Prune(name, nil); err != nil {
				return stale, err
			}
			continue
		case current(name) && !selected:
			kept, m.Requests[name] = append(kept, name), old.Requests[name]
			continue
		case current(name):
			continue
		case !selected:
			stale = append(stale, name)
		default:
			if err := out.Prune(name, nil); err != nil {
				return stale, err
			}
		}
		if err := out.Remove(folder.PageFile); err != nil {
			return stale, err
		}
	}
	if all := e.tree.Get("studies"); kept != nil && all != nil {
		held := slices.Concat(m.Studies, kept)
		m.Studies = slices.DeleteFunc(slices.Clone(all.Keys), func(name string) bool { return !slices.Contains(held, name) })
		m.Data = addNew(m.Data, old.Data...)
		sortFiles(m.Data)
		for request, content := range old.Inputs {
			m.Inputs[request] = cmp.Or(m.Inputs[request], content)
		}
	}
	return stale, nil
}

// Unchanged names the selected studies that a folder's manifest already asks
// for, with the same settings and data.
func (e *Experiment) Unchanged(old *folder.Manifest) (names []string) {
	m := e.manifest()
	current := e.stillCurrent(old, m)
	for _, name := range m.Studies {
		if slices.Contains(old.Studies, name) && current(name) && old.Requests[name] == m.Requests[name] {
			names = append(names, name)
		}
	}
	return names
}

// stillCurrent returns a test of whether a study of the old manifest has the
// same scenario, data and table under the new one. Which release ran it does not
// matter: its result stands until another has been concluded in its place.
func (e *Experiment) stillCurrent(old, m *folder.Manifest) func(study string) bool {
	before, err := old.Tree(folder.ManifestFile)
	same := err == nil && before.Without(spec.RunKeys...).String() == e.tree.Without(spec.RunKeys...).String()
	for _, was := range old.Data {
		same = same && !slices.ContainsFunc(m.Data, func(f folder.DataFile) bool { return f.Path == was.Path && f != was })
	}
	if old.ModelRevision == m.ModelRevision { // another revision may store the same data differently
		for request, content := range old.Inputs {
			same = same && cmp.Or(m.Inputs[request], content) == content
		}
	}
	return func(study string) bool {
		table := e.tree.Get("studies", study)
		return same && before.Get("studies", study).String() == table.String() && (table != nil || slices.Contains(m.Studies, study))
	}
}

// Open reads the experiment that Save froze into a result folder. Of the
// options it uses Kinds and Studies. The path is the folder, or a copy of its
// manifest anywhere below it.
func Open(ctx context.Context, path string, opts Options) (*Experiment, error) {
	out, m, err := folder.Locate(path)
	if err != nil {
		return nil, err
	}
	var problems config.Problems
	tree, err := m.Tree(out.Path(folder.ManifestFile))
	if problems.Add(err); err != nil {
		return nil, problems
	}
	e := &Experiment{
		Name: m.Name, Dir: string(out), Command: m.Command, tree: tree, revision: m.ModelRevision,
		data: inputs.Thaw(out.Path(folder.InputsDir), m.Inputs),
	}
	for _, name := range opts.Studies {
		if !slices.Contains(m.Studies, name) {
			problems.Add(config.Problem{Key: "--study", Message: fmt.Sprintf("%s holds no study %q: use one of %s", out, name, strings.Join(m.Studies, ", "))})
			return nil, problems
		}
	}
	if opts.Studies == nil {
		opts.Studies = m.Studies
	}
	problems.Add(e.build(ctx, Options{Kinds: opts.Kinds, Studies: opts.Studies}))
	problems.Add(e.describe(ctx))
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return e, problems.Err()
}

// CheckRevision refuses to add to results that another revision of the model made.
func (e *Experiment) CheckRevision() error {
	if e.revision == model.Revision {
		return nil
	}
	return config.Problems{{Message: fmt.Sprintf("%s holds results of model revision %d and this is revision %d: run the experiment's file to simulate them again", e.Dir, e.revision, model.Revision)}}
}

// Revision returns the revision of the model that the experiment's results are from.
func (e *Experiment) Revision() int { return e.revision }

// Upgrade lets an experiment that was opened from an earlier release's folder
// carry on under this release's model, from the inputs frozen there. Days of the
// earlier model are not mixed with new ones: they are simulated again.
func (e *Experiment) Upgrade() error {
	out, m, err := folder.Locate(e.Dir)
	if err != nil || e.revision > model.Revision {
		return cmp.Or(err, e.CheckRevision())
	}
	e.revision = model.Revision
	if m.FormatVersion == folder.FormatVersion && m.ModelRevision == e.revision {
		return nil
	}
	m.FormatVersion, m.ProgramVersion, m.ModelRevision = folder.FormatVersion, version.String(), e.revision
	return out.WriteManifest(m)
}
