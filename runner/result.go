package runner

import (
	"encoding/json"
	"fmt"
	"slices"

	"cdasweep/internal/record"
	"cdasweep/internal/suggest"
	"cdasweep/sweep"
)

// Result is what an experiment's studies concluded.
type Result struct {
	Dir     string // the result folder
	Page    string // the path of report.html
	Studies []*Study
}

// Study returns the named study, or nil.
func (r *Result) Study(name string) *Study {
	if at := slices.IndexFunc(r.Studies, func(s *Study) bool { return s.Name == name }); at >= 0 {
		return r.Studies[at]
	}
	return nil
}

// Study is one study's answer. Its tables stay in the result folder until asked for.
type Study struct {
	Name, Kind string
	Answer     []string // a few plain lines; the first stands alone as a sentence
	Warnings   []string
	Synthetic  []string    // the keys of the inputs that were synthetic
	Tally      sweep.Tally // an answer is final only if no point failed or is missing

	stored *record.Study
}

func newStudy(s *record.Study) *Study {
	return &Study{Name: s.Name, Kind: s.Kind, Answer: s.Answer, Warnings: s.Warnings, Synthetic: s.Synthetic, Tally: s.Tally, stored: s}
}

// Tables lists the names of the study's tables: those of its CSV files, without ".csv".
func (s *Study) Tables() []string {
	var names []string
	for _, t := range s.stored.Tables {
		names = append(names, t.Name)
	}
	return names
}

// Table reads a table. "results" has a row for each point.
func (s *Study) Table(name string) (*sweep.Table, error) {
	at := slices.Index(s.Tables(), name)
	if at < 0 {
		return nil, fmt.Errorf("study %s has no table %q: %s", s.Name, name, suggest.Hint(name, s.Tables()))
	}
	stored := &s.stored.Tables[at]
	t := &sweep.Table{Name: name, Caption: stored.Caption, Columns: stored.Names()}
	for row, err := range stored.Rows {
		if err != nil {
			return nil, err
		}
		t.Rows = append(t.Rows, slices.Clone(row))
	}
	return t, nil
}

// Summary decodes the study's own fields of summary.json, such as the best
// point, into the struct that dst points to, as [json.Unmarshal] does.
func (s *Study) Summary(dst any) error { return json.Unmarshal(s.stored.Summary, dst) }
