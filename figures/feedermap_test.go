package figures

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"gonum.org/v1/plot/vg"

	"cdasweep/internal/random"
)

// randomFeeder hangs each bus from one of the few before it.
func randomFeeder(seed, buses int) []Bus {
	r := random.Seed(seed).Rand()
	made := []Bus{{Name: "b0"}}
	for i := 1; i < buses; i++ {
		made = append(made, Bus{Name: fmt.Sprint("b", i), Parent: max(0, i-1-r.IntN(5)), Consumers: r.IntN(4)})
	}
	return made
}

func TestTidyTreeHasNoLineThroughAnotherBus(t *testing.T) {
	for seed := range 100 {
		buses := randomFeeder(seed, 2+seed)
		l := layOut(buses)
		point := func(i int) vg.Point { return vg.Point{X: vg.Length(l.x[i]), Y: vg.Length(l.y[i])} }
		for i := 1; i < len(buses); i++ {
			route := l.route(point(buses[i].Parent), point(i))
			for other := range buses {
				// A lateral's first bus also owns the corner to its left.
				room := around(point(other), 0.1, 0.1)
				if other > 0 && buses[other].Parent != buses[i].Parent && buses[other].Parent != i {
					room.Min.X -= 0.5
				}
				for k := 1; k < len(route); k++ {
					if other != i && other != buses[i].Parent && crosses(route[k-1], route[k], room) {
						t.Fatalf("seed %d: the line to bus %d runs through bus %d", seed, i, other)
					}
				}
			}
		}
	}
}

func TestPlacedBoxesNeverOverlap(t *testing.T) {
	taken := occupancy{within: box(0, 0, 100, 100), wires: [][2]vg.Point{{{X: 50, Y: 0}, {X: 50, Y: 100}}}}
	for range 30 {
		taken.place(vg.Point{X: 50, Y: 50}, 8, 3, 2, 12)
	}
	if n := len(taken.boxes); n < 8 || n == 30 {
		t.Errorf("placed %d of 30 boxes, want at least 8 and some refused", n)
	}
	if first := taken.boxes[0]; first.Min.X < 50 && first.Max.X > 50 {
		t.Errorf("the first box %v covers the wire", first)
	}
	for i, a := range taken.boxes {
		if slices.ContainsFunc(taken.boxes[:i], func(b vg.Rectangle) bool { return overlap(a, b) }) {
			t.Errorf("box %d overlaps an earlier one", i)
		}
	}
}

func TestFeederMapNamesItsBuses(t *testing.T) {
	inLine := randomFeeder(1, 4)
	for i := range inLine {
		inLine[i].Located, inLine[i].Y = i != 2, float64(i)
	}
	pins := []Pin{{Bus: 1, Name: "start", Hollow: true}, {Bus: 1, Name: "best"}, {Bus: 5000}}
	tests := map[string]struct {
		m     FeederMap
		named int // the first so many buses
	}{
		"empty":    {FeederMap{}, 0},
		"one bus":  {FeederMap{Buses: randomFeeder(1, 1)}, 1},
		"tree":     {FeederMap{Buses: randomFeeder(1, 37), Pins: pins}, 37},
		"coloured": {FeederMap{Buses: randomFeeder(2, 37), Values: append(count(30), nan), RuledOut: []int{30, 99}}, 37},
		"vertical": {FeederMap{Buses: inLine}, 4},
		"large":    {FeederMap{Buses: randomFeeder(3, 900), Pins: pins}, 2},
	}
	for name, test := range tests {
		svg := rendered(t, test.m, "svg")
		if bytes.Contains(svg, []byte("NaN")) {
			t.Errorf("%s: the SVG holds NaN", name)
		}
		shown := svgText(t, svg)
		for _, b := range test.m.Buses[:test.named] {
			if !slices.Contains(shown, b.Name) {
				t.Errorf("%s: bus %s is not named", name, b.Name)
			}
		}
	}
}
