package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"cdasweep/internal/testing/testenv"
)

// newClusterBatch is newBatch for the private cluster. Its own variable keeps
// the tests from ever submitting to a cluster that people use.
func newClusterBatch(t *testing.T) *batch {
	t.Helper()
	if conf := os.Getenv("CDASWEEP_SLURM_CONF"); conf == "" || conf != os.Getenv("SLURM_CONF") {
		testenv.Missing(t, "there is no private Slurm cluster: run the tests under scripts/slurm/cluster.sh run, as make test-slurm does")
	}
	return newBatch(t)
}

var submittedJob = regexp.MustCompile(`(?m)^Submitted (?:job array|gathering job) (\d+)`)

// submit returns what was printed and the ids of the jobs, the array's first.
func (b *batch) submit(program string, args ...string) (output string, jobs []string) {
	b.Helper()
	output = b.must(program, append([]string{"submit", "x.toml"}, args...)...)
	for _, match := range submittedJob.FindAllStringSubmatch(output, -1) {
		jobs = append(jobs, match[1])
	}
	return output, jobs
}

func (b *batch) awaitJobs(jobs []string) {
	b.Helper()
	b.await("the jobs to end", 200*time.Millisecond, func() bool {
		return b.must("squeue", "--noheader", "--jobs="+strings.Join(jobs, ",")) == ""
	})
}

// log returns a log of the first submission.
func (b *batch) log(out, name string) string {
	b.Helper()
	text, err := os.ReadFile(b.path(out, "slurm", "001", "logs", name))
	if err != nil {
		b.Fatal(err)
	}
	return string(text)
}

// interruptFirstTask submits three shards to run one by one, gives the command
// the first as soon as it has saved a day, and waits for all jobs. If the task
// was too quick, it tries more work. It returns the arguments of the run.
func (b *batch) interruptFirstTask(command ...string) (out string, settings []string) {
	for days := 9; days < 1000; days *= 3 {
		out, settings = fmt.Sprint("out-", days), []string{"--set", fmt.Sprintf(`studies.g.set={"period.days"=%d}`, days), "--set", "consumers.count=60"}
		_, jobs := b.submit("sweep", append(settings, "--out", out, "--shards", "3", "--throttle", "1", "--cpus", "1")...)
		b.await("a saved day", 5*time.Millisecond, func() bool { return b.saved(out) > 0 })
		<-b.start(command[0], append(command[1:], jobs[0]+"_1")...).ended
		b.awaitJobs(jobs)
		if log := b.log(out, "task-1.log"); strings.Contains(log, "interrupted") && b.simulated(log) < 20*days/3 {
			return out, settings
		}
	}
	b.Fatal("the task always ended before it was interrupted")
	return "", nil
}

func TestSlurmCancelledTaskIsSubmittedAgain(t *testing.T) {
	b := newClusterBatch(t)
	out, settings := b.interruptFirstTask("scancel")
	if log := b.log(out, "gather.log"); !strings.Contains(log, "points missing") {
		t.Errorf("the gathering job names nothing as missing:\n%s", log)
	}
	output, jobs := b.submit("sweep", append(settings, "--out", out)...)
	if !strings.Contains(output, "in 3 shards") || !strings.Contains(output, "for shards 1.") {
		t.Fatalf("want only the first of three shards:\n%s", output)
	}
	b.awaitJobs(jobs)
	b.must("sweep", append([]string{"run", "x.toml", "--out", "local"}, settings...)...)
	b.wantSame(out, "local")
	if got, want := b.saved(out), b.saved("local"); got != want {
		t.Errorf("the cluster simulated %d days, want each of the %d once", got, want)
	}
	if output, jobs := b.submit("sweep", append(settings, "--out", out)...); jobs != nil {
		t.Errorf("nothing was left, and yet:\n%s", output)
	}
}

func TestSlurmRequeuedTaskCarriesOn(t *testing.T) {
	b := newClusterBatch(t)
	out, settings := b.interruptFirstTask("scontrol", "requeue")
	if log := b.log(out, "task-1.log"); !regexp.MustCompile(`(?s)interrupted.*simulated, [1-9]\d* reused`).MatchString(log) {
		t.Errorf("the log does not show both starts, the second reusing the first's days:\n%s", log)
	}
	b.must("sweep", append([]string{"run", "x.toml", "--out", "local"}, settings...)...)
	b.wantSame(out, "local")
}

func TestSlurmJobsOutliveTheirInputsInAnyFolder(t *testing.T) {
	for name, out := range map[string]string{"quotes": `it's "50%j" #1 $HOME`, "backslash": `a\b %a`} {
		t.Run(name, func(t *testing.T) {
			b := newClusterBatch(t)
			b.must("sweep", "run", "x.toml", "--out", "local")
			b.must("sh", "-c", `cp "$(command -v sweep)" sweep`)
			_, jobs := b.submit("./sweep", "--out", out, "--shards", "2", "--time", "10", "--memory", "500M", "--directive=--hold")
			if output, more := b.submit("sweep", "--out", out); more != nil {
				t.Errorf("work that waits was queued again:\n%s", output)
			}
			b.must("rm", "sweep", "x.toml")
			b.must("scontrol", "release", strings.Join(jobs, ","))
			b.awaitJobs(jobs)
			b.wantSame(out, "local")
			if log := b.log(out, "gather.log"); !strings.Contains(log, "Report: ") {
				t.Errorf("the gathering job logged:\n%s", log)
			}
		})
	}
}

func TestSlurmSpreadsASearchOverArrays(t *testing.T) {
	b := newClusterBatch(t)
	args := []string{"--study", "where", "--set", "period.days=40", "--set", "consumers.count=4",
		"--set", `studies.where.candidates=["701", "706", "712", "718", "725", "728", "736", "741"]`}
	b.submit("sweep", append(args, "--out", "out", "--shards", "3", "--cpus", "1", "--time", "20", "--gather-memory", "1G", "--directive=--mem-per-cpu=500M")...)
	b.must("sweep", append([]string{"run", "x.toml", "--out", "local"}, args...)...)
	b.await("the chain of jobs to end", 2*time.Second, func() bool {
		return !strings.Contains(b.must("squeue", "--noheader", "--format=%o"), b.path("out"))
	})
	b.wantSame("out", "local")
	inTasks := 0
	for path, log := range b.journals("out") {
		if strings.Contains(filepath.Base(path), "+") { // a shard's log has its number in its name
			inTasks += len(dayRecords(log))
		}
	}
	rounds, _ := filepath.Glob(b.path("out", "slurm", "0*"))
	all := b.saved("out")
	if t.Logf("tasks simulated %d of %d days, in %d rounds", inTasks, all, len(rounds)); inTasks < all*9/10 || len(rounds) < 3 {
		t.Error("want nine days of ten in tasks, over several rounds")
	}
}

func TestSlurmLimitsAndRefusals(t *testing.T) {
	b := newClusterBatch(t)
	output, jobs := b.submit("sweep", "--out", "out", "--set", `studies.g.set={"period.days"=9}`, "--shards", "150", "--directive=--hold")
	b.must("scancel", jobs...)
	if !strings.Contains(output, "for shards 1-100.") {
		t.Errorf("want the largest array that MaxArraySize=101 allows:\n%s", output)
	}
	output = b.finish(b.start("sweep", "submit", "x.toml", "--partition", "none"), exitFailure)
	if !strings.Contains(output, "invalid partition") {
		t.Errorf("Slurm's reason is not shown:\n%s", output)
	}
}
