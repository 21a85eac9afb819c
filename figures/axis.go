package figures

import (
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// Axis describes one axis of a [Chart]. With only a label it is linear, and
// spans the data. At most one of Log, Categories and Start may be set.
type Axis struct {
	Label   string // with the unit, as in "Energy (kWh)"
	Zero    bool   // a linear axis reaches zero even if the data does not
	Integer bool   // a linear axis has ticks at whole numbers only
	Log     bool   // values that are not positive are holes

	// Include lists values that the axis reaches beside the data, which lets
	// several charts share a scale.
	Include []float64
	// Categories names the values 0, 1, 2, ...
	Categories []string
	// Start makes values hours since this time. Ticks show dates and clock
	// times in its zone.
	Start time.Time
}

// coordinate returns where v lies on the axis, in the units of its ruler.
func (a Axis) coordinate(v float64) float64 {
	if a.Log {
		return math.Log10(v)
	}
	return v
}

// ruler is an axis fitted to its data and its length on the page.
type ruler struct {
	span
	label   string
	ticks   []plot.Tick
	grid    bool // lines run across the plot from the labelled ticks
	upright bool // the ticks' labels are turned to read upwards
}

// room is the place on the page where an axis is to run.
type room struct {
	length   vg.Length
	vertical bool
}

// holds reports whether evenly spaced ticks leave their labels clear of each other.
func (r room) holds(ticks []plot.Tick) bool {
	each := max(widestTick(ticks)+14, 34)
	if r.vertical {
		each = 19
	}
	return len(ticks) <= 2 || vg.Length(len(ticks))*each <= r.length && len(ticks) <= 10
}

// fit returns the ruler for data given as coordinates.
func (a Axis) fit(data span, r room) ruler {
	for _, v := range a.Include {
		data.add(a.coordinate(v))
	}
	var fitted ruler
	switch {
	case len(a.Categories) > 0:
		fitted = categoryRuler(a.Categories, r)
	case !data.known:
		fitted = ruler{span: span{0, 1, true}}
	case a.Log:
		fitted = logRuler(data, r)
	case !a.Start.IsZero() && data.magnitude() < time.Duration(math.MaxInt64).Hours():
		fitted = timeRuler(a.Start, data, r)
	default:
		fitted = a.linearRuler(data, r)
	}
	fitted.label = a.Label
	return fitted
}

func (a Axis) linearRuler(data span, r room) ruler {
	if a.Zero {
		data.add(0)
	}
	view := data
	if data.flat() {
		reach := data.magnitude() / 10
		if reach < negligible || a.Integer {
			reach = max(reach, 1)
		}
		view.add(data.min-reach, data.max+reach)
	} else {
		pad := (data.max - data.min) / 25
		view.add(data.min-pad, data.max+pad)
	}
	if a.Zero && data.min == 0 {
		view.min = 0
	}
	step := roundStep((view.max - view.min) / 10)
	if a.Integer {
		step = max(step, 1)
	}
	ticks := ticksEvery(step, view)
	for !r.holds(ticks) {
		step = roundStep(1.5 * step)
		fewer := ticksEvery(step, view)
		if len(fewer) < 2 {
			break
		}
		ticks = fewer
	}
	return ruler{span: view, ticks: ticks, grid: true}
}

// logRuler labels powers of ten, and 2 and 5 times them where there is room.
func logRuler(data span, r room) ruler {
	pad := max((data.max-data.min)/25, (0.8-(data.max-data.min))/2)
	view := span{data.min - pad, data.max + pad, true}
	multiples := func(every int, of ...float64) (ticks []plot.Tick) {
		for power := int(math.Floor(view.min)); float64(power) <= view.max; power++ {
			for _, m := range of {
				if at := float64(power) + math.Log10(m); power%every == 0 && at >= view.min && at <= view.max {
					ticks = append(ticks, plot.Tick{Value: at, Label: formatNumber(m*math.Pow10(power), -power)})
				}
			}
		}
		return ticks
	}
	ticks := multiples(1, 1, 2, 5)
	if view.max-view.min > 2 {
		ticks = multiples(1, 1)
	}
	for every := 2; !r.holds(ticks); every++ {
		ticks = multiples(every, 1)
	}
	if view.max-view.min < 10 {
		for _, minor := range multiples(1, 1, 2, 3, 4, 5, 6, 7, 8, 9) {
			ticks = append(ticks, plot.Tick{Value: minor.Value})
		}
	}
	return ruler{span: view, ticks: ticks, grid: true}
}

// timeRuler puts ticks at the finest round times that have room.
func timeRuler(start time.Time, data span, r room) ruler {
	if data.flat() {
		data.add(data.min-1, data.max+1)
	}
	steps := []struct {
		hours  float64 // roughly
		layout string
		on     func(time.Time) bool
	}{
		{1, "15:04", func(time.Time) bool { return true }},
		{3, "15:04", func(t time.Time) bool { return t.Hour()%3 == 0 }},
		{6, "15:04", func(t time.Time) bool { return t.Hour()%6 == 0 }},
		{12, "15:04", func(t time.Time) bool { return t.Hour()%12 == 0 }},
		{24, "2 Jan", startsDay},
		{72, "2 Jan", func(t time.Time) bool { return startsDay(t) && t.Day()%3 == 1 && t.Day() < 31 }},
		{168, "2 Jan", func(t time.Time) bool { return startsDay(t) && t.Weekday() == time.Monday }},
		{360, "2 Jan", func(t time.Time) bool { return startsDay(t) && (t.Day() == 1 || t.Day() == 15) }},
		{730, "Jan", startsMonths(1)},
		{1460, "Jan", startsMonths(2)},
		{2190, "Jan", startsMonths(3)},
		{4380, "Jan", startsMonths(6)},
		{8760, "2006", startsMonths(12)},
	}
	var ticks []plot.Tick
	for _, step := range steps {
		if (data.max-data.min)/step.hours > 30 {
			continue
		}
		ticks = nil
		for h := math.Ceil(data.min); h <= data.max; h++ {
			if t := start.Add(time.Duration(h) * time.Hour); step.on(t) {
				ticks = append(ticks, plot.Tick{Value: h, Label: timeLabel(t, step.layout)})
			}
		}
		if r.holds(ticks) {
			break
		}
	}
	return ruler{span: data, ticks: ticks, grid: true}
}

func startsDay(t time.Time) bool { return t.Day() != t.Add(-time.Hour).Day() }

func startsMonths(n int) func(time.Time) bool {
	return func(t time.Time) bool { return startsDay(t) && t.Day() == 1 && int(t.Month()-1)%n == 0 }
}

// timeLabel names the day at midnight and the year in January.
func timeLabel(t time.Time, layout string) string {
	switch {
	case layout == "15:04" && startsDay(t):
		layout = "2 Jan"
	case layout == "Jan" && t.Month() == time.January:
		layout = "Jan 2006"
	}
	return t.Format(layout)
}

// slots returns the span that gives each of n things a slot one unit wide.
func slots(n int) span { return span{-0.5, float64(n) - 0.5, true} }

// categoryRuler gives each name a slot. Names that are cramped are turned
// upright and, if there is still no room for all, every few are shown.
func categoryRuler(names []string, r room) ruler {
	const longest vg.Length = 130
	style := lettering(tickSize, ink)
	slot := r.length / vg.Length(len(names))
	cramped := func(name string) bool {
		return !slices.Equal(strings.Fields(wrap(style, name, slot-4, 3)), strings.Fields(clean(name)))
	}
	fitted := ruler{span: slots(len(names)), upright: !r.vertical && slot < 60 && slices.ContainsFunc(names, cramped)}
	width, lines := longest, min(max(int(slot/(lineHeight*tickSize)), 1), 2)
	if fitted.upright {
		width /= 2
	} else if !r.vertical {
		width, lines = slot-4, 3
	}
	for i := 0; i < len(names); i += stride(lineHeight*tickSize, slot) {
		fitted.ticks = append(fitted.ticks, plot.Tick{Value: float64(i), Label: wrap(style, names[i], width, lines)})
	}
	return fitted
}

// valueRuler gives each value a slot, and labels as many as have room.
func valueRuler(values []float64, r room) ruler {
	slot := r.length / vg.Length(len(values))
	every := stride(lineHeight*tickSize, slot)
	for {
		var shown []float64
		for i := 0; i < len(values); i += every {
			shown = append(shown, values[i])
		}
		fitted := ruler{span: slots(len(values))}
		for i, label := range formatValues(shown) {
			fitted.ticks = append(fitted.ticks, plot.Tick{Value: float64(i * every), Label: label})
		}
		needed := stride(widestTick(fitted.ticks)+4, slot)
		if r.vertical || needed <= every {
			return fitted
		}
		every = needed
	}
}

// stride returns how many slots apart labels of a size must stand.
func stride(size, slot vg.Length) int {
	if size <= slot || slot <= 0 {
		return 1
	}
	return int(roundStep(float64((size + 3) / slot)))
}
