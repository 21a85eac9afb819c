package figures_test

import (
	"bytes"
	"fmt"
	"log"
	"math"
	"regexp"

	"cdasweep/figures"
)

func Example() {
	revenue := figures.HeatMap{
		X:      figures.Dimension{Label: "PV (kW)", Values: []float64{60, 120}},
		Y:      figures.Dimension{Label: "Battery (kWh)", Values: []float64{27, 54}},
		Values: [][]float64{{32.2, 62.5}, {35.6, math.NaN()}},
		Label:  "Revenue (£)",
		Best:   []figures.Cell{{Column: 1, Row: 0}},
	}
	var svg bytes.Buffer
	if err := revenue.Render(&svg, "svg", "Example values."); err != nil {
		log.Fatal(err)
	}
	for _, words := range regexp.MustCompile(`>([A-Z].*)</text>`).FindAllStringSubmatch(svg.String(), -1) {
		fmt.Println(words[1])
	}
	// Output:
	// Example values.
	// Best
	// No result
	// PV (kW)
	// Battery (kWh)
	// Revenue (£)
}
