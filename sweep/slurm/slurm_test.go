package slurm

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

// TestMain hides the machine's own Slurm. The tests of cmd/sweep submit whole
// experiments, to stand-ins and to a real cluster.
func TestMain(m *testing.M) {
	os.Unsetenv("PATH")
	m.Run()
}

// fake puts a shell script on PATH, alone.
func fake(t *testing.T, name, body string) {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\n"+body), 0o755); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir)
}

func TestRanges(t *testing.T) {
	for want, indices := range map[string][]int{"": nil, "4": {4}, "1-2": {1, 2}, "1,3,5": {1, 3, 5}, "1-3,7,9-10": {1, 2, 3, 7, 9, 10}} {
		if got := Ranges(indices); got != want {
			t.Errorf("Ranges(%v) = %q, want %q", indices, got, want)
		}
	}
}

func TestLogPathsStayText(t *testing.T) {
	for dir, want := range map[string]string{
		"/plain":     `/plain/%a.log`,
		"/50%j":      `/50%%j/%a.log`,
		"/a b#c":     `"/a b#c/%a.log"`,
		`/it's "$x"`: `"/it's \"$x\"/%a.log"`,
		`/a\b%j`:     `"/a\\\\b%j/all.log"`,
	} {
		if got := quoteDirective(logPattern(dir, "%a.log", "all.log")); got != want {
			t.Errorf("%s is written %s, want %s", dir, got, want)
		}
	}
}

func TestCheck(t *testing.T) {
	timed := func(limit string) Settings { return Settings{Resources: Resources{Time: limit}} }
	sized := func(size string) Settings { return Settings{Gather: Resources{Memory: size}} }
	directed := func(directives ...string) Settings { return Settings{Directives: directives} }
	for wantKey, cases := range map[string][]Settings{
		"": {
			{}, timed("90"), timed("1:30"), timed("02:00:00"), timed("2-12"), timed("2-12:30:00"), timed("UNLIMITED"),
			sized("0"), sized("512"), sized("4G"), sized("4gb"), {Partition: "a,b"}, {Program: "sweep"}, {Program: "/opt/my sweep"},
			directed("--qos=long", "-C fast", " #SBATCH --exclusive", `--comment="a b"`, "--wait-all-nodes=1"),
			directed(`--comment="x --array=1-1"`, `-J 'a -W'`, "-Jaw", "--qos=a # --array=1", `--comment=a\ --wait`, "--mem-per-cpu=1G"),
			{Gather: Resources{Memory: "1G"}, Directives: []string{"--mem-per-cpu=1G"}},
		},
		"time":          {timed("2h"), timed("1:2:3:4"), timed("-5"), timed("10\n")},
		"gather.memory": {sized("1.5G"), sized("4 G"), sized("G")},
		"partition":     {{Partition: "a b"}, {Partition: "a\necho"}},
		"program":       {{Program: "bin/sweep"}},
		"directives": {
			directed(""), directed("-"), directed("qos=long"), directed("--qos=long\necho"), directed("--array=1-3"),
			directed("--array 1-3"), directed("-a1-3"), directed("#SBATCH -o x.log"), directed("--wait"),
			directed("--comment=x --array=1-1"), directed("--arr=1-1"), directed("-Ha1-1"), directed("-C x -W"), directed(`"--array=1"`),
			directed("--ou x"), directed("--te"), directed(`--comment="x`), directed("-H hetjob"), directed("-Q"),
			directed("--mem=1G", "--mem-per-c=1G"), {Resources: Resources{Memory: "1G"}, Directives: []string{"--mem-per-cpu=1G"}},
		},
	} {
		for _, s := range cases {
			var keys []string
			s.Check(func(key, _ string) { keys = append(keys, key) })
			if got := strings.Join(keys, " "); got != wantKey {
				t.Errorf("%+v has problems at %q, want %q", s, got, wantKey)
			}
		}
	}
}

func TestVariablesDoNotOverrideAScript(t *testing.T) {
	s := &script{options: []option{{"mem", "1G"}, {"time", ""}}, directives: []string{"-q long --constr=fast", "--gres=gpu:1 -s"}}
	for variable, want := range map[string]bool{
		"SBATCH_NO_REQUEUE": true, "SBATCH_MEM_PER_CPU": true, "SBATCH_MEM_PER_NODE": true, "SBATCH_QOS": true, "SBATCH_CONSTRAINT": true,
		"SBATCH_GRES": true, "SBATCH_EXCLUSIVE": true, "SBATCH_ARRAY_INX": true,
		"SBATCH_TIMELIMIT": false, "SBATCH_GRES_FLAGS": false, "SBATCH_MEM_BIND": false, "SBATCH_ACCOUNT": false, "PATH": false,
	} {
		if got := s.overriddenBy(variable); got != want {
			t.Errorf("%s overrides the script: %v, want %v", variable, got, want)
		}
	}
}

func TestOptionsAreTakenOutOfDirectives(t *testing.T) {
	got := without([]string{`--comment "a b" --mem-per-cpu 1G -q long`, "-H", "#SBATCH --exclusive"}, "mem", "hold")
	if want := []string{`--comment "a b" -q long`, "--exclusive"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTimeLeft(t *testing.T) {
	for answer, want := range map[string]time.Duration{"4:05": 245 * time.Second, "2:00:00": 2 * time.Hour, "1-01:00:00": 25 * time.Hour, "UNLIMITED": 0} {
		fake(t, "squeue", "echo "+answer)
		if got, ok := timeLeft(t.Context(), "7"); got != want || ok != (want > 0) {
			t.Errorf("%s gave %v, %v", answer, got, ok)
		}
	}
}

func TestMostShards(t *testing.T) {
	for scontrol, want := range map[string]int{
		"exit 1":                          1000,
		"echo 'MaxArraySize      = 5001'": 5000,
		"echo 'MaxArraySize = 0'":         -1,
		"echo 'MaxArraySize = 5001'; echo 'SchedulerParameters = bf_window=60,max_array_tasks=200'": 200,
	} {
		fake(t, "scontrol", scontrol)
		if got := mostShards(t.Context()); got != want {
			t.Errorf("with %q there are at most %d shards, want %d", scontrol, got, want)
		}
	}
}

func TestAnswersOfSbatch(t *testing.T) {
	for body, want := range map[string]Job{
		"echo 42":                     {ID: "42"},
		"echo '42;north'":             {"42", "north"},
		"echo '2 hours left'; echo 7": {ID: "7"},
		"echo 'Submitted batch job 42 on cluster north'": {"42", "north"},
		"echo 'job 42 is over quota'":                    {},
		"echo 42; exit 1":                                {},
		"true":                                           {},
	} {
		fake(t, "sbatch", body)
		if got, _, err := sbatch(t.Context(), &script{}, nil); got != want || (err != nil) != (want == Job{}) {
			t.Errorf("%q gave %+v and %v, want %+v", body, got, err, want)
		}
	}
}

func TestQueueHoldsOnlyJobsWithWorkAhead(t *testing.T) {
	t.Setenv("SQUEUE_PARTITION", "other")
	fake(t, "squeue", `[ -z "$SQUEUE_PARTITION" ] && printf '%s\n' 'CLUSTER: north' '7 1 COMPLETING' '7 2 RUNNING' '7 5 PENDING' '8 N/A PENDING' '9 N/A COMPLETING'`)
	q := queue{}
	if err := q.read(t.Context(), "north"); err != nil {
		t.Fatal(err)
	}
	if len(q) != 2 || !maps.Equal(q[Job{"7", "north"}], map[int]string{2: "RUNNING", 5: "PENDING"}) || !q.holds(Job{"8", "north"}) {
		t.Errorf("the queue is %v", q)
	}
}
