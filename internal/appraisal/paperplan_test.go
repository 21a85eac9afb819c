package appraisal

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"cdasweep/figures"
	"cdasweep/sweep"
)

// midday has 50 kWh of sun in each of four hours, for ten homes that use 1 kWh an hour each.
const midday = `
	grid = { price = 0.27, emissions = 400 }
	market = { unsold = "export" }
	consumers = { count = 10, demand = 1, ei_weight = { distribution = "constant", mean = 0 } }
	finance = { life_years = 10, discount_rate = 0 }
	[providers.solar]
	generator_kw = 50
	inverter_efficiency = 1
	profile = [0,0,0,0,0,0,0,0,0,0,1,1,1,1,0,0,0,0,0,0,0,0,0,0]
	battery = { capacity_kwh = 40, power_kw = 40, round_trip_efficiency = 1, soc_min = 0, soc_max = 1 }
	costs = { capital_per_kw = 100, capital_per_kwh = 100 }
	[studies.one]
`

// dearAt is a setting that makes one hour's price much the highest.
func dearAt(hour int) string {
	prices := slices.Repeat([]string{"0.27"}, 24)
	prices[hour] = "0.5"
	return "grid.price=[" + strings.Join(prices, ",") + "]"
}

func TestThePapersPlanIsWarnedOfWithTheAmount(t *testing.T) {
	// On market dispatch the battery sells 40 kWh a day at 0.243, in place of exporting them at 0.055.
	says(t, decide(t, midday, nil), "sits idle, with 0 full cycles a year, while 58,400 kWh a year", "earns £9,702 a year in place of £6,957", `dispatch = "market"`)
	says(t, decide(t, midday, nil, dearAt(19)), "10,950 kWh a year of its stored energy (75%) goes unsold")
	says(t, decide(t, midday, nil, dearAt(13), "providers.solar.battery.capacity_kwh=4"), "crowds out 2,190 kWh a year of generation")

	for _, set := range []string{"providers.solar.dispatch=market", "providers.solar.battery.capacity_kwh=0", "consumers.demand=10"} {
		if text := fmt.Sprint(decide(t, midday, nil, dearAt(19), set).Warnings); strings.Contains(text, "paper's plan") {
			t.Errorf("with %s: %s", set, text)
		}
	}
}

func TestThePapersHomesAreNotedBesideTheAnswer(t *testing.T) {
	c := decide(t, strings.Replace(midday, "demand = 1,", "", 1), nil)
	for _, text := range []string{c.Answer[0], fmt.Sprint(c.Decision.Headlines)} {
		if !strings.Contains(text, "scaled by the paper's 4.4") {
			t.Errorf("no note in %q", text)
		}
	}
	if text := fmt.Sprint(decide(t, midday, nil).Answer); strings.Contains(text, "4.4") {
		t.Errorf("homes at their own size get %q", text)
	}
}

func TestThePlantIsShownInEachSeasonOfItsPeriod(t *testing.T) {
	for period, want := range map[string][]string{
		`start = 2026-01-01, days = 200`:                                 {"Summer: 12 July to 18 July 2026", "Winter: 12 January to 18 January 2026"},
		`start = 2026-01-01, days = 200, time_zone = "Australia/Sydney"`: {"Summer: 12 January to 18 January 2026", "Winter: 12 July to 18 July 2026"},
		`start = 2026-06-01, days = 10`:                                  {"Summer: 4 June to 10 June 2026"},
		`start = 2026-04-01, days = 1`:                                   {"1 April 2026"},
	} {
		c := decide(t, midday, nil, "period={"+period+"}")
		at := slices.IndexFunc(c.Figures, func(f sweep.Figure) bool { return f.Name == "operation" })
		if at < 0 {
			t.Fatalf("%s: no figure", period)
		}
		var titles []string
		for _, panel := range c.Figures[at].Drawing.(figures.Panels).Figures {
			chart := panel.(figures.Chart)
			titles = append(titles, chart.Title)
			if sold := chart.Series[0].Y; sold[9] != 0 || sold[10] != 10 || len(chart.Series) != 6 {
				t.Errorf("%s: %d series, and sales of %v", period, len(chart.Series), sold[:24])
			}
		}
		if !slices.Equal(titles, want) {
			t.Errorf("%s: %q, want %q", period, titles, want)
		}
	}
}
