// Sweep asks "how big, at what price, and where?" of a community energy market.
//
// Run `sweep --help` for the commands, and see README.md to get started.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/alecthomas/kong"

	"cdasweep/internal/version"
	"cdasweep/sweep"
)

// The exit codes.
const (
	exitFailure     = 1
	exitBadInput    = 2
	exitIncomplete  = 3
	exitWaiting     = 4
	exitInterrupted = 130
)

const description = `Simulates a community energy market to answer "how big, at what price, and where?"

Start with "sweep run paper", or list the shipped experiments with "sweep init --list".

Exit codes: 0 done, 1 failure, 2 bad usage or input, 3 some points failed or are missing, 4 a search waits for shards (report --spread), 130 interrupted.`

type commands struct {
	Run      runCommand      `cmd:"" help:"Run an experiment's studies. Finished work is reused."`
	Simulate simulateCommand `cmd:"" help:"Simulate the base scenario under all three markets."`
	Check    checkCommand    `cmd:"" help:"Read and validate an experiment, and say what was understood."`
	Submit   submitCommand   `cmd:"" help:"Queue an experiment on a Slurm cluster: a job array, then a job that gathers it."`
	Report   reportCommand   `cmd:"" help:"Write tables, figures and the page from a result folder. This gathers shards."`
	Status   statusCommand   `cmd:"" help:"Show how far the work in a result folder has come."`
	Clean    cleanCommand    `cmd:"" help:"Drop what no result needs from a result folder."`
	Replay   replayCommand   `cmd:"" help:"Simulate one row of a result folder again, with hourly detail."`
	Verify   verifyCommand   `cmd:"" help:"Solve the base scenario natively and with HiGHS, and compare the answers."`
	Export   exportCommand   `cmd:"" help:"Write the base scenario's problems as LP files for any solver."`
	Init     initCommand     `cmd:"" help:"Write a shipped experiment out to edit."`
	Version  versionCommand  `cmd:"" help:"Print the version."`

	ShowVersion kong.VersionFlag `name:"version" hidden:""`
}

// app is what every command works with. Results go to stdout, all else to stderr.
type app struct {
	ctx            context.Context
	stdout, stderr io.Writer
	warned         map[string]bool
	carryOn        string // what carries on from an interruption; empty unless the command adds to a journal
}

const sameCommand = "the same command carries on from it"

// warn prints each warning that has not been printed yet.
func (a *app) warn(about string, warnings ...string) {
	for _, warning := range warnings {
		if !a.warned[warning] {
			fmt.Fprintf(a.stderr, "warning: %s%s\n", about, warning)
		}
		a.warned[warning] = a.warned[warning] || about == ""
	}
}

// usageError is bad usage that the flag parser cannot see.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// incompleteError ends a command that did its work but for some points.
type incompleteError struct{ error }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// A later signal kills. Not one at once, because timeout(1) and schedulers send theirs twice.
	context.AfterFunc(ctx, func() { time.AfterFunc(2*time.Second, stop) })
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	answered := false // by --help or --version
	parser := kong.Must(&commands{}, kong.Name("sweep"), kong.Description(description), kong.Writers(stdout, stderr),
		kong.Vars{"version": "sweep " + version.String()}, kong.Exit(func(int) { answered = true }),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 100}))
	bare := len(args) == 0
	if bare || args[0] == "help" {
		args = append(args[min(len(args), 1):], "--help")
	}
	command, err := parser.Parse(args)
	switch {
	case bare:
		return exitBadInput
	case answered:
		return 0
	case err != nil:
		fmt.Fprintf(stderr, "error: %v\nSee \"sweep --help\" or \"sweep COMMAND --help\".\n", err)
		return exitBadInput
	}
	a := &app{ctx: ctx, stdout: stdout, stderr: stderr, warned: map[string]bool{}}
	return a.exitCode(command.Run(a))
}

// exitCode reports how a command ended.
func (a *app) exitCode(err error) int {
	if err == nil {
		return 0
	}
	if a.ctx.Err() != nil {
		message := "interrupted"
		if a.carryOn != "" {
			message += ": finished work is saved, and " + a.carryOn
		}
		fmt.Fprintln(a.stderr, message)
		return exitInterrupted
	}
	if errors.As(err, new(waitingError)) {
		fmt.Fprintln(a.stdout, err)
		return exitWaiting
	}
	for line := range strings.Lines(err.Error()) {
		fmt.Fprintf(a.stderr, "error: %s\n", strings.TrimSpace(line))
	}
	switch {
	case sweep.IsBadInput(err), errors.As(err, new(usageError)):
		return exitBadInput
	case errors.As(err, new(incompleteError)), errors.As(err, new(*sweep.FailedError)):
		return exitIncomplete
	case errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EDQUOT), errors.Is(err, syscall.EFBIG):
		fmt.Fprintln(a.stderr, "The disk is full or a quota is reached. Make room and repeat the command: finished work is kept.")
	}
	return exitFailure
}
