package slurm

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"
)

// A directive may hold several options, each long, shortened or a letter.
// This file reads them as sbatch does, to tell which ones a script sets.

// ownOptions are the sbatch options that would break a submission, and what to do instead.
var ownOptions = map[string]string{
	"array":     "set shards and throttle",
	"output":    "remove it, and find the logs in the result folder",
	"wait":      "watch the jobs with sweep status",
	"test-only": "use --dry-run",
	"wrap":      "remove it", "quiet": "remove it", "help": "remove it", "usage": "remove it", "version": "remove it",
}

// letters are the short forms of the options that matter here.
var letters = map[rune]string{
	'a': "array", 'A': "account", 'b': "begin", 'c': "cpus-per-task", 'C': "constraint", 'd': "dependency", 'e': "error",
	'G': "gpus", 'h': "help", 'H': "hold", 'i': "input", 'J': "job-name", 'k': "no-kill", 'm': "distribution", 'M': "clusters",
	'o': "output", 'O': "overcommit", 'p': "partition", 'q': "qos", 'Q': "quiet", 's': "oversubscribe", 'S': "core-spec",
	't': "time", 'v': "verbose", 'V': "version", 'W': "wait",
}

// bareLetters take no value, so another letter may follow, as in -Hv.
const bareLetters = "hHOQsvVW"

// variableOptions are the options that an SBATCH_ variable sets. The variable is the
// option's name in capitals, unless oddVariables has it.
var variableOptions = strings.Fields(`account acctg-freq batch bb cluster-constraint clusters constraint container core-spec
	cpu-freq cpus-per-gpu delay-boot distribution error exclusive export get-user-env gpu-bind gpu-freq gpus gpus-per-node
	gpus-per-socket gpus-per-task gres gres-flags hint ignore-pbs input job-name mem mem-bind mem-per-cpu mem-per-gpu network
	no-kill no-requeue open-mode overcommit partition power profile qos requeue reservation signal spread-job switches
	thread-spec threads-per-core time use-min-nodes verbose wait-all-nodes wckey`)

var oddVariables = map[string]string{
	"ARRAY_INX": "array", "BURST_BUFFER": "bb", "CPU_FREQ_REQ": "cpu-freq", "DEBUG": "verbose", "MEM_PER_NODE": "mem",
	"REQ_SWITCH": "switches", "TIMELIMIT": "time", "WAIT4SWITCH": "switches",
}

// oneOffOptions say when a job may start, which a later submission does not repeat.
var oneOffOptions = []string{"begin", "deadline", "dependency", "hold"}

var knownOptions = slices.Compact(slices.Sorted(slices.Values(slices.Concat(
	variableOptions, oneOffOptions, slices.Collect(maps.Keys(ownOptions)), slices.Collect(maps.Values(letters))))))

// subject is the same for options that exclude each other.
func subject(option string) string {
	switch option {
	case "mem-per-cpu", "mem-per-gpu":
		return "mem"
	case "no-requeue":
		return "requeue"
	case "oversubscribe":
		return "exclusive"
	}
	return option
}

// optionOf returns the option that a variable sets, or "" if it is none of sbatch's.
func optionOf(variable string) string {
	name, ok := strings.CutPrefix(variable, "SBATCH_")
	if !ok {
		return ""
	}
	return cmp.Or(oddVariables[name], strings.ReplaceAll(strings.ToLower(name), "_", "-"))
}

// fullName completes a shortened long option. One that could be several stays as it is, for sbatch to refuse.
func fullName(start string) string {
	fits := slices.DeleteFunc(slices.Clone(knownOptions), func(name string) bool { return !strings.HasPrefix(name, start) })
	if start == "cluster" { // an old spelling
		return "clusters"
	}
	if len(fits) == 1 {
		return fits[0]
	}
	return start
}

// clause is an option of a directive with its value, or several letters in one word.
type clause struct {
	text  string // as written
	names []string
}

// bareDirective drops the #SBATCH of a directive that was copied from a script.
func bareDirective(directive string) string {
	return strings.TrimSpace(strings.TrimPrefix(strings.TrimSpace(directive), "#SBATCH"))
}

// parseDirective takes every word that starts with a dash for an option.
func parseDirective(directive string) ([]clause, error) {
	var clauses []clause
	for rest := bareDirective(directive); rest != "" && rest[0] != '#'; {
		word, length, err := nextWord(rest)
		if err != nil {
			return nil, err
		}
		written := rest[:length]
		rest = strings.TrimLeft(rest[length:], " ")
		switch {
		case strings.EqualFold(word, "hetjob") || strings.EqualFold(word, "packjob") || word == ":":
			return nil, errors.New("it starts a heterogeneous job, which cannot be an array: remove it")
		case len(word) > 1 && word[0] == '-' && word != "--":
			clauses = append(clauses, clause{written, namesIn(word)})
		case clauses == nil:
			return nil, errNoOption
		default:
			clauses[len(clauses)-1].text += " " + written
		}
	}
	if clauses == nil {
		return nil, errNoOption
	}
	return clauses, nil
}

var errNoOption = errors.New(`write it with its dashes, like "--qos=long"`)

// nextWord returns the first word without its quotes and backslashes, and its length as written.
func nextWord(text string) (word string, length int, err error) {
	var plain strings.Builder
	var quote byte
	for ; length < len(text) && (quote != 0 || text[length] != ' ' && text[length] != '#'); length++ {
		switch c := text[length]; {
		case c == '\\' && length+1 < len(text):
			length++
			plain.WriteByte(text[length])
		case c == quote:
			quote = 0
		case quote == 0 && (c == '"' || c == '\''):
			quote = c
		default:
			plain.WriteByte(c)
		}
	}
	if quote != 0 {
		return "", 0, errors.New("close its quotes")
	}
	return plain.String(), length, nil
}

func namesIn(word string) (names []string) {
	if long, ok := strings.CutPrefix(word, "--"); ok {
		long, _, _ = strings.Cut(long, "=")
		return []string{fullName(long)}
	}
	for _, letter := range word[1:] {
		if names = append(names, letters[letter]); !strings.ContainsRune(bareLetters, letter) {
			break // the rest of the word is its value
		}
	}
	return names
}

// optionsIn lists the options that checked directives set.
func optionsIn(directives []string) (names []string) {
	for _, directive := range directives {
		clauses, _ := parseDirective(directive)
		for _, c := range clauses {
			names = append(names, c.names...)
		}
	}
	return names
}

// without returns checked directives less their options on the given subjects.
func without(directives []string, subjects ...string) (kept []string) {
	for _, directive := range directives {
		clauses, _ := parseDirective(directive)
		var texts []string
		for _, c := range clauses {
			if !slices.ContainsFunc(c.names, func(name string) bool { return slices.Contains(subjects, subject(name)) }) {
				texts = append(texts, c.text)
			}
		}
		if texts != nil {
			kept = append(kept, strings.Join(texts, " "))
		}
	}
	return kept
}

func checkDirective(directive string) (problem string) {
	if strings.ContainsFunc(directive, unicode.IsControl) {
		return fmt.Sprintf("%q is not one plain line: give each directive by itself", directive)
	}
	if _, err := parseDirective(directive); err != nil {
		return fmt.Sprintf("%q is not an sbatch option: %v", directive, err)
	}
	for _, name := range optionsIn([]string{directive}) {
		if mend, own := ownOptions[name]; own {
			return fmt.Sprintf("--%s would break the submission: %s", name, mend)
		}
	}
	return ""
}

// checkMemory refuses two ways of asking for a task's memory, as sbatch would.
func checkMemory(memory string, directives []string) (problem string) {
	ways := slices.DeleteFunc(optionsIn(directives), func(name string) bool { return subject(name) != "mem" })
	if memory != "" {
		ways = append(ways, "mem")
	}
	slices.Sort(ways)
	if ways = slices.Compact(ways); len(ways) < 2 {
		return ""
	}
	return fmt.Sprintf("a task's memory is asked for both by --%s and by --%s, and Slurm takes only one: remove the directive, or the memory setting", ways[0], ways[1])
}
