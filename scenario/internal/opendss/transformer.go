package opendss

import (
	"math"
	"math/bits"
	"strings"
)

const maxWindings = 8

var transformerProperties = strings.Fields(`phases windings wdg bus conn kv kva tap %r rneut xneut buses conns kvs kvas taps
	xhl xht xlt xscarray %loadloss %rs xfmrcode x12 x13 xhx enabled like`)

type winding struct {
	end      terminal
	delta    bool
	kv, kva  float64
	percentR float64
	percentX float64 // between this winding and the first
}

type transformer struct {
	phases, count int
	active        int // the winding that bus, kv and so on refer to
	windings      [maxWindings]winding
}

func newTransformer() *transformer {
	t := &transformer{phases: 3, count: 2}
	for i := range t.windings {
		t.windings[i] = winding{kv: 12.47, kva: 1000, percentR: 0.2, percentX: 35}
	}
	t.windings[1].percentX = 7
	return t
}

func (t transformer) clone() device { return &t }

// copyRatings makes t like other in all but its buses.
func (t *transformer) copyRatings(other *transformer) {
	own := t.windings
	*t = *other
	t.active = 0
	for i := range own {
		t.windings[i].end = own[i].end
	}
}

// eachWinding maps the properties that take an array to those of one winding.
var eachWinding = map[string]string{"buses": "bus", "conns": "conn", "kvs": "kv", "kvas": "kva", "%rs": "%r"}

func (t *transformer) set(c *circuit, property, value string) (err error) {
	if single, ok := eachWinding[property]; ok {
		values := items(value)
		for i, v := range values[:min(len(values), maxWindings)] {
			if err := t.windings[i].set(single, v); err != nil {
				return err
			}
		}
		return nil
	}
	switch property {
	case "phases":
		t.phases, err = whole(value, 1, maxConductors)
	case "windings":
		t.count, err = whole(value, 2, maxWindings)
	case "wdg":
		t.active, err = whole(value, 1, t.count)
		t.active--
	case "xhl", "x12", "xhx":
		t.windings[1].percentX, err = number(value)
	case "xht", "x13":
		t.windings[2].percentX, err = number(value)
	case "%loadloss":
		var loss float64
		loss, err = nonNegative(value)
		t.windings[0].percentR, t.windings[1].percentR = loss/2, loss/2
	case "xfmrcode":
		e, err := c.find("xfmrcode", value, true)
		if err != nil {
			return err
		}
		t.copyRatings(e.device.(*transformer))
	default:
		return t.windings[t.active].set(property, value)
	}
	return err
}

func (w *winding) set(property, value string) (err error) {
	switch property {
	case "bus":
		w.end = parseTerminal(value)
	case "conn":
		w.delta = startsWith(value, "d") || strings.EqualFold(value, "ll")
	case "kv":
		w.kv, err = positive(value)
	case "kva":
		w.kva, err = positive(value)
	case "%r":
		w.percentR, err = nonNegative(value)
	}
	return err
}

// lineKV returns the line-to-line voltage of the system that winding i is made
// for. A single-phase winding is rated at the voltage across it.
func (t *transformer) lineKV(i int) float64 {
	w := t.windings[i]
	betweenPhases := bits.OnesCount64(w.end.nodes&firstNodes(3)) > 1 || w.delta && w.end.nodes == 0
	if t.phases > 1 || betweenPhases {
		return w.kv
	}
	return w.kv * math.Sqrt(3)
}

// ohms returns the impedance between the first winding and winding i, seen from the first.
func (t *transformer) ohms(i int) complex128 {
	kv, first, other := t.lineKV(0), t.windings[0], t.windings[i]
	perPercent := 10 * kv * kv / first.kva
	return complex((first.percentR+other.percentR)*perPercent, other.percentX*perPercent)
}
