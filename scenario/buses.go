package scenario

import (
	"maps"
	"slices"
	"strings"

	"cdasweep/internal/inputs"
	"cdasweep/internal/suggest"
)

// unknownBus tells whether the feeder lacks the named bus, and hints at a mend.
// A feeder with a loop or an island still names its buses, so that fault need
// not hide this one. Nothing is unknown to a feeder that cannot be read.
func (r *resolver) unknownBus(name string) (hint string, unknown bool) {
	if r.network != nil {
		if _, ok := r.network.feeder.Index(name); ok {
			return "", false
		}
		return suggest.Hint(name, r.network.feeder.Buses()), true
	}
	if r.writtenBuses == nil {
		r.writtenBuses = r.readBusNames()
	}
	if len(r.writtenBuses) == 0 || r.writtenBuses[strings.ToLower(name)] != "" {
		return "", false
	}
	return suggest.Hint(name, slices.Sorted(maps.Values(r.writtenBuses))), true
}

// readBusNames returns the buses in the feeder's file, by their names in lower case.
func (r *resolver) readBusNames() map[string]string {
	names, file := map[string]string{}, r.spec.Feeder.File
	if file.File == "" {
		return names
	}
	if source, err := inputs.Read(r.data, request("feeder", file), r.readFeeder); err == nil {
		for _, line := range source.Network.Lines {
			names[strings.ToLower(line.From)], names[strings.ToLower(line.To)] = line.From, line.To
		}
	}
	return names
}
