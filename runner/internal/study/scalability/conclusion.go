package scalability

import (
	"fmt"
	"math"

	"cdasweep/figures"
	"cdasweep/internal/label"
	"cdasweep/model"
	"cdasweep/model/auction"
	"cdasweep/sweep"
)

// size is one community's timings. One that was not taken is empty.
type size struct {
	consumers     int
	native, highs model.Metrics
}

func (z size) speedUp() float64 { return z.highs.Get(meanMS) / z.native.Get(meanMS) }

type summary struct {
	GapAsked       float64       `json:"gap_asked"`
	HiGHSStartUpMS *float64      `json:"highs_start_up_ms"`
	Sizes          []sizeSummary `json:"sizes"`
}

type sizeSummary struct {
	Consumers int      `json:"consumers"`
	NativeMS  *float64 `json:"native_ms"`
	NativeGap *float64 `json:"native_gap"`
	HiGHSMS   *float64 `json:"highs_ms"`
	HiGHSGap  *float64 `json:"highs_gap"`
}

func (s *study) conclusion(sizes []size, startUpMS float64) *sweep.Conclusion {
	sum := summary{GapAsked: s.scenario.Spec().Solver.Gap, HiGHSStartUpMS: sweep.Optional(startUpMS)}
	c := &sweep.Conclusion{Axes: []string{"consumers"}, Extra: []string{meanBids}}
	columns := []string{meanMS, fastestMS, slowestMS, worstGap}
	for _, solver := range []string{"native_", "highs_"} {
		for _, column := range columns {
			c.Extra = append(c.Extra, solver+column)
		}
	}
	var timed, compared []size
	for _, z := range sizes {
		cells := []sweep.Cell{sweep.Number(z.native.Get(meanBids))}
		for _, timing := range []model.Metrics{z.native, z.highs} {
			for _, column := range columns {
				cells = append(cells, sweep.Number(timing.Get(column)))
			}
		}
		c.Results = append(c.Results, sweep.Result{Axes: []sweep.Cell{sweep.Number(float64(z.consumers))}, Extra: cells})
		sum.Sizes = append(sum.Sizes, sizeSummary{
			Consumers: z.consumers,
			NativeMS:  sweep.Optional(z.native.Get(meanMS)), NativeGap: sweep.Optional(z.native.Get(worstGap)),
			HiGHSMS: sweep.Optional(z.highs.Get(meanMS)), HiGHSGap: sweep.Optional(z.highs.Get(worstGap)),
		})
		if z.native.Names != nil {
			timed = append(timed, z)
		}
		if !math.IsNaN(z.speedUp()) {
			compared = append(compared, z)
		}
	}
	c.Summary = sum

	if len(timed) == 0 {
		c.Answer = []string{"No round was timed: either the study has not been run, or nobody bids on the scenario's first day."}
		return c
	}
	c.Answer = append(nativeAnswer(timed), s.highsAnswer(compared, startUpMS)...)
	c.Warnings = warnOfGaps(timed, sum.GapAsked)
	c.Figures = []sweep.Figure{s.figure(timed, len(compared) > 0, startUpMS)}
	return c
}

func nativeAnswer(timed []size) []string {
	first, last := timed[0], timed[len(timed)-1]
	lines := []string{fmt.Sprintf("A round of %s clears in %s on this machine, proven within %s of the best.",
		label.Count(last.consumers, "consumer"), duration(last.native.Get(meanMS)), label.Percent(last.native.Get(worstGap)))}
	if len(timed) > 1 {
		lines = append(lines, fmt.Sprintf("One of %s takes %s.", label.Count(first.consumers, "consumer"), duration(first.native.Get(meanMS))))
	}
	return lines
}

func (s *study) highsAnswer(compared []size, startUpMS float64) []string {
	switch {
	case len(compared) > 0:
		z := compared[len(compared)-1]
		return []string{fmt.Sprintf("At %s HiGHS takes %s, %s times as long; about %s of that is start-up.",
			label.Count(z.consumers, "consumer"), duration(z.highs.Get(meanMS)), label.Fixed(z.speedUp(), 0), duration(startUpMS))}
	case s.sizes[0] <= s.HiGHSMaxConsumers:
		return []string{"HiGHS was not timed: put it on PATH or set solver.command to add its curve."}
	}
	return nil
}

func warnOfGaps(timed []size, asked float64) (warnings []string) {
	var native, highs []string
	for _, z := range timed {
		if z.native.Get(worstGap) > asked+auction.Resolution {
			native = append(native, label.Int(z.consumers))
		}
		if z.highs.Get(worstGap) > asked+auction.Resolution {
			highs = append(highs, label.Int(z.consumers))
		}
	}
	const format = "at %s consumers %s ended a round above the asked gap of %s, so reaching that would take longer: raise %s"
	if native != nil {
		warnings = append(warnings, fmt.Sprintf(format, label.List(native), "the native solver", label.Percent(asked), "solver.effort"))
	}
	if highs != nil {
		warnings = append(warnings, fmt.Sprintf(format, label.List(highs), "HiGHS", label.Percent(asked), "solver.time_limit_s"))
	}
	return warnings
}

func duration(ms float64) string {
	switch {
	case ms < 1:
		return fmt.Sprintf("%.2g ms", ms)
	case ms < 999.5:
		return fmt.Sprintf("%.3g ms", ms)
	}
	return label.Fixed(ms/1000, 1) + " s"
}

func (s *study) figure(timed []size, withHiGHS bool, startUpMS float64) sweep.Figure {
	native := figures.Series{Name: "Native", Style: figures.MarkedLine}
	highs := figures.Series{Name: "HiGHS", Style: figures.MarkedLine}
	for _, z := range timed {
		addPoint(&native, z.consumers, z.native)
		addPoint(&highs, z.consumers, z.highs)
	}
	chart := figures.Chart{
		Title:  "Time to clear one round",
		X:      figures.Axis{Label: "Consumers (synthetic: resampled from the scenario's)", Log: true},
		Y:      figures.Axis{Label: "Time (ms)", Log: true},
		Series: []figures.Series{native},
	}
	if withHiGHS {
		chart.Series = append(chart.Series, highs)
		chart.Rules = []figures.Rule{{Name: "HiGHS start-up", Value: startUpMS}}
	}
	supply := "Supply is the scenario's at every size."
	if s.ScaleSupply {
		supply = "Supply grows with the community."
	}
	return sweep.Figure{
		Name:    "clearing-time",
		Caption: "Mean time to clear a round (the paper's Fig. 9). The band runs from the fastest round to the slowest. " + supply,
		Drawing: chart,
	}
}

func addPoint(s *figures.Series, consumers int, timing model.Metrics) {
	s.X, s.Y = append(s.X, float64(consumers)), append(s.Y, timing.Get(meanMS))
	s.Low, s.High = append(s.Low, timing.Get(fastestMS)), append(s.High, timing.Get(slowestMS))
}
