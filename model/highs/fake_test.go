//go:build unix

package highs_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"cdasweep/model/auction"
	"cdasweep/model/highs"
	"cdasweep/model/provider"
)

// fake returns a solver whose program is the given shell script. Its $2 is the
// options file, $4 the solution file and $5 the problem.
func fake(t *testing.T, script string) highs.Solver {
	t.Helper()
	path := filepath.Join(t.TempDir(), "a fake highs")
	if err := os.WriteFile(path, []byte("#!/bin/sh\n"+script+"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	return highs.Solver{Command: path, Gap: 0.01}
}

// smallRound's optimum is its first bid, worth 600. Values of this size are not rescaled.
func smallRound() *auction.Round {
	return &auction.Round{Consumers: 2, Limits: []float64{1, 1}, Bids: []auction.Bid{
		{Consumer: 0, Offer: 0, KWh: 0.75, Value: 600}, {Consumer: 0, Offer: 1, KWh: 1, Value: 100}, {Consumer: 1, Offer: 0, KWh: 0.75, Value: 300},
	}}
}

// answer returns a script that writes a solution of smallRound, or none if x is empty.
func answer(status string, x ...any) string {
	primal := "None"
	if len(x) > 0 {
		primal = fmt.Sprintf("Feasible\nObjective 0\n# Columns 3\nx_2 %[3]v\nx_0 %[1]v\nx_1 %[2]v\n"+
			"# Rows 4\nconsumer_0 0\nconsumer_1 0\noffer_0 0\noffer_1 0", x...)
	}
	return solutionScript(status, primal, "None")
}

func solutionScript(status, primal, dual string) string {
	return fmt.Sprintf("echo 'Model status\n%s\n\n# Primal solution values\n%s\n\n# Dual solution values\n%s\n\n# Basis\nHiGHS v1\nNone' > $4\n",
		status, primal, dual)
}

func TestBounds(t *testing.T) {
	const plain = 900 // each consumer's best bid
	for name, c := range map[string]struct {
		script string
		bound  float64
	}{
		"from the log":                  {answer("Optimal", 1, 0, 0) + "echo '  Dual bound        603'", 603},
		"from the gap if there is none": {answer("Optimal", "0.9999999", "-0", "1e-09"), 606},
		"with Windows line ends":        {strings.ReplaceAll(answer("Optimal", 1, 0, 0), "\nx", "\r\nx") + `printf '  Dual bound  603\r\n'`, 603},
		"not below the value":           {answer("Optimal", 1, 0, 0) + "echo '  Dual bound        -603'", 606},
		"at the time limit":             {answer("Time limit reached", 1, 0, 0) + "echo '  Dual bound        700'; exit 1", 700},
		"before there is one":           {answer("Time limit reached", 1, 0, 0) + "echo '  Dual bound        inf'; exit 1", plain},
		"at the iteration limit":        {answer("Iteration limit reached", 1, 0, 0) + "exit 1", plain},
		"at the solution limit":         {answer("Solution limit reached", 1, 0, 0) + "exit 1", plain},
		"at the memory limit":           {answer("Memory limit reached", 1, 0, 0), plain},
		"at a target":                   {answer("Target for objective reached", 1, 0, 0), plain},
		"at a bound":                    {answer("Bound on objective reached", 1, 0, 0), plain},
		"when interrupted":              {answer("Interrupted by user", 1, 0, 0) + "exit 1", plain},
	} {
		t.Run(name, func(t *testing.T) {
			if a := mustClear(t, fake(t, c.script), smallRound()); a.Value != 600 || a.Bound < c.bound || !near(a.Bound, c.bound, 1e-4) {
				t.Errorf("got %+v, want a value of 600 and a bound of %g", a, c.bound)
			}
		})
	}
}

func TestFailures(t *testing.T) {
	cases := map[string]string{ // script: what the error says
		"echo 'ERROR: no such option'; exit 255":  "no such option",
		answer("Optimal", 1, 0, 0) + "kill -9 $$": "killed",
		"exit 0":                         "no solution file",
		"echo nonsense > $4":             "no model status",
		answer("Optimal"):                "no complete solution",
		answer("Time limit reached"):     "solver.time_limit",
		answer("Optimal", 1, 0, 1):       "sells 1.5 kWh of an offer of 1",
		answer("Optimal", 1, 1, 0):       "two bids from consumer 0",
		answer("Optimal", 0.5, 0, 0):     "0.5 of a bid",
		answer("Optimal", "nan", 0, 0):   "x_0",
		answer("Optimal", 1, "\n# x", 0): "x_1",
	}
	cases[answer("Optimal", 0, 0, 1)+"echo '  Dual bound        600'"] = "its own bound is 600"
	for _, status := range []string{"Not Set", "Load error", "Model error", "Presolve error", "Solve error", "Postsolve error", "Empty",
		"Infeasible", "Primal infeasible or unbounded", "Unbounded", "Unknown", "A status of the future"} {
		cases[answer(status, 1, 0, 0)] = status
	}
	for script, want := range cases {
		if _, err := fake(t, script).Clear(t.Context(), smallRound()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want it to say %q, for\n%s", err, want, script)
		}
	}
}

func TestPlansAreChecked(t *testing.T) {
	// In the solver's units, 1 kWh is 1024.
	p := &provider.Problem{Kind: provider.WindBattery, InverterEfficiency: 1, Slots: []provider.Slot{{GeneratedKWh: 1, RenewablePrice: 1}}}
	values := func(x float64) string {
		return fmt.Sprintf("Feasible\n# Columns 1\ndirect_0 %g\n# Rows 1\nbalance_0 0", x)
	}
	for script, want := range map[string]string{
		solutionScript("Optimal", values(1025), values(0)):                 "balance_0",
		solutionScript("Optimal", values(-1), values(0)):                   "outside its bounds",
		solutionScript("Optimal", values(1024), values(5)):                 "not to be optimal",
		solutionScript("Optimal", values(1024), "None"):                    "no complete solution",
		solutionScript("Iteration limit reached", values(1024), values(0)): "Iteration limit",
	} {
		if _, err := fake(t, script).Schedule(t.Context(), p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want it to say %q, for\n%s", err, want, script)
		}
	}
}

func TestCommandLineAndFolder(t *testing.T) {
	record := filepath.Join(t.TempDir(), "record")
	solver := fake(t, fmt.Sprintf(`{ echo "$@"; cat "$2"; } > '%s'`+"\n", record)+answer("Optimal", 1, 0, 0))
	solver.TimeLimit = 2500 * time.Millisecond
	t.Chdir(filepath.Dir(solver.Command))
	solver.Command = "./" + filepath.Base(solver.Command)
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)

	mustClear(t, solver, smallRound())
	want := "--options_file options.txt --solution_file solution.txt problem.lp\nthreads = 1\nmip_rel_gap = 0.01\ntime_limit = 2.5\n"
	if got, err := os.ReadFile(record); string(got) != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
	checkEmpty(t, temporary)
}

func checkEmpty(t *testing.T, dir string) {
	t.Helper()
	if left, err := os.ReadDir(dir); err != nil || len(left) > 0 {
		t.Errorf("left behind: %v, %v", left, err)
	}
}

func TestMissingProgram(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	_, err := highs.Solver{}.Clear(t.Context(), smallRound())
	for _, err := range []error{err, highs.Solver{}.Find()} {
		if !errors.Is(err, exec.ErrNotFound) || !strings.Contains(err.Error(), "make highs") {
			t.Errorf("got %v, want advice on installing HiGHS", err)
		}
	}
}

// hanging returns a program that never ends and has a child. Both hold a named
// pipe open, so wait returns once both are gone. It calls stop once they have started.
func hanging(t *testing.T) (solver highs.Solver, wait func(stop func())) {
	pipe := filepath.Join(t.TempDir(), "pipe")
	if err := syscall.Mkfifo(pipe, 0o600); err != nil {
		t.Fatal(err)
	}
	return fake(t, fmt.Sprintf("exec 3> '%s'; sleep 120 & echo >&3; wait", pipe)), func(stop func()) {
		f, err := os.Open(pipe)
		if err != nil {
			t.Fatal(err)
		}
		defer f.Close()
		_ = f.SetDeadline(time.Now().Add(time.Minute)) // not every system has deadlines on named pipes
		if _, err := f.Read(make([]byte, 1)); err != nil {
			t.Fatal(err)
		}
		stop()
		if _, err := io.ReadAll(f); err != nil {
			t.Fatalf("the program is still running: %v", err)
		}
	}
}

func TestCancellationLeavesNothing(t *testing.T) {
	solver, wait := hanging(t)
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	result := make(chan error, 1)
	go func() {
		_, err := solver.Clear(ctx, smallRound())
		result <- err
	}()
	wait(cancel)
	if err := <-result; !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want %v", err, context.Canceled)
	}
	checkEmpty(t, temporary)
}

func TestAKilledParentLeavesNothing(t *testing.T) {
	const variable = "CDASWEEP_TEST_HANGING_PROGRAM"
	if command := os.Getenv(variable); command != "" { // this is the parent to be killed
		_, err := highs.Solver{Command: command}.Clear(t.Context(), smallRound())
		t.Fatal(err)
	}
	solver, wait := hanging(t)
	temporary := t.TempDir()
	parent := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	parent.Env = append(os.Environ(), variable+"="+solver.Command, "TMPDIR="+temporary)
	if err := parent.Start(); err != nil {
		t.Fatal(err)
	}
	wait(func() {
		_ = parent.Process.Kill()
		_ = parent.Wait()
	})
	checkEmpty(t, temporary)
}
