package slurm

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"cdasweep/internal/folder"
	"cdasweep/internal/shell"
)

// option is a long option of sbatch.
type option struct{ name, value string }

// script is a batch script.
type script struct {
	file       string
	options    []option // those with an empty value are left out
	directives []string
	body       string
}

func (s *script) text() string {
	var b strings.Builder
	b.WriteString("#!/bin/sh\n")
	for _, o := range s.options {
		if o.value != "" {
			fmt.Fprintf(&b, "#SBATCH --%s=%s\n", o.name, quoteDirective(o.value))
		}
	}
	b.WriteString("#SBATCH --requeue\n")
	for _, directive := range s.directives {
		fmt.Fprintf(&b, "#SBATCH %s\n", bareDirective(directive))
	}
	return b.String() + "\n" + s.body
}

// arrayScript runs one shard. It uses exec so that Slurm's signals reach the
// program and the program's exit code is the task's.
func (p *Plan) arrayScript() *script {
	indices := Ranges(p.Tasks)
	if p.req.Throttle > 0 {
		indices += "%" + strconv.Itoa(p.req.Throttle)
	}
	command := append([]string{p.program.path, "run", p.path(folder.ManifestFile)}, p.req.TaskArgs...)
	s := p.script("array.sh", "", p.req.Resources, logPattern(p.Logs(), "task-%a.log", "tasks.log"))
	s.options = append(s.options, option{name: "array", value: indices})
	s.body = fmt.Sprintf(`# A task that is requeued starts here again, and does only what the journal lacks.
# The total is written out because a later array may hold only some of the shards.
exec %s --shard "$SLURM_ARRAY_TASK_ID/%d"
`, shell.Join(command), p.Shards)
	return s
}

// gatherScript reads the folder's own manifest and not the copy, so that it
// never writes the tables of an experiment that has since been replaced.
func (p *Plan) gatherScript() *script {
	task, own := p.req.Resources, p.req.Gather
	resources := Resources{cmp.Or(own.Time, task.Time), cmp.Or(own.CPUs, task.CPUs), cmp.Or(own.Memory, task.Memory)}
	s := p.script("gather.sh", "-gather", resources, logPattern(p.Logs(), "gather.log", "gather.log"))
	for name, given := range map[string]bool{"time": own.Time != "", "cpus-per-task": own.CPUs > 0, "mem": own.Memory != ""} {
		if given { // a directive would override it, or conflict with it
			s.directives = without(s.directives, name)
		}
	}
	command := []string{p.program.path, "report", string(p.dir)}
	if p.DaysLeft == 0 { // only a search is left, and unlike report, run tries its failed points again
		command = append([]string{p.program.path, "run", string(p.dir)}, p.req.TaskArgs...)
	}
	s.body = fmt.Sprintf(`# If a search asks for a large batch, this job queues tasks for it, and a successor for itself.
exec %s --gathering=%d
`, shell.Join(command), p.number)
	return s
}

func (p *Plan) script(file, suffix string, r Resources, log string) *script {
	cpus := ""
	if r.CPUs > 0 {
		cpus = strconv.Itoa(r.CPUs)
	}
	return &script{file: file, directives: p.req.Directives, options: []option{
		{"job-name", "sweep-" + unsafeInName.ReplaceAllString(p.req.Experiment.Name, "_") + suffix},
		{"partition", p.req.Partition},
		{"account", p.req.Account},
		{"time", r.Time},
		{"nodes", "1"},
		{"ntasks", "1"},
		{"cpus-per-task", cpus},
		{"mem", r.Memory},
		{"output", log},
		{"open-mode", "append"}, // a requeued job keeps its earlier log
	}}
}

var (
	unsafeInName   = regexp.MustCompile(`[^\w.-]+`)
	plainDirective = regexp.MustCompile(`^[\w@%+=:,./-]+$`)
)

// quoteDirective spells a value for an #SBATCH line. There, unlike in a shell,
// a backslash escapes within either kind of quotes and nothing is expanded.
func quoteDirective(value string) string {
	if plainDirective.MatchString(value) {
		return value
	}
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(value) + `"`
}

// logPattern returns the --output for a file in dir. Slurm expands % in the
// whole path, unless the path has a backslash: then it expands nothing, and
// the file gets the fixed name.
func logPattern(dir, pattern, fixed string) string {
	if strings.Contains(dir, `\`) {
		return filepath.Join(strings.ReplaceAll(dir, `\`, `\\`), fixed)
	}
	return filepath.Join(strings.ReplaceAll(dir, "%", "%%"), pattern)
}

// Ranges writes ascending indices as Slurm does, like "1-3,7".
func Ranges(indices []int) string {
	var parts []string
	for start, end := 0, 0; start < len(indices); start = end {
		for end = start + 1; end < len(indices) && indices[end] == indices[end-1]+1; {
			end++
		}
		part := strconv.Itoa(indices[start])
		if end-start > 1 {
			part += "-" + strconv.Itoa(indices[end-1])
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ",")
}
