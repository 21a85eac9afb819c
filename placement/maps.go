package placement

import (
	"fmt"
	"math"
	"slices"

	"cdasweep/figures"
	"cdasweep/internal/search"
	"cdasweep/internal/siting"
	"cdasweep/sweep"
)

// pin marks where a provider stands in a placement.
func (s *findings) pin(p placement, provider int, role string) figures.Pin {
	return figures.Pin{
		Bus: p[provider], Series: provider, Hollow: role == "start",
		Name: fmt.Sprintf("%s, %s (%s)", s.providers[provider].Name, role, s.busName(p, provider)),
	}
}

func (s *findings) siteMap() sweep.Figure {
	m := figures.FeederMap{Title: "Placement for the " + s.objective.String(), Buses: siting.MapBuses(s.day)}
	for j := range s.providers {
		if slices.Contains(s.movers, j) {
			m.Pins = append(m.Pins, s.pin(s.start, j, "start"), s.pin(s.leader.placement, j, s.leaderName()))
		} else {
			m.Pins = append(m.Pins, s.pin(s.start, j, "fixed"))
		}
	}
	caption := fmt.Sprintf("The feeder with its consumers, and each provider's bus at the start and at the %s.", s.leaderName())
	return sweep.Figure{Name: "map", Caption: caption, Drawing: m}
}

// movesMap colours each bus by the objective if one provider alone moved there from the leading placement.
func (s *findings) movesMap(provider int) sweep.Figure {
	name := s.providers[provider].Name
	m := figures.FeederMap{
		Title: fmt.Sprintf("If %s moved%s", name, s.caveat()), Label: s.objective.Title(), RuledOutLabel: "The feeder cannot carry it",
		Buses: siting.MapBuses(s.day), Values: slices.Repeat([]float64{math.NaN()}, len(s.feeder.Buses())),
		Pins: []figures.Pin{s.pin(s.leader.placement, provider, s.leaderName())},
	}
	for j := range s.providers {
		if j != provider {
			m.Pins = append(m.Pins, s.pin(s.leader.placement, j, "held"))
		}
	}
	for _, p := range s.moves(s.leader.placement, provider) {
		t := s.lookUp(p)
		if t == nil || t.Verdict == search.NoResult {
			continue
		}
		m.Values[p[provider]] = s.objective.Of(t.row)
		if t.Verdict != search.Feasible {
			m.RuledOut = append(m.RuledOut, p[provider])
		}
	}
	caption := fmt.Sprintf("%s if %s moved to each bus, with the others held. A bus without colour or cross is no candidate, or has no result.",
		s.during(m.Label), name)
	return sweep.Figure{Name: "map-" + name, Caption: caption, Drawing: m}
}
