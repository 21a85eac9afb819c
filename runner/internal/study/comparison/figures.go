package comparison

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"cdasweep/figures"
	"cdasweep/internal/label"
	"cdasweep/model/provider"
	"cdasweep/sweep"
)

// panelsAPage is the most panels in one figure. More providers give more figures.
const panelsAPage = 6

func (o outcome) figures(t timeline) []sweep.Figure {
	hourly := "Hourly grid demand and sales"
	if !t.byHour() {
		hourly += ", mean of " + label.Count(o.spec.Period.Days, "day")
	}
	all := slices.Concat(
		o.pages("hourly", hourly, 1, o.hourlyPanels(t),
			"What consumers and vehicle stations draw from the grid, and what each provider offers and sells."),
		o.pages("cumulative", "Running totals", 2, o.cumulativePanels(t),
			"Consumers' emissions and cost and each provider's revenue, added up through the period."),
	)
	if len(o.spec.Providers) > 0 {
		all = append(all, o.revenueBars())
	}
	return all
}

// pages sets panels, which show the first replicate, in as many figures as they need.
func (o outcome) pages(name, title string, columns int, panels []figures.Figure, caption string) []sweep.Figure {
	if p := o.spec.Period; p.Sampled() {
		title += ", scaled up from " + label.Count(p.RepresentativeDays, "representative day")
	}
	if o.replicated() {
		title += ", first of " + label.Count(o.spec.Replicates, "replicate")
	}
	var pages []sweep.Figure
	for page := range slices.Chunk(panels, panelsAPage) {
		pages = append(pages, sweep.Figure{Name: name, Caption: caption, Drawing: figures.Panels{Title: title, Columns: columns, Figures: page}})
	}
	return pages
}

// curves draws one hourly column for each of the listed markets that has a result.
func (o outcome) curves(column string, style figures.Style, shape func([]float64) (x, y []float64), listed ...int) []figures.Series {
	var series []figures.Series
	for _, m := range listed {
		if o.rows[m].OK() {
			s := figures.Series{Name: markets[m].name, Style: style, Dash: markets[m].dash, Colour: figures.Colour(m + 1)}
			s.X, s.Y = shape(o.rows[m].Detail.Get(column))
			series = append(series, s)
		}
	}
	return series
}

// hourlyPanels is the paper's Fig. 4.
func (o outcome) hourlyPanels(t timeline) []figures.Figure {
	var panels []figures.Figure
	add := func(title string, series []figures.Series) {
		panels = append(panels, figures.Chart{Title: title, X: t.profileAxis(), Y: figures.Axis{Label: "Energy (kWh)", Zero: true}, Series: series})
	}
	add("Consumers' grid demand", o.curves("grid_kwh", figures.Steps, t.profile, cda, fit, kda))
	for _, p := range o.spec.Providers {
		if p.Type == provider.Station {
			add(p.Name+": vehicles' grid demand", o.curves(p.Name+".grid_kwh", figures.Steps, t.profile, cda, fit, kda))
		}
	}
	for _, p := range o.spec.Providers {
		sold := o.curves(p.Name+".sold_kwh", figures.Steps, t.profile, cda, kda)
		for i := range sold {
			sold[i].Name = "Sold in the " + sold[i].Name
		}
		add(p.Name+": offered and sold", append(o.offered(p.Name, t), sold...))
	}
	return panels
}

// offered draws a provider's offers, which are the same in both auctions.
func (o outcome) offered(name string, t timeline) []figures.Series {
	for _, m := range []int{cda, kda} {
		if row := o.rows[m]; row.OK() {
			both := slices.Clone(row.Detail.Get(name + ".renewable_offered_kwh"))
			floats.Add(both, row.Detail.Get(name+".storage_offered_kwh"))
			x, y := t.profile(both)
			return []figures.Series{{Name: "Offered", X: x, Y: y, Style: figures.Area, Colour: figures.Grey}}
		}
	}
	return nil
}

// cumulativePanels is the paper's Fig. 5.
func (o outcome) cumulativePanels(t timeline) []figures.Figure {
	var panels []figures.Figure
	add := func(title, quantity, metric string) {
		panels = append(panels, figures.Chart{
			Title: title, X: t.axis(), Y: figures.Axis{Label: quantity + " (" + o.words.Metric(metric).Unit + ")", Zero: true},
			Series: o.curves(metric, figures.Line, t.cumulative, cda, fit, kda),
		})
	}
	add("Consumers' emissions", "Emissions", "emissions_kg")
	add("Consumers' cost", "Cost", "cost")
	for _, p := range o.spec.Providers {
		add(p.Name+": revenue", "Revenue", p.Name+".revenue")
	}
	return panels
}

func (o outcome) revenueBars() sweep.Figure {
	bars := figures.Bars{
		Title: "Providers' revenue " + o.words.Period(), Label: o.words.Metric("revenue").Title(),
		Categories: o.spec.Providers.Names(), Horizontal: true, Series: make([]figures.BarSeries, len(markets)),
	}
	for _, metric := range o.revenues() {
		for m, spread := range o.spreads(metric) {
			s := &bars.Series[m]
			s.Name, s.Values, s.Low, s.High = markets[m].name, append(s.Values, spread.Mean), append(s.Low, spread.Low), append(s.High, spread.High)
		}
	}
	caption := "Each provider's revenue in the three markets."
	if o.replicated() {
		caption += " Whiskers span the 95% interval of the mean."
	}
	return sweep.Figure{Name: "revenue", Caption: caption, Drawing: bars}
}
