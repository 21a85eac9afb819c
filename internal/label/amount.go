package label

import (
	"strings"

	"cdasweep/internal/metric"
)

// Phrase returns the name as part of a sentence: "wind: revenue" is "wind's revenue".
func (q Quantity) Phrase() string {
	if at := strings.LastIndex(q.Name, ": "); at >= 0 {
		return q.Name[:at] + "'s " + q.Name[at+2:]
	}
	return q.Name
}

// During ends text about a metric with the period that it covers, if the
// metric is a total and not an extreme or a share. A return over a plant's life
// has no period, but may rest on representative days.
func (w Words) During(name, text string) string {
	switch m, _ := metric.Find(name); {
	case m.Lifetime && w.s.Period.Sampled() && m.Name != "capital" && m.Name != "outlay":
		return text + " (" + w.Sampling() + ")"
	case m.Lifetime || m.Fold != metric.Sum || w.Metric(name).IsShare():
		return text
	}
	return text + " " + w.Period()
}

// Amount returns a metric's value with its unit and period, as in "£32.26 a day".
func (w Words) Amount(name string, v float64) string { return w.During(name, w.Value(name, v)) }
