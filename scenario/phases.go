package scenario

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"cdasweep/internal/random"
	"cdasweep/model"
	"cdasweep/model/feeder/circuit"
)

func (n *network) drawPhase(seed random.Seed, bus int) int {
	phases := n.phases(bus)
	if phases == nil {
		return 0
	}
	return phases[int(seed.Uniform()*float64(len(phases)))]
}

func (n *network) hasPhases(bus int, wanted ...int) bool {
	have := n.phases(bus)
	return !slices.ContainsFunc(wanted, func(phase int) bool { return !slices.Contains(have, phase) })
}

func (n *network) describePhases(bus int) string {
	var numbers []string
	for _, phase := range n.phases(bus) {
		numbers = append(numbers, strconv.Itoa(phase))
	}
	return fmt.Sprintf("bus %s, which has only phase %s", n.feeder.Buses()[bus], strings.Join(numbers, " and "))
}

func describeCircuit(c *circuit.Circuit) string {
	return fmt.Sprintf("solved phase by phase: %d nodes, with %d controls of regulators and %d of capacitors acting", len(c.Gauges()), len(c.Regulators), len(c.Switchers))
}

// resolvePhases puts the consumers and providers on the phases of the circuit.
func (r *resolver) resolvePhases(flow *model.PowerFlow) {
	n := r.network
	if com := r.in.community; com != nil {
		flow.ConsumerPhases = com.phases
		for i, phase := range com.phases {
			if phase > 0 && !n.hasPhases(com.buses[i], phase) {
				r.errorf("consumers.file", "consumer %q is on phase %d of %s: correct its phase or its bus", com.ids[i], phase, n.describePhases(com.buses[i]))
			}
		}
	}
	for j, p := range r.spec.Providers {
		flow.ProviderPhases = append(flow.ProviderPhases, p.Phases)
		if _, unknown := r.unknownBus(p.Bus); (p.Bus == "" || !unknown) && !n.hasPhases(r.in.sellers[j].Bus, p.Phases...) {
			r.errorf(p.Key("phases"), "the provider stands at %s: change its phases or its bus", n.describePhases(r.in.sellers[j].Bus))
		}
	}
	isBase := func(b circuit.Bus) bool { return math.Abs(b.BaseKV/r.spec.Feeder.NominalKV-1) < 1e-3 }
	if kv := r.spec.Feeder.NominalKV; kv > 0 && !slices.ContainsFunc(n.circuit.Buses, isBase) {
		r.warnf("feeder.nominal_kv = %g is not used, and is none of the model's own voltages: remove it", kv)
	}
}

// Connectable tells for each bus of the feeder whether it has the phases that
// the named provider asks for. It reads no data but the feeder.
func (s *Scenario) Connectable(ctx context.Context, provider string) ([]bool, error) {
	s.data.Lock()
	defer s.data.Unlock()
	r := s.resolver(ctx, 0)
	if r.network = r.resolveFeeder(); r.network == nil {
		return nil, r.problems
	}
	fits := slices.Repeat([]bool{true}, len(r.network.feeder.Buses()))
	if p := s.spec.Providers.Find(provider); p != nil && r.threePhase() {
		for bus := range fits {
			fits[bus] = r.network.hasPhases(bus, p.Phases...)
		}
	}
	return fits, nil
}
