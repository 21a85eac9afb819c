package feeder_test

import (
	"fmt"
	"log"
	"slices"

	"cdasweep/model/feeder"
)

func Example() {
	network, _ := feeder.Builtin("ieee33")
	f, err := feeder.New(network)
	if err != nil {
		log.Fatal(err)
	}
	kw, kvar := make([]float64, len(f.Buses())), make([]float64, len(f.Buses()))
	for _, load := range network.Loads {
		bus, _ := f.Index(load.Bus)
		kw[bus], kvar[bus] = load.KW, load.KVAr
	}

	var flow feeder.Flow
	f.PowerFlow(&flow, network.NominalKV, 1, kw, kvar)
	lowest := slices.Index(flow.VoltagePU, slices.Min(flow.VoltagePU))
	fmt.Printf("%.3f kW lost; %.5f pu at bus %s, %.2f ohm from the source\n",
		flow.LossesKW, flow.VoltagePU[lowest], f.Buses()[lowest], f.Resistances(0, nil)[lowest])
	// Output: 202.677 kW lost; 0.91309 pu at bus 18, 11.06 ohm from the source
}
