package auction

import (
	"math"
	"slices"
)

// A table bounds what a knapsack can still earn from the consumers after any
// one, with any room left. It is dynamic programming over the consumers, last
// first, with the room counted in cells of one size.
//
// At a price per kWh, each consumer has a best option, which may be to stay out.
// Taking all of those and selling the spare room at that price would earn the
// table's ceiling. A real packing loses against that: each other option has a
// cost, and spare room earns nothing. A row holds the least such loss for each
// spare room, and needs only the cells in which that is within a budget.
type table struct {
	options []option // in the order of their consumers
	room    float64
	price   float64
	steps   int

	// These make it a guide, whose losses are no bound.
	toll    float64 // added to the cost of taking an option that is not the best
	nearest bool    // changes are rounded to the nearest cell

	scale
	rows  []row    // rows[0] is for no consumer, and each further one adds an earlier consumer
	cells []uint16 // how many units of the budget the loss leaves; 0 if none
	moves []move
}

type option struct {
	kwh, profit float64
	consumer    int32
}

// A scale is how a table counts room and loss.
type scale struct {
	cellsPerKWh float64
	unit        float64 // of loss
	budget      uint16  // in units

	// A change of option that is not a whole number of cells may end in either of
	// two cells, and the table allows both. If cells divide the grain, such changes are
	// rare. The table then rounds them down, and counts parts of a cell at the price.
	onGrain     bool
	lossPerPart int64 // what a whole cell loses then, in units; otherwise 0
}

// A row covers one consumer and all later ones.
type row struct {
	consumer     int32
	kwh, surplus float64 // of their best options
	low          int     // the spare room of its first cell, in cells
	from, to     int     // it is cells[from:to], and the cells on either side are 0
}

// A move is the change from a consumer's best option to another.
type move struct {
	cells int
	cost  float64
}

const (
	mostUnits = 1<<15 - 1 // the highest budget

	// A position is a room in cells, with this many binary places. The bits that
	// are left can count mostCellsARoom. With leastCellsARoom, the last place is far
	// below Overfill.
	places                          = 40
	leastCellsARoom, mostCellsARoom = 32, 1 << 21

	// The grain is the cell unless the size wanted is this many times larger.
	finerGrain = 4
)

func (t *table) reset(room, price float64) {
	t.options, t.room, t.price = t.options[:0], room, price
}

// add offers an option, which is ignored unless it has a profit.
func (t *table) add(consumer int32, kwh, profit float64) {
	if profit > 0 {
		t.options = append(t.options, option{kwh, profit, consumer})
	}
}

func (t *table) surplus(o option) float64 { return o.profit - t.price*o.kwh }

// measure sets the scale. A cell is the grain if that is not much finer than the
// size wanted, and is larger if the table might otherwise exceed mostCells.
func (t *table) measure(budget, unit, wanted, grain float64, mostCells int) {
	t.unit, t.budget = unit, uint16(min(mostUnits, math.Ceil(budget/unit)))
	width, rows := budget/max(t.price, 1/huge), 1.0
	for _, o := range t.options {
		if math.Abs(t.surplus(o)) < budget {
			width, rows = width+o.kwh, rows+1
		}
	}
	least := max(min(width, t.room)*rows/float64(mostCells), t.room/mostCellsARoom, 1/huge)
	cell := max(wanted, least)
	if t.onGrain = grain >= least && grain > cell/finerGrain; t.onGrain {
		for cell = grain; cell > max(t.room/leastCellsARoom, 2*least); {
			cell /= 2
		}
	}
	t.cellsPerKWh, t.lossPerPart = 1/cell, 0
	if t.onGrain {
		t.lossPerPart = int64(t.lossPerCell())
	}
}

// lossPerCell returns what a spare cell loses, in units.
func (t *table) lossPerCell() float64 { return min(t.price/t.cellsPerKWh/t.unit, mostUnits) }

// reach returns the most cells that can be spare beside some kWh. No more than the
// whole room is ever left, but each change that is rounded down may add a cell.
func (t *table) reach(kwh float64) int { return int((t.room-kwh)*t.cellsPerKWh) + len(t.options) + 2 }

// build fills the rows, once the scale is set.
func (t *table) build() {
	lossPerCell := t.lossPerCell()
	n := int(min(float64(t.reach(0)), float64(t.budget)/max(lossPerCell, 1/huge))) + 1
	t.cells = filled(t.cells, n+2, 0)
	for spare := range n {
		t.cells[1+spare] = t.budget - uint16(float64(spare)*lossPerCell)
	}
	t.steps += n/8 + len(t.options)
	t.rows = append(t.rows[:0], row{consumer: none, from: 1, to: n + 1})
	for end := len(t.options); end > 0; {
		start := end - 1
		for start > 0 && t.options[start-1].consumer == t.options[start].consumer {
			start--
		}
		t.addRow(t.options[start:end])
		end = start
	}
}

// addRow adds the row of a consumer with these options.
func (t *table) addRow(options []option) {
	var best option
	for _, o := range options {
		if t.surplus(o) > t.surplus(best) {
			best = o
		}
	}
	t.moves = t.moves[:0]
	t.addMove(best, option{})
	for _, o := range options {
		t.addMove(best, o)
	}
	cheapest := 0
	for i, m := range t.moves {
		if m.cost < t.moves[cheapest].cost {
			cheapest = i
		}
	}
	t.moves[0], t.moves[cheapest] = t.moves[cheapest], t.moves[0]

	r := t.rows[len(t.rows)-1]
	r.consumer, r.kwh = options[0].consumer, r.kwh+best.kwh
	r.surplus += t.surplus(best) - t.moves[0].cost // which is below 0 only for a part of a cell
	if len(t.moves) > 1 {
		t.combine(&r)
	}
	t.rows = append(t.rows, r)
}

// addMove adds the move between two options, unless it is over the budget.
func (t *table) addMove(from, to option) {
	cost, budget := t.surplus(from)-t.surplus(to), float64(t.budget)*t.unit
	if from != to && to.kwh > 0 {
		cost += t.toll
	}
	change := (to.kwh - from.kwh) * t.cellsPerKWh
	noise := (to.kwh + from.kwh) * t.cellsPerKWh * grainTolerance
	cells := math.Floor(change + noise)
	switch part := change - cells; {
	case part <= noise:
	case t.nearest:
		cells = math.Round(change)
	case t.onGrain:
		cost -= part / t.cellsPerKWh * t.price
	case cost < budget:
		t.moves = append(t.moves, move{int(cells) + 1, cost})
	}
	if cost < budget {
		t.moves = append(t.moves, move{int(cells), cost})
	}
}

// combine gives r new cells: the best of its present ones under each move.
func (t *table) combine(r *row) {
	left, right := math.MaxInt, math.MinInt
	for _, m := range t.moves {
		left, right = min(left, m.cells), max(right, m.cells)
	}
	r.low += left
	n, start := max(0, min(r.to-r.from+right-left, t.reach(r.kwh)-r.low)), len(t.cells)
	t.cells = slices.Grow(t.cells, n+1)[:start+n+1]
	old, cells := t.cells[r.from:r.to], t.cells[start:]
	for i, m := range t.moves {
		at := min(n, m.cells-left)
		shifted := cells[at:min(n, at+len(old))]
		if i == 0 {
			clear(cells[:at])
			clear(cells[at+copy(shifted, old):])
		} else {
			lift(shifted, old, uint16(min(mostUnits, (m.cost-t.moves[0].cost)/t.unit)))
		}
	}
	t.steps += 8 + len(t.moves)*n/128

	from, to := trim(cells[:n])
	r.low, r.from, r.to = r.low+from, start+from, start+to
	t.cells = t.cells[:r.to+1]
}

// trim returns a range outside which all cells are 0.
func trim(cells []uint16) (from, to int) {
	const n = 8 // at a time
	for to = len(cells); to >= n && [n]uint16(cells[to-n:]) == [n]uint16{}; {
		to -= n
	}
	for from+n <= to && [n]uint16(cells[from:]) == [n]uint16{} {
		from += n
	}
	return from, to
}
