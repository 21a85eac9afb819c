package scenario

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"cdasweep/internal/config"
	"cdasweep/internal/digest"
	"cdasweep/internal/inputs"
	"cdasweep/internal/random"
	"cdasweep/model/feeder"
	"cdasweep/scenario/internal/dataset"
	"cdasweep/scenario/internal/opendss"
)

// network is a checked feeder and the buses that drawn consumers may stand at.
type network struct {
	id        digest.Sum
	feeder    *feeder.Feeder
	sourcePU  float64
	loadBuses []int
	info      dataset.Info
}

// feederFile is a feeder as read, before it is checked.
type feederFile struct {
	Network  feeder.Network
	SourcePU float64 // 0 where the file does not say
	Rows     []int   // the file's line for each of Network.Lines, where known
	Info     dataset.Info
}

func (n *network) drawBus(seed random.Seed) int {
	return n.loadBuses[int(seed.Uniform()*float64(len(n.loadBuses)))]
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
	return &network{id: id, feeder: checked, sourcePU: cmp.Or(source.SourcePU, 1), loadBuses: loadBuses(checked), info: info}
}

// loadBuses lists the buses with a load or, if none is known, all but the root.
func loadBuses(f *feeder.Feeder) []int {
	var buses []int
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

func (r *resolver) readFeeder() (*feederFile, error) {
	file := r.spec.Feeder.File
	if !strings.EqualFold(filepath.Ext(file.File), ".dss") {
		lines, err := r.reader.Lines(r.ctx, file)
		if err != nil {
			return nil, err
		}
		return &feederFile{Network: feeder.Network{Lines: lines.Lines}, Rows: lines.Rows, Info: lines.Info}, nil
	}
	dss, err := opendss.Read(file.File)
	if err != nil {
		return nil, err
	}
	info := facts(append([]string{"OpenDSS model"}, dss.Notes...)...)
	info.Files = dss.Files
	return &feederFile{Network: dss.Network, SourcePU: dss.SourcePU, Info: info}, nil
}
