package record

import (
	"cdasweep/internal/config"
	"cdasweep/model"
	"cdasweep/sweep"
)

// Point is what a row of results.csv was simulated with. Its metrics are in that table.
type Point struct {
	ID     string       `json:"id"`
	Status sweep.Status `json:"status"`
	Set    []string     `json:"set,omitempty"` // each as key=value, with the value in TOML
	Market model.Market `json:"market,omitempty"`
}

// PointOf returns the stored form of a row's point.
func PointOf(row *sweep.Row) Point {
	p := Point{ID: row.ID, Status: row.Status, Market: row.Market}
	for _, s := range row.Set {
		p.Set = append(p.Set, s.Key+"="+s.Value.String())
	}
	return p
}

// Find returns the point that has the id, or nil if the record has none.
func (s *Study) Find(id string) (*sweep.Point, error) {
	if s == nil || s.Points == nil {
		return nil, nil
	}
	for stored, err := range s.Points {
		if err != nil {
			return nil, err
		}
		if stored.ID != id {
			continue
		}
		p := &sweep.Point{Market: stored.Market}
		for _, arg := range stored.Set {
			setting, err := config.ParseSetting(arg)
			if err != nil {
				return nil, err
			}
			p.Set = append(p.Set, setting)
		}
		return p, nil
	}
	return nil, nil
}
