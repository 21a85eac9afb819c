package scenario

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"cdasweep/internal/config"
	"cdasweep/internal/digest"
	"cdasweep/internal/inputs"
	"cdasweep/internal/random"
	"cdasweep/model/feeder"
	"cdasweep/model/feeder/circuit"
	"cdasweep/scenario/internal/dataset"
)

// network is a checked feeder and the buses that drawn consumers may stand at.
type network struct {
	id         digest.Sum
	feeder     *feeder.Feeder
	circuit    *circuit.Circuit // nil if the feeder is known only as a single line
	generation []feeder.Load
	sourcePU   float64
	loadBuses  []int
	info       dataset.Info
}

// drawBus picks a load bus. Unless phase is 0, it is one that has the phase, if any does.
func (n *network) drawBus(seed random.Seed, phase int) int {
	buses := n.loadBuses
	if phase > 0 && n.circuit != nil {
		if fit := slices.DeleteFunc(slices.Clone(buses), func(bus int) bool { return !slices.Contains(n.phases(bus), phase) }); len(fit) > 0 {
			buses = fit
		}
	}
	return buses[int(seed.Uniform()*float64(len(buses)))]
}

// phases returns those of a bus of the circuit.
func (n *network) phases(bus int) []int {
	at, _ := n.circuit.Bus(n.feeder.Buses()[bus])
	return n.circuit.Phases(at)
}

// Feeder returns the scenario's feeder without reading its other data.
func (s *Scenario) Feeder(ctx context.Context) (*feeder.Feeder, error) {
	s.data.Lock()
	defer s.data.Unlock()
	r := s.resolver(ctx, 0)
	if n := r.resolveFeeder(); n != nil {
		return n.feeder, nil
	}
	return nil, r.problems
}

// ProviderBuses returns the number of each provider's bus, in the order of the
// spec's providers, without reading any data but the feeder.
func (s *Scenario) ProviderBuses(ctx context.Context) ([]int, error) {
	s.data.Lock()
	defer s.data.Unlock()
	r := s.resolver(ctx, 0)
	r.network = r.resolveFeeder()
	var buses []int
	for j := range s.spec.Providers {
		buses = append(buses, r.providerBus(&s.spec.Providers[j]))
	}
	return buses, r.problems.Err()
}

func (r *resolver) resolveFeeder() *network {
	f := &r.spec.Feeder
	if !r.sound("feeder.name") || !r.sound("feeder.file") || !r.sound("feeder.root") {
		return nil
	}
	id := request("network", f.File, f.Name, f.Root, request("feeder.coordinates", f.Coordinates))
	n := inputs.Derive(r.data, id, func() (*network, int) {
		n := r.buildNetwork(id)
		if n == nil {
			return nil, 0
		}
		if n.circuit != nil {
			return n, 2048 * len(n.circuit.Nodes)
		}
		return n, 256 * len(n.feeder.Buses())
	})
	if n != nil {
		r.note("feeder", false, n.info)
	}
	return n
}

func (r *resolver) buildNetwork(id digest.Sum) *network {
	f := &r.spec.Feeder
	builtin, _ := feeder.Builtin(f.Name)
	source := &feederFile{Network: builtin, Info: facts("built in: " + f.Name)}
	if f.File.File != "" {
		if source = readFiles(r, "feeder", request("feeder", f.File), r.readFeeder); source == nil {
			return nil
		}
	}
	description, info := source.Network, source.Info
	if f.Root != "" {
		description.Root = f.Root
	}
	if f.Coordinates.File != "" {
		const key = "feeder.coordinates"
		read := readFiles(r, key, request(key, f.Coordinates), func() (*dataset.Positions, error) {
			return r.reader.Positions(r.ctx, f.Coordinates)
		})
		if read == nil {
			return nil
		}
		description.Positions, info.Files = read.Positions, slices.Concat(info.Files, read.Info.Files)
	}
	checked, err := feeder.New(description)
	if err != nil {
		r.reportTree(source, err)
		return nil
	}
	if located, buses := len(checked.Network().Positions), len(checked.Buses()); f.Coordinates.File != "" && located < buses {
		info.Warnings = append(slices.Clip(info.Warnings),
			fmt.Sprintf("feeder.coordinates places %d of the feeder's %d buses: check the names in %s", located, buses, f.Coordinates.File))
	}
	info.Facts = append(slices.Clip(info.Facts), fmt.Sprintf("%d buses fed from %s", len(checked.Buses()), checked.Buses()[0]))
	n := &network{id: id, feeder: checked, generation: source.Generation, sourcePU: cmp.Or(source.SourcePU, 1), loadBuses: loadBuses(checked, source.LoadBuses), info: info}
	if source.Circuit != nil {
		if n.circuit, err = circuit.New(source.Circuit); err != nil {
			r.reportTree(source, err)
			return nil
		}
	}
	return n
}

// loadBuses lists the buses with a load, in the file's order if it has one, or else all but the root.
func loadBuses(f *feeder.Feeder, ordered []string) []int {
	var buses []int
	for _, name := range ordered {
		bus, _ := f.Index(name)
		buses = append(buses, bus)
	}
	if buses != nil {
		return buses
	}
	for _, load := range f.Network().Loads {
		bus, _ := f.Index(load.Bus)
		buses = append(buses, bus)
	}
	if buses != nil {
		return buses
	}
	for bus := range f.Lines() {
		buses = append(buses, bus+1)
	}
	return buses
}

// reportTree places each of the feeder's faults at its line where it has one.
func (r *resolver) reportTree(source *feederFile, err error) {
	faults := []error{err}
	var joined interface{ Unwrap() []error }
	if errors.As(err, &joined) {
		faults = joined.Unwrap()
	}
	for _, fault := range faults {
		at := config.Origin{File: r.spec.Feeder.File.File}
		var line *feeder.LineError
		if errors.As(fault, &line) && line.Index < len(source.Rows) {
			at.Line = source.Rows[line.Index]
		}
		r.problems.AddAt(at, "feeder", fault)
	}
}
