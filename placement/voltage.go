package placement

import (
	"math"
	"slices"

	"cdasweep/internal/search"
	"cdasweep/sweep"
)

const (
	minVoltage = "min_voltage_pu"
	maxVoltage = "max_voltage_pu"
)

// byBus returns each bus's value of minVoltage or maxVoltage. It is nil for
// any other metric, and without an hourly result or a solved hour.
func byBus(detail *sweep.Row, metric string) []float64 {
	if detail == nil {
		return nil
	}
	pu := map[string][]float64{minVoltage: detail.Detail.MinVoltagePU, maxVoltage: detail.Detail.MaxVoltagePU}[metric]
	if pu == nil || math.IsNaN(pu[0]) {
		return nil
	}
	return pu
}

// where returns " at bus 18" for an extreme voltage of the start or the
// leader, or "" if the hourly result, which is the first replicate's, lacks it.
func (s *findings) where(t *trial, metric string) string {
	detail := s.detail[0]
	if t == s.leader {
		detail = s.detail[1]
	}
	if bus := slices.Index(byBus(detail, metric), t.row.Get(metric)); bus >= 0 {
		return " at bus " + s.feeder.Buses()[bus]
	}
	return ""
}

// voltageTables returns the figures behind the voltage profile, if there is one.
func (s *findings) voltageTables() []sweep.Table {
	t := sweep.Table{Name: "voltage", Caption: "Each bus's extreme voltages" + s.firstReplicate(), Columns: []string{"bus"}}
	var columns [][]float64
	for _, metric := range []string{minVoltage, maxVoltage} {
		for i, role := range []string{"start", s.leaderRole()} {
			if pu := byBus(s.detail[i], metric); pu != nil {
				t.Columns, columns = append(t.Columns, role+"."+metric), append(columns, pu)
			}
		}
	}
	if columns == nil {
		return nil
	}
	var basis []sweep.Cell
	if s.scenario.Spec().Period.Sampled() {
		const days = "the representative days alone"
		t.Caption, t.Columns, basis = t.Caption+", on "+days, append(t.Columns, "basis"), []sweep.Cell{sweep.Text(days)}
	}
	for bus, name := range s.feeder.Buses() {
		row := []sweep.Cell{sweep.Text(name)}
		for _, pu := range columns {
			row = append(row, sweep.Number(pu[bus]))
		}
		t.Rows = append(t.Rows, append(row, basis...))
	}
	return []sweep.Table{t}
}

// leaderRole is what the tables call the leading placement.
func (s *findings) leaderRole() string {
	if s.leader.Verdict == search.Feasible {
		return "best"
	}
	return "closest"
}
