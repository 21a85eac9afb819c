package risk

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"cdasweep/figures"
	"cdasweep/internal/label"
	"cdasweep/sweep"
)

// fewestForP90 is the number of replicates below which not even one in ten can be counted.
const fewestForP90 = 10

// AddTo adds the assessment to a study's conclusion: lines of the answer, and
// the table of each replicate's values. Where only the finalists had replicates,
// it also adds their P90 and a table and a figure that compare them. Otherwise
// the study's own last line is expected to give the P90.
func (a *Assessment) AddTo(c *sweep.Conclusion) {
	if a == nil {
		return
	}
	c.Tables = append(c.Tables, a.replicateTable())
	if !a.plan.deferred {
		c.Answer = append(c.Answer, a.Basis)
		return
	}
	c.Warnings = append(c.Warnings, a.warnings()...)
	if math.IsNaN(a.spreads[0].Mean) {
		lacking := a.count(func(r int) bool { return math.IsNaN(a.value(0, r, a.aim.Metric)) })
		c.Answer = append(c.Answer, fmt.Sprintf("No P90 is given: %s of %s have no value for %s, and the rest would flatter it.",
			label.Int(lacking), label.Count(len(a.draws), "replicate"), a.aim.Phrase()))
		return
	}
	c.Answer = append(c.Answer, a.headline(), a.Basis)
	c.Tables, c.Figures = append(c.Tables, a.finalistTable()), append(c.Figures, a.figure())
}

// cautious returns the name and the value of the outcome that nine replicates in ten beat.
func (a *Assessment) cautious(s Spread) (string, float64) {
	if a.aim.Less {
		return "P10", s.P10
	}
	return "P90", s.P90
}

func (a *Assessment) headline() string {
	s, side := a.spreads[0], "above"
	name, value := a.cautious(s)
	if a.aim.Less {
		side = "below"
	}
	text := fmt.Sprintf("%s: in nine of ten replicates %s is %s %s. The mean of all %d is %s", name, a.aim.Phrase(), side,
		a.words.Amount(a.aim.Metric, value), len(a.draws), a.words.Value(a.aim.Metric, s.Mean))
	lead := 0.0
	for _, rival := range a.spreads[1:] {
		if ahead := a.aim.Cost(s.Mean) - a.aim.Cost(rival.Mean); ahead > lead {
			lead = ahead
		}
	}
	switch {
	case lead > 0:
		text += fmt.Sprintf(", within %s of the best finalist's", a.words.Value(a.aim.Metric, lead))
	case len(a.finalists) > 1:
		text += ", which no other finalist beats"
	}
	return text + "."
}

func (a *Assessment) broken(finalist int) int {
	return a.count(func(r int) bool { return a.ruledOut(finalist, r) != "" })
}

func (a *Assessment) warnings() (warnings []string) {
	for r := range a.draws {
		if why := a.ruledOut(0, r); why != "" {
			warnings = append(warnings, fmt.Sprintf("the recommended point breaks a limit in %d of %d replicates (in replicate %d, %s): tighten that limit to leave a margin",
				a.broken(0), len(a.draws), r+1, why))
			break
		}
	}
	if n := len(a.draws); n < fewestForP90 {
		warnings = append(warnings, fmt.Sprintf("a P90 from %d replicates means little: ask for %d or more", n, defaultReplicates))
	}
	if samples := a.Samples(a.aim.Metric); slices.Min(samples) == slices.Max(samples) {
		warnings = append(warnings, fmt.Sprintf("%s is the same in every replicate, so no risk is shown: give ranges under uncertain for keys that affect it", a.aim.Phrase()))
	}
	return warnings
}

func (a *Assessment) finalistTable() sweep.Table {
	t := sweep.Table{
		Name:    "finalists",
		Caption: fmt.Sprintf("The recommendation and its closest rivals: as stated, and over the same %d replicates", len(a.draws)),
		Columns: slices.Concat([]string{"finalist", "choice", a.aim.Metric}, Columns(a.aim.Metric), []string{"replicates_ruled_out"}),
	}
	for i, f := range a.finalists {
		t.Rows = append(t.Rows, slices.Concat(
			[]sweep.Cell{sweep.Number(float64(i + 1)), sweep.Text(f.Name), sweep.Number(weighted(f.Rows, f.Weights, a.aim.Metric))},
			a.spreads[i].Cells(), []sweep.Cell{sweep.Number(float64(a.broken(i)))}))
	}
	return t
}

// exported lists the objective, and each provider's revenue and returns.
func (a *Assessment) exported() []string {
	metrics := []string{a.aim.Metric}
	for _, name := range a.finalists[0].Rows[0].Metrics.Names {
		isReturn := func(ending string) bool { return strings.HasSuffix(name, ending) }
		if name != a.aim.Metric && slices.ContainsFunc([]string{".revenue", ".npv", ".irr", ".min_dscr"}, isReturn) {
			metrics = append(metrics, name)
		}
	}
	return metrics
}

func (a *Assessment) replicateTable() sweep.Table {
	t := sweep.Table{Name: "replicates", Caption: "Each finalist in each replicate, with the values that were drawn", Columns: []string{"finalist", "replicate"}}
	for _, key := range a.plan.keys {
		t.Columns = append(t.Columns, key.Key)
	}
	metrics := a.exported()
	t.Columns = slices.Concat(t.Columns, metrics, []string{"choice", "ruled_out"})
	for i, f := range a.finalists {
		for r, draw := range a.draws {
			row := []sweep.Cell{sweep.Number(float64(i + 1)), sweep.Number(float64(r + 1))}
			for _, setting := range draw {
				row = append(row, sweep.CellOf(setting))
			}
			for _, metric := range metrics {
				row = append(row, sweep.Number(a.value(i, r, metric)))
			}
			t.Rows = append(t.Rows, append(row, sweep.Text(f.Name), sweep.Text(a.ruledOut(i, r))))
		}
	}
	return t
}

// figure draws the share of replicates that exceed each value.
func (a *Assessment) figure() sweep.Figure {
	const mostCurves = 5
	chart := figures.Chart{
		Title: a.words.During(a.aim.Metric, "Risk to "+a.aim.Phrase()),
		X:     figures.Axis{Label: a.aim.Title()}, Y: figures.Axis{Label: "Replicates that exceed it (%)", Zero: true},
	}
	caption := "The finalists over the replicates."
	for i, f := range a.finalists[:min(len(a.finalists), mostCurves)] {
		curve := figures.Series{Name: "The recommendation", X: slices.Sorted(slices.Values(a.samples(i, a.aim.Metric))), Style: figures.MarkedLine}
		for rank := range curve.X {
			curve.Y = append(curve.Y, 100-100*float64(rank)/float64(len(curve.X)-1))
		}
		if i > 0 {
			curve.Name, curve.Style, curve.Dash = "Finalist "+strconv.Itoa(i+1), figures.Line, figures.Dashed
		}
		if !math.IsNaN(a.spreads[i].Mean) {
			chart.Series = append(chart.Series, curve)
			caption += " " + curve.Name + ": " + f.Name + "."
		}
	}
	name, value := a.cautious(a.spreads[0])
	chart.Rules = []figures.Rule{{Name: name + " of the recommendation, " + a.words.Value(a.aim.Metric, value), Value: value, Vertical: true}}
	return sweep.Figure{Name: "risk", Caption: caption, Drawing: chart}
}

// Report is an Assessment for summary.json.
type Report struct {
	Metric     string           `json:"metric"`
	Replicates int              `json:"replicates"`
	Uncertain  []string         `json:"uncertain"` // the keys that were drawn
	Basis      string           `json:"basis"`
	Finalists  []FinalistReport `json:"finalists"` // the recommendation first
}

// FinalistReport is one finalist of a Report.
type FinalistReport struct {
	Choice string `json:"choice"`
	*Summary
	RuledOut int `json:"replicates_ruled_out"`
}

// Report returns nil for a nil Assessment.
func (a *Assessment) Report() *Report {
	if a == nil {
		return nil
	}
	r := &Report{Metric: a.aim.Metric, Replicates: len(a.draws), Uncertain: []string{}, Basis: a.Basis}
	for _, key := range a.plan.keys {
		r.Uncertain = append(r.Uncertain, key.Key)
	}
	for i, f := range a.finalists {
		r.Finalists = append(r.Finalists, FinalistReport{f.Name, a.spreads[i].Summary(), a.broken(i)})
	}
	return r
}
