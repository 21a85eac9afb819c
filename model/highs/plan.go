package highs

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"cdasweep/model/provider"
)

// WritePlan writes eq. 10, 11 or 13 in the CPLEX LP format. The objective is
// the planned revenue. The variables are in kWh: direct_T is the generation
// sold in slot T, and own_I_T, grid_I_T and sold_I_T are store I's [provider.Step].
func WritePlan(w io.Writer, p *provider.Problem) error {
	_, err := w.Write(newPlanProgram(p).text())
	return err
}

// Tolerances for a plan, in the scaled units where sizes and prices are near 1000.
const (
	rowTolerance  = 1e-5
	dualTolerance = 1e-6
	// gridWeight outweighs any exchange of tie-break weights.
	gridWeight = 1e4
)

// Schedule is a [provider.Solver]. It runs HiGHS twice: for the best revenue,
// then to settle ties as [provider.Problem] asks among the schedules that earn it.
func (s Solver) Schedule(ctx context.Context, problem *provider.Problem) (*provider.Schedule, error) {
	p := newPlanProgram(problem)
	largest := 0.0
	for _, store := range problem.Stores {
		largest = max(largest, store.MaxKWh)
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

// planProgram is a provider's problem in the paper's variables.
type planProgram struct {
	program
	problem *provider.Problem
	steps   [][]stepColumns // by store, then connected slot

	// What the inverter lets through, from generator to market, from generator
	// to store, and between the market and the store.
	direct, own, market float64
}

type stepColumns struct{ own, grid, sold int }

func newPlanProgram(problem *provider.Problem) *planProgram {
	p := &planProgram{problem: problem}
	switch inverter := problem.InverterEfficiency; problem.Kind {
	case provider.PVBattery:
		p.title, p.direct, p.own, p.market = "PV with a battery (eq. 10)", inverter, 1, inverter
	case provider.WindBattery:
		p.title, p.direct, p.own, p.market = "Wind with a battery (eq. 11)", 1, inverter, inverter
	default:
		p.title, p.direct, p.own, p.market = "PV with an EV station (eq. 13)", inverter, inverter, 1
	}

	balance := make([][]term, len(problem.Slots))
	for t, slot := range problem.Slots {
		balance[t] = []term{{p.addColumn(fmt.Sprint("direct_", t), slot.RenewablePrice), 1 / p.direct}}
	}
	for i, store := range problem.Stores {
		p.addStore(i)
		for k, step := range p.steps[i] {
			balance[store.From+k] = append(balance[store.From+k], term{step.own, 1})
		}
	}
	for t, slot := range problem.Slots {
		p.addRow(fmt.Sprint("balance_", t), balance[t], "=", slot.GeneratedKWh) // (a)
	}
	return p
}

// addStore adds constraints (b) to (e), the last two multiplied by the capacity.
func (p *planProgram) addStore(i int) {
	s := &p.problem.Stores[i]
	var steps []stepColumns
	var gained []term // the change in charge so far
	for k, direction := range s.Directions {
		slot, at := p.problem.Slots[s.From+k], fmt.Sprintf("_%d_%d", i, s.From+k)
		step := stepColumns{
			own:  p.addColumn("own"+at, 0),
			grid: p.addColumn("grid"+at, -slot.GridPrice),
			sold: p.addColumn("sold"+at, slot.StoragePrice),
		}
		steps = append(steps, step)
		p.columns[step.own].zero = direction == provider.DischargeOnly
		p.columns[step.grid].zero = direction == provider.DischargeOnly
		p.columns[step.sold].zero = direction == provider.ChargeOnly

		p.addRow("charge"+at, []term{{step.own, p.own}, {step.grid, p.market}}, "<=", s.PowerKW)
		p.addRow("discharge"+at, []term{{step.sold, 1 / p.market}}, "<=", s.PowerKW)
		gained = append(slices.Clip(gained),
			term{step.own, s.ChargeEfficiency * p.own},
			term{step.grid, s.ChargeEfficiency * p.market},
			term{step.sold, -1 / (p.market * s.DischargeEfficiency)})
		p.addRow("lower"+at, gained, ">=", s.FloorKWh(k)-s.InitialKWh)
		p.addRow("upper"+at, gained, "<=", s.MaxKWh-s.InitialKWh)
	}
	if p.problem.Kind == provider.Station {
		p.addRow(fmt.Sprint("departure_", i), gained, "=", s.FinalKWh-s.InitialKWh)
	}
	p.steps = append(p.steps, steps)
}

// aimAtTies replaces the objective: least from the grid, then the tie-break weights.
func (p *planProgram) aimAtTies() {
	for j := range p.columns {
		p.columns[j].value = 0
	}
	for i, steps := range p.steps {
		for k, step := range steps {
			charge, discharge := p.problem.TieBreak(i, p.problem.Stores[i].From+k)
			p.columns[step.own].value = -charge * p.own
			p.columns[step.grid].value = -charge*p.market - gridWeight
			p.columns[step.sold].value = -discharge
		}
	}
}

// schedule reads a solution that was scaled by unit.
func (p *planProgram) schedule(x []float64, unit float64) *provider.Schedule {
	kWh := func(column int) float64 {
		if p.columns[column].zero {
			return 0
		}
		return max(0, x[column]) / unit
	}
	schedule := &provider.Schedule{Steps: make([][]provider.Step, len(p.steps))}
	for i, steps := range p.steps {
		for _, step := range steps {
			schedule.Steps[i] = append(schedule.Steps[i], provider.Step{OwnKWh: kWh(step.own), GridKWh: kWh(step.grid), SoldKWh: kWh(step.sold)})
		}
	}
	return schedule
}
