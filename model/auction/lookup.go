package auction

// ceiling returns the profit from which the losses are counted.
func (t *table) ceiling() float64 { return t.price*t.room + t.rows[len(t.rows)-1].surplus }

func (t *table) position(kwh float64) int64 { return int64(kwh * t.cellsPerKWh * (1 << places)) }

// impossible is the loss of a packing that does not fit.
const impossible = 1 << 28

// A view is a row made ready for looking up many rooms.
type view struct {
	cells       []uint16 // after the 0 that stands for all others
	first       int64    // the position of the room at which that 0 starts
	lossPerCell int64    // 0 if parts of a cell do not count
}

func (t *table) view(row int) view {
	r := &t.rows[row]
	first := min(r.kwh*t.cellsPerKWh+float64(r.low-1), 2*mostCellsARoom)
	const rounding = 2 // positions are rounded down, which must not cost a room its cell
	return view{t.cells[r.from-1 : r.to], int64(first*(1<<places)) - rounding, t.lossPerPart}
}

// overBudget returns a row's loss less the table's budget, in units, at a position
// past its first. It works by a mask, since a branch here would often be mispredicted.
func overBudget(cells []uint16, spare, lossPerCell int64) int32 {
	at := int64(uint64(spare) >> places)
	at &= (at - int64(len(cells))) >> 63
	return int32(int64(uint16(spare>>(places-16)))*lossPerCell>>16) - int32(cells[at])
}

// loss returns a row's loss, in units, with a room of so many kWh.
func (t *table) loss(row int, kwh float64) int32 {
	v := t.view(row)
	return int32(t.budget) + overBudget(v.cells, t.position(kwh)-v.first, v.lossPerCell)
}

// leave sets own to overBudget at each room, and adds that to total.
//
//go:noinline
func (v view) leave(own, total []int32, rooms []int64) {
	cells, first, lossPerCell := v.cells, v.first, v.lossPerCell
	own, total = own[:len(rooms)], total[:len(rooms)]
	for i, room := range rooms {
		own[i] = overBudget(cells, room-first, lossPerCell)
		total[i] += own[i]
	}
}

// take sets to to total, but with own replaced by overBudget at each room less what is taken.
//
//go:noinline
func (v view) take(to, total, own []int32, rooms []int64, taken int64) {
	cells, first, lossPerCell := v.cells, v.first, v.lossPerCell
	to, total, own = to[:len(rooms)], total[:len(rooms)], own[:len(rooms)]
	for i, room := range rooms {
		room -= taken
		to[i] = total[i] - own[i] + int32(room>>63)&impossible + overBudget(cells, room-first, lossPerCell)
	}
}
