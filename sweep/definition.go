package sweep

import (
	"context"
	"maps"
	"slices"
	"strings"

	"cdasweep/internal/config"
	"cdasweep/internal/digest"
	"cdasweep/internal/label"
	"cdasweep/internal/spec"
	"cdasweep/internal/suggest"
	"cdasweep/model"
	"cdasweep/scenario"
)

// commonKeys are those that every study's table may have.
var commonKeys = []string{"kind", "replicates", "set"}

// Definition is one [studies.NAME] table and the study built from it.
type Definition struct {
	Name, Kind string
	Scenario   *scenario.Scenario // the experiment's, with the table's own settings
	Study      Study

	experiment *Experiment
	table      *config.Node
	options    any // what Decode filled
	decoder    config.Decoder
	oversize   config.Problems // these matter only if the study is run
	appraised  []string        // the providers whose returns the study goes by
}

func (e *Experiment) define(ctx context.Context, name string, table *config.Node, kinds map[string]Kind) *Definition {
	def := &Definition{Name: name, Scenario: e.Base, experiment: e, table: table, decoder: config.Decoder{Root: e.tree}}
	if !def.decoder.IsTable(def.key(""), table) {
		return def
	}
	def.Scenario = e.Base.With(def.ownSettings()...)
	def.Kind = name // [studies.sizing] needs no kind
	if kind := table.Get("kind"); kind != nil {
		def.Kind = kind.Plain()
	}
	switch build, known := kinds[def.Kind], slices.Sorted(maps.Keys(kinds)); {
	case build != nil:
		def.Study = build(ctx, def)
	case table.Get("kind") == nil:
		def.Errorf("", "the study has no kind: set kind to one of %s", strings.Join(known, ", "))
	default:
		def.Errorf("kind", "%q is not a kind of study: %s", def.Kind, suggest.Hint(def.Kind, known))
	}
	return def
}

// ownSettings lists what the table changes in the scenario for this study alone.
func (d *Definition) ownSettings() []scenario.Setting {
	var settings []scenario.Setting
	if set := d.table.Get("set"); set != nil && d.decoder.IsTable(d.key("set"), set) {
		settings = set.Flatten(func(*config.Node) bool { return false })
	}
	if n := d.table.Get("replicates"); n != nil {
		settings = append(settings, scenario.Setting{Key: "replicates", Value: n})
	}
	return slices.DeleteFunc(settings, func(s scenario.Setting) bool { return !d.canVary("set", s.Key) })
}

// canVary tells whether a key belongs to the scenario, and records a problem at option if not.
func (d *Definition) canVary(option, key string) bool {
	top, _, _ := strings.Cut(key, ".")
	if slices.Contains(spec.RunKeys, top) {
		d.Errorf(option, "%s says how to run, not what to simulate: use a key of the scenario", key)
		return false
	}
	return true
}

func (d *Definition) key(option string) string {
	return strings.TrimSuffix(config.Key("studies", d.Name)+"."+option, ".")
}

// Decode fills the struct that options points to from the study's table, by
// its `toml`, `range` and `oneof` tags. Fields keep their values as defaults.
func (d *Definition) Decode(options any) {
	d.options, d.decoder.Beside = options, commonKeys
	d.decoder.Decode(d.key(""), d.table, options)
}

// Options lists the study's table as TOML, with the defaults filled in.
func (d *Definition) Options() []string {
	table := d.table
	if d.options != nil {
		if resolved := config.Encode(d.options); resolved != nil {
			for i, key := range resolved.Keys {
				if !d.Has(key) {
					table = table.Put(key, resolved.Items[i])
				}
			}
		}
	}
	return table.Lines()
}

// Has tells whether the study's table gives an option.
func (d *Definition) Has(option string) bool { return d.table.Get(option) != nil }

// Errorf records a problem with one of the study's options, or with the table if option is empty.
func (d *Definition) Errorf(option, format string, args ...any) {
	d.decoder.Errorf(d.key(option), format, args...)
}

// ScenarioErrorf records a problem that the study has with a key of the scenario.
func (d *Definition) ScenarioErrorf(key, format string, args ...any) {
	d.decoder.Errorf(key, format, args...)
}

// Sound tells whether no problem has been recorded so far.
func (d *Definition) Sound() bool { return len(d.decoder.Problems)+len(d.oversize) == 0 }

// Size returns the product of the lengths of a design's axes. Past the
// experiment's max_points it records a problem and returns false.
func (d *Definition) Size(lengths ...int) (points int, ok bool) {
	product := 1.0
	for _, n := range lengths {
		product *= float64(n)
	}
	if limit := d.experiment.maxPoints; product > float64(limit) {
		d.oversize.Add(d.decoder.Root.Problemf(d.key(""), "the design has %s points and the limit is %s: use fewer values, or raise max_points",
			label.Number(product), label.Int(limit)))
		return 0, false
	}
	return int(product), true
}

// Provider returns the provider that an option names, or nil after recording
// a problem. An empty name stands for the scenario's only provider.
func (d *Definition) Provider(option, name string) *spec.Provider {
	providers := d.Scenario.Spec().Providers
	p := providers.Find(name)
	switch {
	case p != nil:
	case name == "" && len(providers) == 1:
		p = &providers[0]
	case name == "":
		d.Errorf(option, "name the provider to study: %s", suggest.List(providers.Names()))
	default:
		d.Errorf(option, "unknown provider %q: %s", name, suggest.Hint(name, providers.Names()))
	}
	return p
}

// Metric tells whether the scenario has the metric that an option names, and records a problem if not.
func (d *Definition) Metric(option, name string) bool {
	if ok, handled := d.appraisalMetric(option, name); handled {
		return ok
	}
	var day model.Day
	for _, p := range d.Scenario.Spec().Providers {
		seller := model.Provider{Name: p.Name}
		seller.Kind = p.Type
		day.Providers = append(day.Providers, seller)
	}
	plain := day.MetricNames()
	day.PowerFlow = &model.PowerFlow{Curtail: d.Scenario.Spec().Feeder.Curtail}
	switch {
	case slices.Contains(plain, name):
	case !slices.Contains(day.MetricNames(), name):
		d.Errorf(option, "unknown metric %q: %s", name, suggest.Hint(name, day.MetricNames()))
		return false
	case !d.Scenario.Spec().Feeder.PowerFlow:
		d.Errorf(option, "%s needs a power flow: set feeder.power_flow = true", name)
		return false
	}
	return true
}

// fingerprint identifies the study's scenario by its keys and its data files' contents.
func (d *Definition) fingerprint() digest.Sum {
	e := d.experiment
	var files []scenario.File
	for _, source := range e.Sources {
		files = append(files, source.Files...)
	}
	return digest.Of(e.tree.Without(spec.RunKeys...).String(), d.table.Get("set").String(), files)
}
