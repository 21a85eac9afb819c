package placement

import (
	"fmt"
	"slices"
	"strings"

	"cdasweep/internal/label"
	"cdasweep/internal/search"
	"cdasweep/internal/siting"
	"cdasweep/internal/spec"
	"cdasweep/sweep"
)

// plants writes the best placement for OpenDSS, each provider at the most that it fed in and drew.
func (s *findings) plants() []sweep.File {
	row := s.detail[1]
	if row == nil || s.leader.Verdict != search.Feasible {
		return nil
	}
	var plants []siting.Plant
	for j, p := range s.providers {
		fed := slices.Clone(row.Detail.Get(p.Name + ".sold_kwh"))
		for hour, kwh := range row.Detail.Get(p.Name + ".exported_kwh") {
			fed[hour] += kwh
		}
		plants = append(plants, siting.Plant{
			Name: p.Name, Bus: s.leader.placement[j], Phases: p.Phases,
			// One day's weather may never reach the generator's rating.
			FeedKW: max(slices.Max(fed), ratedKW(&p)), DrawKW: slices.Max(row.Detail.Get(p.Name + ".grid_kwh")),
		})
	}
	heading := fmt.Sprintf("The best placement for the %s.\n", s.objective) +
		"Each generator is at its rating, or at its highest feed-in if that is more. A disabled load is a provider's highest draw.\n" +
		"With all at their peaks together, the feeder may break a limit that it kept in the hours simulated."
	return siting.Script(s.day, heading, plants)
}

func ratedKW(p *spec.Provider) float64 {
	if p.ConnectionKW != nil {
		return min(p.GeneratorKW, *p.ConnectionKW)
	}
	return p.GeneratorKW
}

// curtailment says what a flexible connection costs the best placement.
func (s *findings) curtailment() string {
	if !s.scenario.Spec().Feeder.Curtail {
		return ""
	}
	row, period := s.leader.row, s.words.Period()
	var parts []string
	for _, p := range s.providers {
		if kwh := row.Get(p.Name + ".feeder_curtailed_kwh"); kwh > 0 {
			parts = append(parts, fmt.Sprintf("%s %s kWh and %s", p.Name, label.Number(kwh), s.words.Money(row.Get(p.Name+".curtailment_cost"))))
		}
	}
	if parts == nil {
		return "The connections are flexible, and none is cut back on the days searched."
	}
	return fmt.Sprintf("The flexible connections cost %s, %s.", strings.Join(parts, "; "), period)
}
