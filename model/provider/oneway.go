package provider

import (
	"context"
	"fmt"
)

// solveOneWay solves p so that no store charges and discharges in one hour.
// Each hour in which the linear optimum does both is fixed to the direction in
// which the charge moved, and p is solved again. The netted schedule is still
// allowed, so p stays feasible; each pass fixes a new hour, so the loop ends.
func (d *day) solveOneWay(ctx context.Context, p *Problem) (*Schedule, error) {
	for {
		schedule, err := d.solve(ctx, p)
		if err != nil {
			return nil, fmt.Errorf("planning a %s: %w", p.Kind, err)
		}
		fixed := false
		for i, steps := range schedule.Steps {
			fixed = d.fixDirections(&p.Stores[i], steps) || fixed
		}
		if !fixed {
			return schedule, nil
		}
	}
}

// fixDirections reports whether it fixed any hour of the store. A cyclic store
// has one hour fixed at a time: where buying costs less than exporting earns,
// that lets it take turns at each, which fixing them all to charging would forbid.
func (d *day) fixDirections(s *Store, steps []Step) (fixed bool) {
	rounding := noise * min(s.PowerKW, s.MaxKWh)
	for k, step := range steps {
		added, taken := d.wiring.change(s, step)
		if s.Directions[k] != EitherWay || min(added, taken) <= rounding {
			continue
		}
		fixed = true
		s.Directions[k] = ChargeOnly
		if taken > added*(1+noise) {
			s.Directions[k] = DischargeOnly
		}
		if s.Cyclic {
			break
		}
	}
	return fixed
}
