package figures

import (
	"fmt"
	"math"
	"strings"
	"time"

	"cdasweep/internal/random"
)

var (
	nan      = math.NaN()
	longName = strings.Repeat("community_energy_", 12) + "north"
	odd      = []string{`<script>alert("x")</script>`, `$\frac{a}{b}$ & 100% (£€)`, "Ветер Ήλιος 太阳能 🌞", "bell\a\xff\nline", longName}
)

func sample(n int, f func(i float64) float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = f(float64(i))
	}
	return values
}

func count(n int) []float64 { return sample(n, func(i float64) float64 { return i }) }

func noise(n int, name string) []float64 {
	r := random.Seed(1).Named(name).Rand()
	return sample(n, func(float64) float64 { return r.NormFloat64() })
}

func surfaceMap(columns, rows int, scale float64) HeatMap {
	h := HeatMap{
		Title: "Revenue of solar", Label: "Revenue (£)",
		X:    Dimension{Label: "Generator (kW)", Values: sample(columns, func(i float64) float64 { return 60 * (i + 1) })},
		Y:    Dimension{Label: "Battery (kWh)", Values: sample(rows, func(i float64) float64 { return 27 * (i + 1) })},
		Best: []Cell{{columns - 1, rows - 1}},
	}
	for row := range rows {
		h.Values = append(h.Values, sample(columns, func(i float64) float64 {
			return scale * (math.Sqrt((i+1)/float64(columns)) + 0.3*float64(row)/float64(rows) - 0.5)
		}))
	}
	return h
}

func troubledMap(columns, rows int) HeatMap {
	h := surfaceMap(columns, rows, 250000)
	h.Diverging, h.RuledOutLabel, h.Best = true, "Over budget", []Cell{{columns / 2, rows / 2}}
	h.Values[1][2], h.Values[0][0] = nan, math.Inf(1)
	h.Y.Values = sample(rows, func(i float64) float64 { return i * i / 40 })
	for row := range rows {
		for column := columns - 1 - row*columns/rows/2; column < columns; column++ {
			h.RuledOut = append(h.RuledOut, Cell{column, row})
		}
	}
	return h
}

func curves(n int) Chart {
	ch := Chart{Title: "Revenue curves", X: Axis{Label: "Generator (kW)"}, Y: Axis{Label: "Revenue (£)"}, LegendTitle: "Battery (kWh)"}
	for k := range n {
		ch.Series = append(ch.Series, Series{
			Name: fmt.Sprint(27 * (k + 1)), Style: MarkedLine, X: count(10),
			Y: sample(10, func(i float64) float64 { return 40*math.Sqrt(i) + 9*float64(k) }),
		})
	}
	return ch
}

func timeChart(hours int) Chart {
	wave := sample(hours, func(h float64) float64 { return 100 + 80*math.Sin(h/3.82) + 30*math.Cos(h/1400) })
	return Chart{
		Title: "Offered and sold", X: Axis{Start: time.Date(2013, 1, 1, 0, 0, 0, 0, time.UTC)}, Y: Axis{Label: "Energy (kWh)"},
		Series: []Series{
			{Name: "Offered", Style: Area, X: count(hours + 1), Y: wave, Colour: Grey},
			{Name: "Sold", Style: Steps, X: count(hours + 1), Y: sample(hours, func(h float64) float64 { return wave[int(h)] / 2 })},
		},
	}
}

// gallery holds every kind of figure, in ordinary and in awkward shapes.
func gallery() map[string]Figure {
	const many = 100_000
	ordered := curves(5)
	ordered.Ordered, ordered.Marks = true, []Mark{{X: 9, Y: 156, Label: "Best: £156", Best: true}, {X: 4, Y: 80, Label: "Flattens"}}
	y := []float64{1, 3, nan, 4, nan, 5, 7, 6}
	interval := func(by float64) []float64 { return sample(len(y), func(i float64) float64 { return y[int(i)] + by }) }
	oddSeries := make([]Series, len(odd))
	for i, name := range odd {
		oddSeries[i] = Series{Name: name, X: count(5), Y: noise(5, name), Style: Points}
	}
	sobol := []BarSeries{
		{Name: "First order", Values: []float64{0.31, 0.44, -0.02, nan, 0.1}, Low: []float64{0.25, 0.4, -0.06}, High: []float64{0.36, 0.5, 0.03}},
		{Name: "Total", Values: []float64{0.56, 0.44, 0.24, 0.1, 0.2}},
	}
	months := strings.Fields("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec")
	return map[string]Figure{
		"map":          surfaceMap(10, 5, 200),
		"map-1x1":      surfaceMap(1, 1, 0.003),
		"map-troubled": troubledMap(8, 6),
		"map-30x20":    troubledMap(30, 20),
		"map-100x100":  troubledMap(100, 100),
		"map-names":    HeatMap{Title: longName, Label: longName, X: Dimension{Label: longName, Names: append(odd, odd...)}, Y: Dimension{Label: odd[2], Names: odd}, Values: [][]float64{noise(10, "a"), noise(3, "b")}},
		"map-empty":    HeatMap{Best: []Cell{{3, 3}}},
		"chart":        ordered,
		"chart-crowd":  curves(80),
		"chart-gaps": Chart{
			X: Axis{Label: "Pass", Integer: true}, Y: Axis{Label: "Losses (kWh)", Zero: true},
			Series: []Series{{Name: "Mean", X: count(8), Y: y, Low: interval(-0.5), High: interval(1)}, {Name: "Low", X: count(8), Y: interval(-1), Dash: Dashed}},
			Rules:  []Rule{{Name: "Limit", Value: 9}, {Name: "Budget", Value: 4.5, Vertical: true}},
		},
		"chart-log": Chart{X: Axis{Label: "Consumers", Log: true}, Y: Axis{Label: "Time (s)", Log: true},
			Series: []Series{{Style: MarkedLine, X: []float64{0, 10, 100, 1e3, 1e5}, Y: []float64{1, 2e-5, 3e-4, 2e-3, 0.3}}}},
		"chart-constant": Chart{Series: []Series{{X: []float64{5}, Y: []float64{182.16}}}},
		"chart-narrow":   Chart{Series: []Series{{X: []float64{1e-9, 5e-9}, Y: []float64{1e12, 1.00001e12}}}},
		"chart-empty":    Chart{Title: "Nothing", X: Axis{Label: "x", Log: true}, Series: []Series{{Name: "None"}}},
		"chart-names":    Chart{Title: strings.Join(odd, " "), X: Axis{Categories: odd}, Y: Axis{Label: longName}, Series: oddSeries},
		"chart-long":     Chart{Series: []Series{{X: count(many), Y: noise(many, "y")}}},
		"chart-cloud":    Chart{Series: []Series{{Style: Points, X: noise(many, "x"), Y: noise(many, "y")}}, Marks: []Mark{{Label: "Best", Best: true}}},
		"chart-shaded":   Chart{ShadeLabel: "Cost (£)", Series: []Series{{Style: Points, X: noise(many, "x"), Y: noise(many, "y"), Shade: noise(many, "x")}}},
		"chart-dots":     Chart{ShadeLabel: "Cost (£)", Series: []Series{{Style: Points, X: noise(150, "x"), Y: noise(150, "y"), Shade: noise(150, "x")}}},
		"bars":           Bars{Title: "Monthly", Label: "Revenue (£)", Categories: months, Series: []BarSeries{{Name: "CDA", Values: noise(12, "a")}, {Name: "FiT", Values: noise(12, "b")}}},
		"bars-sideways":  Bars{Title: "Sobol indices", Label: "Share of variance", Categories: odd, Series: sobol, Horizontal: true},
		"bars-empty":     Bars{},
		"tornado": Tornado{Title: "Net present value", Label: "NPV (£)", Base: 12000, LowName: "20% lower", HighName: "20% higher",
			Swings: []Swing{{"Upkeep", 13000, 11000}, {"Capital per kW", 30000, -6000}, {"Life", 9000, 11000}, {longName, nan, 15000}}},
		"tornado-empty":  Tornado{Base: nan},
		"panels-beside":  Panels{Columns: 2, Figures: []Figure{surfaceMap(10, 5, 200), &ordered}},
		"panels-stacked": Panels{Title: "Periods", Figures: []Figure{timeChart(24), timeChart(72), timeChart(24 * 30), timeChart(8760)}},
		"panels-empty":   Panels{},
	}
}
