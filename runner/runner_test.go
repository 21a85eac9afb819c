package runner_test

import (
	"context"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"cdasweep/runner"
	"cdasweep/sweep"
)

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// The manual's program is built in a module of its own, where internal packages are out of reach.
func TestTheManualsProgramRuns(t *testing.T) {
	root, _ := filepath.Abs("..")
	dir := t.TempDir()
	program := regexp.MustCompile("(?s)```go\n(.*?)```").FindStringSubmatch(read(t, "../docs/go.md"))
	if program == nil {
		t.Fatal("the page has no program")
	}
	write(t, filepath.Join(dir, "main.go"), program[1])
	write(t, filepath.Join(dir, "go.sum"), read(t, "../go.sum"))
	write(t, filepath.Join(dir, "go.mod"), strings.Replace(read(t, "../go.mod"), "module cdasweep", "module user", 1)+
		"\nrequire cdasweep v0.0.0\n\nreplace cdasweep => \""+root+"\"\n")
	command := exec.Command("go", "run", ".")
	command.Dir = dir
	output, err := command.CombinedOutput()
	if err != nil || !strings.Contains(string(output), "Against the feed-in tariff") {
		t.Fatalf("%v\n%s", err, output)
	}
	if !strings.Contains(read(t, filepath.Join(dir, "results", "week", "report.html")), "over 7 days") {
		t.Error("the report is not that of a week")
	}
}

// ownStudy is a kind of study from another program, with a drawing of its own type.
type ownStudy struct{}

func (ownStudy) Design() sweep.Design { return sweep.Points(sweep.Point{}) }

func (s ownStudy) Conclude(ctx context.Context, ev *sweep.Evaluator) (*sweep.Conclusion, error) {
	rows, err := ev.Evaluate(ctx, s.Design())
	if err != nil {
		return nil, err
	}
	return &sweep.Conclusion{
		Answer: []string{"It ran."}, Results: []sweep.Result{{Row: rows[0]}},
		Summary: struct{ Demand float64 }{rows[0].Get("demand_kwh")},
		Tables:  []sweep.Table{{Name: "own", Columns: []string{"bus", "kw"}, Rows: [][]sweep.Cell{{sweep.Text("701"), sweep.Number(701)}}}},
		Figures: []sweep.Figure{{Name: "own", Drawing: s}},
	}, nil
}

func (ownStudy) Render(w io.Writer, format, _ string) error {
	_, err := io.WriteString(w, "my "+format)
	return err
}

func TestAnotherProgramsStudyIsReportedFromItsRecord(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "x.toml", "extends = \"paper\"\n[studies.own]\n")
	kinds := runner.Kinds()
	kinds["own"] = func(context.Context, *sweep.Definition) sweep.Study { return ownStudy{} }
	exp, err := runner.Load(t.Context(), "x.toml", sweep.Options{Kinds: kinds, Studies: []string{"own"}})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := runner.Run(t.Context(), exp, runner.Options{}); err != nil {
		t.Fatal(err)
	}
	result, err := runner.Report(t.Context(), "results/x", runner.Options{Output: sweep.Output{PDF: true}})
	if err != nil {
		t.Fatal(err)
	}
	study := result.Study("own")
	var summary struct{ Demand float64 }
	if err := study.Summary(&summary); err != nil || summary.Demand < 4751 || summary.Demand > 4753 {
		t.Errorf("the summary has a demand of %v kWh, want the paper's 4,752: %v", summary.Demand, err)
	}
	table, err := study.Table("own")
	if err != nil || table.Column("bus")[0] != sweep.Text("701") || table.Column("kw")[0] != sweep.Number(701) {
		t.Errorf("the cells lost their types: %+v, %v", table, err)
	}
	if _, err := study.Table("result"); err == nil || !strings.Contains(err.Error(), "results") {
		t.Errorf("an unknown table gives %v", err)
	}
	if got := read(t, "results/x/own/own.pdf"); got != "my pdf" {
		t.Errorf("own.pdf holds %q", got)
	}
}
