// Package highs solves the model's problems with HiGHS (https://highs.dev): the
// auction's rounds (eq. 4) and the providers' plans (eq. 10, 11 and 13).
//
// It is the judge of the native solvers, so it states each problem as the paper
// does and shares no reformulation with them. HiGHS runs as a program: a CPLEX
// LP file goes in, a solution file comes out, and nothing in that file is
// believed until it has been checked against the problem. [WriteRound] and
// [WritePlan] write the same problems for any other solver.
package highs

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// Solver says how to run HiGHS. Each solve is a process of its own, with one
// thread and a temporary folder, so a Solver is safe for concurrent use.
type Solver struct {
	// Command is the program's path, or its name on PATH; "highs" if empty.
	Command string
	// Gap is the relative gap at which a round is good enough; 0 asks for a proof.
	Gap float64
	// TimeLimit bounds each solve of a round; 0 is no limit. A result that
	// reaches it depends on the machine. Plans are always solved to the end.
	TimeLimit time.Duration
}

// Find returns an error that says how to get HiGHS if the program is missing.
func (s Solver) Find() error {
	_, err := s.path()
	return err
}

func (s Solver) path() (string, error) {
	command := cmp.Or(s.Command, "highs")
	path, err := exec.LookPath(command)
	if err != nil {
		return "", fmt.Errorf("cannot run the HiGHS program %q (%w): install it from https://highs.dev or with `make highs`, "+
			"then put it on PATH or set solver.command to its path", command, cmp.Or(errors.Unwrap(err), err))
	}
	return filepath.Abs(path)
}

// The files of one solve. HiGHS is given them by these names and runs in their
// folder, where it also leaves a log file.
const (
	problemFile  = "problem.lp"
	optionsFile  = "options.txt"
	solutionFile = "solution.txt"
)

// solve runs HiGHS on p, with options as "name = value" lines.
func (s Solver) solve(ctx context.Context, p *program, options ...string) (*solution, error) {
	path, err := s.path()
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "cdasweep-highs-")
	if err != nil {
		return nil, fmt.Errorf("making a folder for HiGHS (TMPDIR says where): %w", err)
	}
	defer os.RemoveAll(dir)
	options = append([]string{"threads = 1"}, options...)
	if err := errors.Join(
		os.WriteFile(filepath.Join(dir, problemFile), p.text(), 0o600),
		os.WriteFile(filepath.Join(dir, optionsFile), []byte(strings.Join(options, "\n")+"\n"), 0o600),
	); err != nil {
		return nil, fmt.Errorf("writing the problem for HiGHS: %w", err)
	}

	var log bytes.Buffer
	cmd := exec.CommandContext(ctx, path, "--options_file", optionsFile, "--solution_file", solutionFile, problemFile)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, &log, &log
	cmd.WaitDelay = 5 * time.Second
	err = runTethered(cmd)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	// HiGHS exits with 1 on a warning, such as a time limit, and still writes a solution.
	if err != nil && cmd.ProcessState.ExitCode() != 1 {
		return nil, fmt.Errorf("HiGHS (%s) failed: %w%s", path, err, lastLines(log.String()))
	}
	text, err := os.ReadFile(filepath.Join(dir, solutionFile))
	if err != nil {
		return nil, fmt.Errorf("HiGHS (%s) wrote no solution file%s", path, lastLines(log.String()))
	}
	sol, err := parseSolution(string(text), p)
	if err != nil {
		return nil, fmt.Errorf("HiGHS (%s) wrote a solution file that cannot be read: %w", path, err)
	}
	sol.log = log.String()
	return sol, nil
}

// lastLines quotes the end of a log, for an error message of one line.
func lastLines(log string) string {
	lines := strings.FieldsFunc(log[max(0, len(log)-400):], func(r rune) bool { return r == '\n' || r == '\r' })
	if len(lines) == 0 {
		return ""
	}
	return fmt.Sprintf("; its log ends %q", strings.Join(lines[max(0, len(lines)-3):], " / "))
}
