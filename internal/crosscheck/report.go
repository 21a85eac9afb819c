package crosscheck

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"time"
	"unicode/utf8"

	"cdasweep/internal/label"
)

// Report gathers the compared days.
type Report struct {
	Agree bool `json:"agree"`
	// Plans and Rounds add up all the days.
	Plans          Comparison `json:"plans"`
	Rounds         Comparison `json:"rounds"`
	StartUpSeconds float64    `json:"highs_start_up_seconds"`
	Days           []*Day     `json:"days"`
}

// NewReport totals the days. StartUp is what one run of HiGHS takes with nothing to solve.
func NewReport(days []*Day, startUp time.Duration) *Report {
	var plans, rounds []Comparison
	for _, d := range days {
		plans, rounds = append(plans, d.Plans...), append(rounds, d.allRounds())
	}
	r := &Report{Plans: total("all plans", plans), Rounds: total("all rounds", rounds), StartUpSeconds: startUp.Seconds(), Days: days}
	r.Agree = r.Err() == nil
	return r
}

func (d *Day) allRounds() Comparison {
	sum := total(d.Date+" rounds", d.Rounds)
	sum.Native.Seconds = d.NativeClearingSeconds
	return sum
}

func total(name string, parts []Comparison) Comparison {
	sum := Comparison{Name: name}
	for _, c := range parts {
		sum.Native.add(c.Native)
		sum.HiGHS.add(c.HiGHS)
		if c.Conflict != "" {
			sum.Conflict = "in one or more of its parts"
		}
	}
	return sum
}

func (a *Answer) add(b Answer) {
	a.Objective += b.Objective
	a.Bound += b.Bound
	a.Seconds += b.Seconds
}

// Err lists the contradictions, a line each, or returns nil if there are none.
func (r *Report) Err() error {
	var errs []error
	for _, d := range r.Days {
		for _, c := range slices.Concat(d.Plans, d.Rounds) {
			if c.Conflict != "" {
				errs = append(errs, fmt.Errorf("the solvers disagree on %s, %s: %s", d.Date, c.Name, c.Conflict))
			}
		}
	}
	return errors.Join(errs...)
}

// Print writes the report as a table: a line for each plan and round of a
// single day, or two lines for each of several days.
func (r *Report) Print(w io.Writer) error {
	var lines []Comparison
	for _, d := range r.Days {
		if len(r.Days) > 1 {
			lines = append(lines, total(d.Date+" plans", d.Plans), d.allRounds())
			continue
		}
		for _, c := range d.Plans {
			c.Name = "plan " + c.Name
			lines = append(lines, c)
		}
		lines = append(lines, d.Rounds...)
	}
	lines = append(lines, r.Plans, r.Rounds)
	width := 0
	for _, c := range lines {
		width = max(width, utf8.RuneCountInString(c.Name))
	}

	table := tabwriter.NewWriter(w, 0, 0, 0, ' ', tabwriter.AlignRight)
	row := func(name, verdict string, cells ...string) {
		fmt.Fprintf(table, "%-*s\t  %s\t%s\n", width, name, strings.Join(cells, "\t  "), verdict)
	}
	row("", "", "native", "HiGHS", "native gap", "HiGHS gap", "native time", "HiGHS time")
	for _, c := range lines {
		verdict := ""
		if c.Conflict != "" {
			verdict = "  DISAGREE"
		}
		row(c.Name, verdict, label.Fixed(c.Native.Objective, 6), label.Fixed(c.HiGHS.Objective, 6), c.Native.gap(), c.HiGHS.gap(),
			c.Native.took(2), c.HiGHS.took(0))
	}
	if err := table.Flush(); err != nil {
		return err
	}
	_, err := io.WriteString(w, "\n"+r.summary())
	return err
}

func (a Answer) gap() string { return label.Fixed(100*Gap(a.Objective, a.Bound), 4) + "%" }

func (a Answer) took(decimals int) string {
	if a.Seconds == 0 {
		return "-"
	}
	return label.Fixed(1000*a.Seconds, decimals) + " ms"
}

func (r *Report) summary() string {
	var b strings.Builder
	b.WriteString("A plan's objective is its planned revenue, and a round's its social welfare.\n")
	b.WriteString("The native solver clears a day's rounds together, and the asked gap holds for their sum.\n")
	fmt.Fprintf(&b, "HiGHS's times include about %.0f ms of start-up for each run of the program.\n", 1000*r.StartUpSeconds)
	if r.Agree {
		fmt.Fprintf(&b, "The solvers agree: the plans' optima to %g, and every round within the proven gaps.\n", tolerance)
	}
	return b.String()
}
