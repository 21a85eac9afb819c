package slurm

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"unicode"

	"cdasweep/internal/config"
	"cdasweep/sweep"
)

// Settings are the [slurm] table. A zero value leaves the choice to the cluster.
type Settings struct {
	// Shards is the size of the array. Zero repeats that of the last
	// submission of the same work, or else takes a modest default.
	Shards   int `toml:"shards" range:"[1,1e6]"`
	Throttle int `toml:"throttle" range:"[0,1e6]"` // tasks that may run at once

	Partition string `toml:"partition"`
	Account   string `toml:"account"`
	Resources        // of each task

	// Gather holds the resources in which the gathering job differs from a task.
	Gather Resources `toml:"gather"`

	// SmallBatch is the most days of a search's batch that the gathering job
	// simulates itself. If nil, it is sweep.DefaultSmallBatch.
	SmallBatch *int `toml:"small_batch" range:"[0,1e9]"`

	// Directives are further sbatch options for both jobs, each as it would
	// be written after #SBATCH.
	Directives []string `toml:"directives"`

	// Program is the sweep that the nodes run. If empty, they run a copy of this one.
	Program string `toml:"program"`
}

// Resources are what one job asks for, in sbatch's notation.
type Resources struct {
	Time   string `toml:"time"`
	CPUs   int    `toml:"cpus" range:"[1,4096]"`
	Memory string `toml:"memory"`
}

var (
	timeLimit  = regexp.MustCompile(`^((\d+-)?\d+(:\d+){0,2}|(?i:unlimited|infinite))$`)
	memorySize = regexp.MustCompile(`^\d+(?i:[KMGT]B?)?$`)
)

// ReadSettings reads and checks an experiment's [slurm] table, which it need not have.
func ReadSettings(exp *sweep.Experiment) (Settings, error) {
	var t table
	err := exp.Decode("slurm", &t)
	return Settings(t), err
}

// table places the problems of Settings at their lines.
type table Settings

func (t *table) UnmarshalNode(d *config.Decoder, key string, n *config.Node) {
	s := (*Settings)(t)
	d.Decode(key, n, s)
	s.Check(func(at, problem string) { d.Errorf(key+"."+at, "%s", problem) })
}

// Check calls report for each text that sbatch could not take, with its key in the table.
func (s Settings) Check(report func(key, problem string)) {
	s.check("", report)
	s.Gather.check("gather.", report)
	for _, field := range [][2]string{{"partition", s.Partition}, {"account", s.Account}} {
		if strings.ContainsFunc(field[1], func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }) {
			report(field[0], fmt.Sprintf("%q is not a name: write it without spaces or line breaks", field[1]))
		}
	}
	if strings.Contains(s.Program, "/") && !filepath.IsAbs(s.Program) {
		report("program", fmt.Sprintf("%q is a relative path: give the whole path as the nodes see it", s.Program))
	}
	for _, directive := range s.Directives {
		if problem := checkDirective(directive); problem != "" {
			report("directives", problem)
		}
	}
	if problem := checkMemory(s.Memory, s.Directives); problem != "" {
		report("directives", problem)
	}
}

func (r Resources) check(prefix string, report func(key, problem string)) {
	if r.Time != "" && !timeLimit.MatchString(r.Time) {
		report(prefix+"time", fmt.Sprintf(`%q is not a time limit: write minutes, "hours:minutes:seconds" or "days-hours", like "02:00:00"`, r.Time))
	}
	if r.Memory != "" && !memorySize.MatchString(r.Memory) {
		report(prefix+"memory", fmt.Sprintf(`%q is not an amount of memory: write a whole number and K, M, G or T, like "4G"`, r.Memory))
	}
}
