package main

import (
	"regexp"
	"strings"
	"testing"
)

// twoSizings has two studies that prefer different sizes. Only the second has a P90.
const twoSizings = `
name = "Two studies"
period = { start = 2026-06-01 }
consumers = { count = 30, demand = 9999 }
market = { unsold = "export" }
finance = { life_years = 20, discount_rate = 0.07, tax = { rate = 0.25 }, debt = { rate = 0.05, years = 10, share = 0.5 } }

[providers.solar]
costs = { example = true, capital_per_kw = 700, capital_per_kwh = 900, upkeep_per_kw = 10, battery_life_years = 10 }

[studies.rough]
kind = "sizing"
generator_kw = [10, 77]
battery_kwh = 0

[studies.firm]
kind = "sizing"
generator_kw = [100, 2000]
battery_kwh = [0, 100]
replicates = 4
`

// reader loads the report at a laptop's size and at a phone's, and prints what a reader would meet.
const reader = `<pre id="out"></pre>
<iframe id="laptop" src="out/report.html" style="width:1280px;height:720px;border:0"></iframe>
<iframe id="phone" src="out/report.html" style="width:360px;border:0"></iframe>
<script>onload = () => {
	const page = laptop.contentDocument, small = phone.contentDocument.documentElement;
	const seen = {
		Height: page.querySelector('.pair').getBoundingClientRect().bottom, Decisions: page.querySelectorAll('.decision').length,
		Opening: page.querySelector('.decision').innerText, Unfolded: page.body.innerText, Overflow: small.scrollWidth - small.clientWidth,
	};
	page.querySelectorAll('details').forEach(d => d.open = true);
	seen.All = page.body.innerText;
	seen.Clipped = [...page.querySelectorAll('details.table')]
		.filter(d => /best sizes/.test(d.innerText.split('\n')[0]) && d.querySelector('.scroll').scrollWidth > d.querySelector('.scroll').clientWidth).length;
	out.textContent = JSON.stringify(seen);
}</script>`

func TestThePageOpensWithOneDecision(t *testing.T) {
	var page struct {
		Height                       float64
		Decisions, Overflow, Clipped int
		Opening, Unfolded, All       string
	}
	inspectReport(t, twoSizings, reader, &page)
	if page.Decisions != 1 || page.Height > 720 || page.Overflow > 0 || page.Clipped > 0 {
		t.Errorf("%d decisions, ending %v px down a laptop's screen of 720; %d px too wide for a phone; %d tables of the best clipped",
			page.Decisions, page.Height, page.Overflow, page.Clipped)
	}
	for _, want := range []string{"2,000 kW of solar", "Outlay", "Net present value", "IRR", "Behind the P90", "Price charged", "A household", "Sold to neighbours", "largest risks"} {
		if !strings.Contains(page.Opening, want) {
			t.Errorf("the first screen lacks %q:\n%s", want, page.Opening)
		}
	}
	for text, want := range map[string]int{" 77 kW": 0, "capital_per_kw": 0, "Example costs": 1, "costs are examples": 0, "Synthetic data": 1, "scaled up": 1} {
		if got := strings.Count(page.Unfolded, text); got != want {
			t.Errorf("%q is in view %d times, want %d:\n%s", text, got, want, page.Unfolded)
		}
	}
	if number := regexp.MustCompile(`\de\+\d+`).FindString(page.All); number != "" || !strings.Contains(page.All, "7,199,280 kWh") {
		t.Errorf("the day's demand is not spelt out, or the page has the number %q", number)
	}
}
