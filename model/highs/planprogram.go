package highs

import (
	"fmt"
	"math"
	"slices"

	"cdasweep/model/provider"
)

// planProgram is a provider's problem in the paper's variables.
type planProgram struct {
	program
	problem *provider.Problem
	steps   [][]stepColumns // by store, then connected slot
	sales   []saleColumns   // by slot; all but direct are for a limited problem only
	starts  map[int]int     // by cyclic store: its starting charge above the least

	// What the inverter lets through, from generator to market, from generator
	// to store, and between the market and the store.
	direct, own, market float64
}

type stepColumns struct{ own, grid, sold int }

type saleColumns struct{ direct, directExport, stored, storedExport int }

func newPlanProgram(problem *provider.Problem) *planProgram {
	p := &planProgram{problem: problem, sales: make([]saleColumns, len(problem.Slots)), starts: map[int]int{}}
	switch inverter := problem.InverterEfficiency; problem.Kind {
	case provider.PVBattery:
		p.title, p.direct, p.own, p.market = "PV with a battery (eq. 10)", inverter, 1, inverter
	case provider.WindBattery:
		p.title, p.direct, p.own, p.market = "Wind with a battery (eq. 11)", 1, inverter, inverter
	default:
		p.title, p.direct, p.own, p.market = "PV with an EV station (eq. 13)", inverter, inverter, 1
	}

	for t, slot := range problem.Slots {
		p.sales[t].direct = p.addColumn(fmt.Sprint("direct_", t), slot.RenewablePrice)
	}
	connected := make([][]stepColumns, len(problem.Slots))
	for i, store := range problem.Stores {
		p.addStore(i)
		for k, step := range p.steps[i] {
			connected[store.From+k] = append(connected[store.From+k], step)
		}
	}
	for t, slot := range problem.Slots {
		balance, sense := []term{{p.sales[t].direct, 1 / p.direct}}, "="
		for _, step := range connected[t] {
			balance = append(balance, term{step.own, 1})
		}
		if problem.Limited {
			p.addOutlet(t, connected[t])
			balance, sense = append(balance, term{p.sales[t].directExport, 1 / p.direct}), "<=" // the rest is curtailed
		}
		p.addRow(fmt.Sprint("balance_", t), balance, sense, slot.GeneratedKWh) // (a)
	}
	return p
}

// addStore adds constraints (b) to (e), the last two multiplied by the capacity.
func (p *planProgram) addStore(i int) {
	s := &p.problem.Stores[i]
	var steps []stepColumns
	var gained []term // the charge so far, above InitialKWh
	if s.Cyclic {
		p.starts[i] = p.addColumn(fmt.Sprint("start_", i), 0)
		gained = []term{{p.starts[i], 1}}
	}
	taken := 1 / (p.market * s.DischargeEfficiency) // out of the store for each kWh at the meter
	for k, direction := range s.Directions {
		slot, at := p.problem.Slots[s.From+k], fmt.Sprintf("_%d_%d", i, s.From+k)
		if p.problem.Limited {
			slot.StoragePrice = 0 // it is paid at the outlet
		}
		step := stepColumns{
			own:  p.addColumn("own"+at, 0),
			grid: p.addColumn("grid"+at, -slot.GridPrice),
			sold: p.addColumn("sold"+at, slot.StoragePrice-s.WearPerKWh*taken),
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
			term{step.sold, -taken})
		p.addRow("lower"+at, gained, ">=", s.FloorKWh(k)-s.InitialKWh)
		p.addRow("upper"+at, gained, "<=", s.MaxKWh-s.InitialKWh)
	}
	switch {
	case s.Cyclic:
		p.addRow(fmt.Sprint("cycle_", i), gained[1:], "=", 0)
	case p.problem.Kind == provider.Station:
		if p.problem.Limited {
			penalty := p.problem.MissPenalty()
			gained = append(slices.Clip(gained),
				term{p.addColumn(fmt.Sprint("short_", i), -penalty), 1},
				term{p.addColumn(fmt.Sprint("over_", i), -penalty), -1})
		}
		p.addRow(fmt.Sprint("departure_", i), gained, "=", s.FinalKWh-s.InitialKWh)
	}
	p.steps = append(p.steps, steps)
}

// addOutlet divides what reaches the meter in slot t between local sales and exports, within their limits.
func (p *planProgram) addOutlet(t int, connected []stepColumns) {
	slot, c := p.problem.Slots[t], &p.sales[t]
	o := slot.Outlet
	c.directExport = p.addColumn(fmt.Sprint("direct_export_", t), o.ExportPrice)
	c.stored = p.addColumn(fmt.Sprint("stored_", t), slot.StoragePrice)
	c.storedExport = p.addColumn(fmt.Sprint("stored_export_", t), o.ExportPrice)

	discharged := []term{{c.stored, -1}, {c.storedExport, -1}}
	var bought []int
	for _, step := range connected {
		discharged, bought = append(discharged, term{step.sold, 1}), append(bought, step.grid)
	}
	p.addRow(fmt.Sprint("discharged_", t), discharged, "=", 0)

	limit := func(name string, most float64, columns ...int) {
		var sum []term
		for _, column := range columns {
			sum = append(sum, term{column, 1})
		}
		if !math.IsInf(most, 1) {
			p.addRow(fmt.Sprint(name, "_", t), sum, "<=", most)
		}
	}
	limit("wanted_direct", o.RenewableKWh, c.direct)
	limit("wanted_stored", o.StorageKWh, c.stored)
	limit("wanted", o.LocalKWh, c.direct, c.stored)
	limit("limit_export", o.ExportKWh, c.directExport, c.storedExport)
	limit("limit_feed", o.FeedKWh, c.direct, c.stored, c.directExport, c.storedExport)
	limit("limit_draw", o.DrawKWh, bought...)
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
			p.columns[step.grid].value = -charge*p.market - provider.GridTie
			p.columns[step.sold].value = -discharge
		}
	}
	if !p.problem.Limited {
		return
	}
	for _, c := range p.sales {
		p.columns[c.direct].value, p.columns[c.stored].value = provider.RenewableSaleTie, provider.StorageSaleTie
	}
	for _, start := range p.starts {
		p.columns[start].value = -provider.StartTie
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
	if !p.problem.Limited {
		return schedule
	}
	for _, c := range p.sales {
		schedule.Sales = append(schedule.Sales, provider.Sale{
			RenewableKWh: kWh(c.direct), StorageKWh: kWh(c.stored), ExportKWh: kWh(c.directExport) + kWh(c.storedExport),
		})
	}
	for i, store := range p.problem.Stores {
		if store.Cyclic {
			store.InitialKWh += kWh(p.starts[i])
		}
		schedule.StartKWh = append(schedule.StartKWh, store.InitialKWh)
	}
	return schedule
}
