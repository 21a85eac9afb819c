package figures

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// treeRow is the distance between the rows of a tidy tree that has the room.
const treeRow vg.Length = 34

// feederLayout holds the buses' positions, in any unit.
type feederLayout struct {
	x, y         []float64
	xSpan, ySpan span
	tree         bool // columns and rows, to be stretched at will, in place of coordinates
}

// parentOf returns the parent of bus i, or the source if that is not an earlier bus.
func parentOf(buses []Bus, i int) int {
	if p := buses[i].Parent; p >= 0 && p < i {
		return p
	}
	return 0
}

func layOut(buses []Bus) feederLayout {
	l, ok := fromCoordinates(buses)
	if !ok {
		l = tidyTree(buses)
	}
	l.xSpan.add(l.x...)
	l.ySpan.add(l.y...)
	return l
}

// fromCoordinates draws a bus without coordinates at its parent. It fails
// unless most buses have a place of their own.
func fromCoordinates(buses []Bus) (feederLayout, bool) {
	located := func(b Bus) bool { return b.Located && finite(b.X) && finite(b.Y) }
	first := slices.IndexFunc(buses, located)
	if first < 0 {
		return feederLayout{}, false
	}
	var l feederLayout
	places := map[[2]float64]bool{}
	for i, b := range buses {
		switch {
		case located(b):
		case i == 0:
			b = buses[first]
		default:
			b.X, b.Y = l.x[parentOf(buses, i)], l.y[parentOf(buses, i)]
		}
		l.x, l.y = append(l.x, b.X), append(l.y, b.Y)
		places[[2]float64{b.X, b.Y}] = true
	}
	return l, 2*len(places) > len(buses)
}

// tidyTree gives each bus the column of its depth. The longest path runs along
// the top row, and each lateral takes the first row below all that lies in its
// columns. Laterals are placed from the far end back, so no lines cross.
func tidyTree(buses []Bus) feederLayout {
	n := len(buses)
	l := feederLayout{x: make([]float64, n), y: make([]float64, n), tree: true}
	if n == 0 {
		return l
	}
	children, below := make([][]int, n), make([]int, n) // below: the longest path down from a bus
	for i := n - 1; i > 0; i-- {
		p := parentOf(buses, i)
		children[p], below[p] = append(children[p], i), max(below[p], below[i]+1)
	}
	rowsUsed := make([]int, below[0]+1) // by column
	var place func(bus, column, row int)
	place = func(bus, column, row int) {
		l.x[bus], l.y[bus], rowsUsed[column] = float64(column), -float64(row), row+1
		slices.Reverse(children[bus])
		slices.SortStableFunc(children[bus], func(a, b int) int { return below[b] - below[a] })
		for i, child := range children[bus] {
			if i > 0 {
				row = slices.Max(rowsUsed[column : column+below[child]+2])
				rowsUsed[column] = row + 1
			}
			place(child, column+1, row)
		}
	}
	place(0, 0, 0)
	return l
}

// height returns the height that the layout wants at the given width.
func (l feederLayout) height(width vg.Length) vg.Length {
	dx, dy := l.xSpan.max-l.xSpan.min, l.ySpan.max-l.ySpan.min
	if l.tree || dy == 0 {
		return treeRow * vg.Length(dy)
	}
	return width * vg.Length(dy/dx)
}

// fit centres the layout in the area. Coordinates keep their proportions.
func (l feederLayout) fit(area vg.Rectangle) []vg.Point {
	const tiny = 1e-300 // in place of an extent of 0
	sx := float64(area.Size().X) / max(l.xSpan.max-l.xSpan.min, tiny)
	sy := float64(area.Size().Y) / max(l.ySpan.max-l.ySpan.min, tiny)
	if l.tree {
		sy = min(sy, float64(treeRow))
	} else {
		sx, sy = min(sx, sy), min(sx, sy)
	}
	centre := area.Min.Add(area.Max).Scale(0.5)
	points := make([]vg.Point, len(l.x))
	for i := range points {
		points[i] = centre.Add(vg.Point{
			X: vg.Length((l.x[i] - (l.xSpan.min+l.xSpan.max)/2) * sx),
			Y: vg.Length((l.y[i] - (l.ySpan.min+l.ySpan.max)/2) * sy),
		})
	}
	return points
}

// route returns the corners of the line from a bus to its child.
func (l feederLayout) route(parent, child vg.Point) []vg.Point {
	if l.tree && parent.Y != child.Y {
		return []vg.Point{parent, {X: parent.X, Y: child.Y}, child}
	}
	return []vg.Point{parent, child}
}

// occupancy records what a map already shows, to find room for more.
type occupancy struct {
	within vg.Rectangle
	boxes  []vg.Rectangle // never to be covered
	wires  [][2]vg.Point  // covered only for want of a better place
}

// compass lists the directions in which to look for room, the best first.
var compass = []vg.Point{{Y: 1}, {X: 1}, {X: -1}, {Y: -1}, {X: 1, Y: 1}, {X: -1, Y: 1}, {X: 1, Y: -1}, {X: -1, Y: -1}}

// place reserves a box of the given half width and half height at one of the
// clearances from p, and returns its centre. Without room it returns p.
func (o *occupancy) place(p vg.Point, halfWidth, halfHeight vg.Length, clearances ...vg.Length) (vg.Point, bool) {
	for _, overWires := range []bool{false, true} {
		for _, clearance := range clearances {
			for _, d := range compass {
				centre := p.Add(vg.Point{X: d.X * (clearance + halfWidth), Y: d.Y * (clearance + halfHeight)})
				if spot := around(centre, halfWidth, halfHeight); o.free(spot, overWires) {
					o.boxes = append(o.boxes, spot)
					return centre, true
				}
			}
		}
	}
	return p, false
}

func (o *occupancy) free(r vg.Rectangle, overWires bool) bool {
	inside := r.Min.X >= o.within.Min.X && r.Max.X <= o.within.Max.X && r.Min.Y >= o.within.Min.Y && r.Max.Y <= o.within.Max.Y
	return inside && !slices.ContainsFunc(o.boxes, func(b vg.Rectangle) bool { return overlap(r, b) }) &&
		(overWires || !slices.ContainsFunc(o.wires, func(w [2]vg.Point) bool { return crosses(w[0], w[1], r) }))
}

// crosses reports whether the segment from a to b passes through r.
func crosses(a, b vg.Point, r vg.Rectangle) bool {
	if !overlap(r, box(a.X, a.Y, b.X, b.Y)) {
		return false
	}
	d, half := b.Sub(a), r.Size().Scale(0.5)
	centre := r.Min.Add(half).Sub(a)
	offLine := math.Abs(float64(d.X*centre.Y - d.Y*centre.X))
	return offLine < math.Abs(float64(d.X*half.Y))+math.Abs(float64(d.Y*half.X))
}

func around(p vg.Point, halfWidth, halfHeight vg.Length) vg.Rectangle {
	return box(p.X-halfWidth, p.Y-halfHeight, p.X+halfWidth, p.Y+halfHeight)
}

func distance(a, b vg.Point) vg.Length {
	return vg.Length(math.Hypot(float64(a.X-b.X), float64(a.Y-b.Y)))
}
