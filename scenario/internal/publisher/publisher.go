// Package publisher knows the exports of utilities, markets and weather
// services by their headers, and the keys that describe each. They are listed
// in publishers.toml, from which the manual's table is written too.
package publisher

import (
	"cmp"
	_ "embed"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"cdasweep/internal/config"
	"cdasweep/internal/spec"
	"cdasweep/scenario/internal/table"
	"cdasweep/scenario/internal/units"
)

// Publisher is one entry of publishers.toml, which explains the fields.
type Publisher struct {
	Name string `toml:"-"`

	Header    []string `toml:"header"`
	Above     string   `toml:"above"`
	FirstCell string   `toml:"first_cell"`

	Keys      spec.SeriesSource `toml:"keys"`
	Demand    spec.SeriesSource `toml:"demand"`
	Price     spec.SeriesSource `toml:"price"`
	Profile   spec.SeriesSource `toml:"profile"`
	Emissions spec.SeriesSource `toml:"emissions"`

	SizeAbove string `toml:"size_above"`
	ZoneAbove string `toml:"zone_above"`
	OneSeries string `toml:"one_series"`
	Holds     string `toml:"holds" oneof:"weather|output"`
}

//go:embed publishers.toml
var publishersFile string

// All returns the known publishers, in the order in which they are tried.
var All = sync.OnceValue(func() []Publisher {
	root, err := config.Parse("publishers.toml", publishersFile)
	if err != nil {
		panic(err)
	}
	d, all := config.Decoder{Root: root}, make([]Publisher, len(root.Keys))
	for i, name := range root.Keys {
		all[i].Name = name
		d.Decode(name, root.Items[i], &all[i])
	}
	if err := d.Problems.Err(); err != nil {
		panic(err)
	}
	return all
})

// Of returns the publisher of a table, or the zero Publisher.
func Of(t *table.Table) Publisher {
	folded := map[string]bool{}
	for _, h := range t.Header {
		bare, _ := table.SplitUnit(h)
		folded[table.Fold(h)], folded[table.Fold(bare)] = true, true
	}
	lacks := func(name string) bool {
		if strings.Contains(name, "*") {
			return !slices.ContainsFunc(t.Header, func(h string) bool { return table.Fits(h, name) })
		}
		return !folded[table.Fold(name)]
	}
	for _, p := range All() {
		if !slices.ContainsFunc(p.Header, lacks) && (p.Above == "" || above(t, p.Above) != nil) && (p.FirstCell == "" || startsLike(t, p.FirstCell)) {
			return p
		}
	}
	return Publisher{}
}

// startsLike reports whether the first cell of data has a form, in which 9 stands for any digit.
func startsLike(t *table.Table, form string) bool {
	return len(t.Sample) > 0 && slices.EqualFunc(t.Sample[0].Cell(0), []byte(form), func(got, want byte) bool {
		return got == want || want == '9' && '0' <= got && got <= '9'
	})
}

// above returns what a regular expression finds in the lines above the header, or nil.
func above(t *table.Table, pattern string) []string {
	if pattern == "" || t.Preamble == nil {
		return nil
	}
	return regexp.MustCompile("(?i)" + pattern).FindStringSubmatch(strings.Join(t.Preamble, "\n"))
}

// Implied returns the keys that apply to a table of this publisher's when it is
// read as a quantity, less those that do not go with the user's own: the unit
// of another column than the user chose, or the zone of other stamps.
func (p Publisher) Implied(t *table.Table, q units.Quantity, user spec.SeriesSource) spec.SeriesSource {
	times := p.Keys
	values := [...]spec.SeriesSource{units.Energy: p.Demand, units.Price: p.Price, units.Profile: p.Profile, units.Emissions: p.Emissions}[q]
	if m := above(t, p.SizeAbove); len(m) > 1 && q == units.Profile {
		values.CapacityKW, _ = strconv.ParseFloat(strings.Replace(m[1], ",", ".", 1), 64) // without one, the user is asked
	}
	if m := above(t, p.ZoneAbove); len(m) > 1 {
		times.TimeZone = m[1]
	}
	differ := func(given, known spec.List) bool {
		return given != nil && known != nil && !slices.ContainsFunc(t.Find(given[0]), func(i int) bool { return slices.Contains(t.Find(known[0]), i) })
	}
	if differ(user.Column, values.Column) {
		values = spec.SeriesSource{File: values.File}
	}
	if differ(user.TimeColumn, times.TimeColumn) {
		times = spec.SeriesSource{}
	}
	if user.TimeColumn != nil {
		times.PeriodColumn = nil
	}
	return Overlay(times, values)
}

// Overlay returns the keys of base, with those that are set in top replacing them.
func Overlay(base, top spec.SeriesSource) spec.SeriesSource {
	given := config.EncodeGiven(top)
	(&config.Decoder{Root: given}).Decode("", given, &base) // what was encoded decodes
	base.Key = top.Key
	return base
}

// Table writes the manual's list of publishers in Markdown.
func Table() string {
	var b strings.Builder
	b.WriteString("| Publisher | Keys that its files imply |\n|---|---|\n")
	for _, p := range All() {
		var notes []string
		for i, keys := range []spec.SeriesSource{p.Keys, p.Demand, p.Price, p.Profile, p.Emissions} {
			if n := config.EncodeGiven(keys); n != nil {
				label := []string{"", "As demand: ", "As price: ", "As profile: ", "As emissions: "}[i]
				notes = append(notes, label+"`"+strings.Join(n.Lines(), "`, `")+"`.")
			}
		}
		for _, note := range []struct {
			applies bool
			text    string
		}{
			{p.SizeAbove != "", "`capacity_kw` as the file states it."},
			{p.ZoneAbove != "", "`time_zone` as the file states it."},
			{p.OneSeries != "", "Only one `" + p.OneSeries + "` may be in use."},
			{p.Holds == "weather", "Refused without `column`: it holds weather, not output."},
			{p.Holds == "output", "Refused as demand."},
		} {
			if note.applies {
				notes = append(notes, note.text)
			}
		}
		fmt.Fprintf(&b, "| %s | %s |\n", p.Name, cmp.Or(strings.Join(notes, " "), "None are needed."))
	}
	return b.String()
}
