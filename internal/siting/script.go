package siting

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"cdasweep/model"
	"cdasweep/sweep"
)

// Plant is a provider at a bus, as a planner's own tool should see it.
type Plant struct {
	Name           string
	Bus            int
	Phases         []int   // nil for all those of the bus
	FeedKW, DrawKW float64 // the most in any hour
}

// Script writes plants as OpenDSS commands, at unity power factor and constant
// power as they were simulated. It is empty for a day without a power flow.
func Script(d *model.Day, heading string, plants []Plant) []sweep.File {
	if d.PowerFlow == nil || len(plants) == 0 {
		return nil
	}
	var text strings.Builder
	for _, line := range strings.FieldsFunc(heading, unicode.IsControl) {
		fmt.Fprintf(&text, "! %s\n", line)
	}
	text.WriteString("! Redirect to this file after the feeder's own, then Solve.\n")
	for _, p := range plants {
		ports := portsOf(d, p)
		for _, port := range ports {
			write := func(class string, kw float64, off bool) {
				fmt.Fprintf(&text, "New %s.%s%s %s kW=%.6g pf=1 model=1 vminpu=0.5 vmaxpu=1.5", class, safeName(p.Name), port.suffix, port.properties, kw/float64(len(ports)))
				if off {
					text.WriteString(" enabled=no")
				}
				text.WriteString("\n")
			}
			write("Generator", p.FeedKW, false)
			if p.DrawKW > 0 { // it never feeds in and draws at its peaks together
				write("Load", p.DrawKW, true)
			}
		}
	}
	return []sweep.File{{Name: "plants.dss", Text: text.String()}}
}

// port is one element's share of a plant.
type port struct{ suffix, properties string }

func portsOf(d *model.Day, p Plant) []port {
	name, c := d.Feeder.Buses()[p.Bus], d.PowerFlow.Circuit
	if c == nil {
		return []port{{"", fmt.Sprintf("bus1=%s phases=3 kV=%.6g", safeName(name), d.PowerFlow.NominalKV)}}
	}
	bus, _ := c.Bus(name)
	phases, all, kv := p.Phases, c.Phases(bus), c.Buses[bus].BaseKV
	if phases == nil {
		phases = all
	}
	var ports []port
	for _, phase := range phases {
		back, across := c.Return(bus, phase), kv/math.Sqrt(3)
		if slices.Contains(all, back) {
			across = kv
		}
		ports = append(ports, port{fmt.Sprintf("_%d", phase), fmt.Sprintf("bus1=%s phases=1 kV=%.6g", quoted(fmt.Sprintf("%s.%d.%d", name, phase, back)), across)})
	}
	switch {
	case slices.Equal(phases, []int{1, 2, 3}) && c.Return(bus, 1) == 0:
		return []port{{"", fmt.Sprintf("bus1=%s phases=3 kV=%.6g", quoted(name), kv)}}
	case len(ports) == 1:
		ports[0].suffix = ""
	}
	return ports
}

// safeName keeps a user's text from being read as anything but a name.
func safeName(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '-' {
			return r
		}
		return '_'
	}, name)
}

// quoted protects a bus of an OpenDSS model whose name was written in quotes.
func quoted(name string) string {
	switch {
	case strings.Contains(name, `"`):
		return "{" + name + "}"
	case strings.ContainsAny(name, " \t,=!/'([{"):
		return `"` + name + `"`
	}
	return name
}
