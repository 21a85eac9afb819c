package highs

import (
	"context"
	"errors"
	"io"
	"math"

	"cdasweep/model/provider"
)

// WritePlan writes eq. 10, 11 or 13 in the CPLEX LP format. The objective is
// the planned revenue. The variables are in kWh: direct_T is the generation
// sold in slot T, and own_I_T, grid_I_T and sold_I_T are store I's [provider.Step].
// In a limited problem direct_T and stored_T are sold locally, and
// direct_export_T and stored_export_T are exported.
func WritePlan(w io.Writer, p *provider.Problem) error {
	_, err := w.Write(newPlanProgram(p).text())
	return err
}

// Tolerances for a plan, in the scaled units where sizes and prices are near 1000.
const (
	rowTolerance  = 1e-5
	dualTolerance = 1e-6
)

// Schedule is a [provider.Solver]. It runs HiGHS twice: for the best revenue,
// then to settle ties as [provider.Problem] asks among the schedules that earn it.
func (s Solver) Schedule(ctx context.Context, problem *provider.Problem) (*provider.Schedule, error) {
	p := newPlanProgram(problem)
	largest := 0.0
	for _, store := range problem.Stores {
		largest = max(largest, store.MaxKWh)
	}
	if problem.Limited {
		for _, slot := range problem.Slots {
			largest = max(largest, slot.GeneratedKWh)
		}
	}
	unit := scaleFor(largest)
	for i := range p.rows {
		p.rows[i].limit *= unit
	}
	p.scaleObjective()

	best, err := s.solveLinear(ctx, &p.program)
	if err != nil {
		return nil, err
	}
	if err := p.keepOptima(best); err != nil {
		return nil, err
	}
	p.aimAtTies()
	settled, err := s.solveLinear(ctx, &p.program)
	if err != nil {
		return nil, err
	}
	return p.schedule(settled.primal.columns, unit), nil
}

func (s Solver) solveLinear(ctx context.Context, p *program) (*solution, error) {
	sol, err := s.solve(ctx, p)
	if err != nil {
		return nil, err
	}
	if sol.status != optimal || sol.primal.columns == nil || sol.dual.columns == nil {
		return nil, sol.statusError()
	}
	return sol, p.check(sol.primal.columns, rowTolerance)
}

// keepOptima narrows the program to its optimal solutions. By complementary
// slackness those hold at 0 every variable with a reduced cost, and meet with
// equality every row with a dual value.
func (p *program) keepOptima(sol *solution) error {
	for j, reducedCost := range sol.dual.columns {
		if math.Abs(reducedCost) > dualTolerance {
			p.columns[j].zero = true
		}
	}
	for i, dual := range sol.dual.rows {
		if math.Abs(dual) > dualTolerance {
			p.rows[i].sense = "="
		}
	}
	if p.check(sol.primal.columns, rowTolerance) != nil {
		return errors.New("HiGHS returned a solution that its own dual values show not to be optimal")
	}
	return nil
}
