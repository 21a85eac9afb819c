package appraisal

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"cdasweep/figures"
	"cdasweep/internal/label"
	"cdasweep/model/provider"
	"cdasweep/sweep"
)

// operationFigures shows the plant at work in a summer and a winter week. A
// period that does not reach both seasons has one week. It simulates one point, so a
// plant that is not simulated again has no figure.
func (p *plant) operationFigures(ctx context.Context, ev *sweep.Evaluator) ([]sweep.Figure, error) {
	if !p.simulatesMore() {
		return nil, nil
	}
	point := p.pointWith()
	if point.Hourly = true; p.spec.Replicates > 1 {
		point.Replicate = max(point.Replicate, 1)
	}
	rows, err := ev.WhatIf(ctx, point)
	if err != nil || !rows[0].OK() {
		return nil, err
	}
	panels := figures.Panels{Title: "The plant at work: " + p.sizes()}
	for _, w := range p.weeks(rows[0]) {
		panels.Figures = append(panels.Figures, p.weekChart(w))
	}
	caption := "The plant's generation and the community's demand in each hour, with the plant's local sales, exports and curtailment stacked."
	if p.stores() {
		caption += " The dashed line is the energy in storage at the end of the hour."
	}
	return []sweep.Figure{{Name: "operation", Caption: caption, Drawing: panels}}, nil
}

func (p *plant) stores() bool {
	return p.provider.Type == provider.Station || p.project.Size.BatteryKWh > 0
}

// week is up to seven simulated days that follow one another in a row's hours.
type week struct {
	row      *sweep.Row
	from, to int // indices of the hours
	season   string
}

func (w week) series(name string) []float64 { return slices.Clone(w.row.Detail.Get(name)[w.from:w.to]) }

// weeks picks the simulated days nearest to the middle of July and of January.
func (p *plant) weeks(row *sweep.Row) []week {
	const withinSeason = 50 // days from its middle
	var days []int          // the index of each day's first hour
	for h, t := range row.Hours {
		if h == 0 || t.YearDay() != row.Hours[h-1].YearDay() {
			days = append(days, h)
		}
	}
	span := func(first, end int, season string) week {
		return week{row, days[first], append(slices.Clip(days), len(row.Hours))[end], season}
	}
	var weeks []week
	for _, s := range []struct {
		middle int // day of the year
		name   string
	}{{196, "Summer"}, {15, "Winter"}} {
		distance := func(day int) float64 {
			return math.Abs(math.Remainder(float64(row.Hours[days[day]].YearDay()-s.middle), 365))
		}
		nearest := 0
		for day := range days {
			if distance(day) < distance(nearest) {
				nearest = day
			}
		}
		if distance(nearest) > withinSeason {
			continue
		}
		inSeason := func(day int) bool { return day >= 0 && day < len(days) && distance(day) <= withinSeason }
		first, end := nearest, nearest+1
		for end-first < 7 && (inSeason(first-1) || inSeason(end)) {
			if !inSeason(end) || inSeason(first-1) && distance(first-1) <= distance(end) {
				first--
			} else {
				end++
			}
		}
		weeks = append(weeks, span(first, end, s.name))
	}
	if weeks == nil {
		return []week{span(0, min(7, len(days)), "")}
	}
	if p.southern(weeks) {
		for i := range weeks {
			weeks[i].season = map[string]string{"Summer": "Winter", "Winter": "Summer"}[weeks[i].season]
		}
		slices.Reverse(weeks)
	}
	return weeks
}

// southern tells whether January is in summer: the clocks go forward for it, or it has far more sun than July.
func (p *plant) southern(weeks []week) bool {
	zone := weeks[0].row.Hours[0]
	_, january := time.Date(zone.Year(), time.January, 15, 0, 0, 0, 0, zone.Location()).Zone()
	_, july := time.Date(zone.Year(), time.July, 15, 0, 0, 0, 0, zone.Location()).Zone()
	if january != july || len(weeks) < 2 || p.provider.Type == provider.WindBattery {
		return january > july
	}
	mean := func(w week) float64 { return floats.Sum(w.series(p.Provider+".generated_kwh")) / float64(w.to-w.from) }
	return mean(weeks[1]) > 1.2*mean(weeks[0])
}

func (p *plant) weekChart(w week) figures.Chart {
	hours := w.row.Hours[w.from:w.to]
	first, last := hours[0], hours[len(hours)-1]
	chart := figures.Chart{
		Title: first.Format("2 January") + " to " + last.Format("2 January 2006"),
		X:     figures.Axis{Start: first}, Y: figures.Axis{Label: "Energy (kWh)", Zero: true},
	}
	edges := floats.Span(make([]float64, len(hours)+1), 0, float64(len(hours)))
	switch {
	case first.YearDay() == last.YearDay():
		chart.Title = first.Format("2 January 2006")
	case int(last.Sub(first).Hours()) >= len(hours): // there are days between them
		chart.Title = fmt.Sprintf("%s from %s", label.Count(int(math.Round(float64(len(hours))/24)), "representative day"), chart.Title)
		chart.X = figures.Axis{Label: "Days, set end to end", Integer: true}
		floats.Scale(1.0/24, edges)
	}
	if w.season != "" {
		chart.Title = w.season + ": " + chart.Title
	}
	own := func(name string) []float64 { return w.series(p.Provider + "." + name) }
	sold, fed, all := own("sold_kwh"), own("exported_kwh"), own("curtailed_kwh")
	floats.Add(fed, sold)
	floats.Add(all, fed)
	chart.Series = []figures.Series{
		{Name: "Sold locally", X: edges, Y: sold, Style: figures.Area, Colour: 1},
		{Name: "Exported", X: edges, Low: sold, High: fed, Style: figures.Area, Colour: 3},
		{Name: "Curtailed", X: edges, Low: fed, High: all, Style: figures.Area, Colour: 2},
		{Name: "Generation", X: edges, Y: own("generated_kwh"), Style: figures.Steps, Colour: 5},
		{Name: "Community's demand", X: edges, Y: w.series("demand_kwh"), Style: figures.Steps, Colour: 7},
	}
	if p.stores() {
		chart.Series = append(chart.Series, figures.Series{Name: "State of charge", X: edges[1:], Y: own("stored_kwh"), Dash: figures.Dashed, Colour: 4})
	}
	return chart
}
