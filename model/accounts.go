package model

import (
	"cdasweep/internal/metric"
	"cdasweep/model/provider"
)

const kgPerGram = 1e-3

// books holds the day's accounts, a row an hour.
type books struct {
	day   *Day
	width int
	cells []float64
}

func (b *books) open(d *Day) {
	b.day, b.width = d, providerBlock(len(d.Providers))
	b.cells = zeroed(b.cells, b.width*len(d.Grid.Price))
}

func (b *books) row(hour int) []float64 { return b.cells[hour*b.width:][:b.width] }

func (b *books) flowRow(hour int) []float64 {
	return b.row(hour)[len(metric.Market):][:len(metric.Flow)]
}

// post enters one hour.
func (b *books) post(m *hourMarket) {
	row := b.row(m.hour)
	for _, kwh := range m.demand {
		row[metric.Demand] += kwh
	}
	for _, t := range m.trades {
		factor := m.offers[t.offer].EmissionsGPerKWh
		grid, paid := m.felt(t.consumer, m.price, m.emissions), t.kwh*t.price
		row[metric.Traded] += t.kwh
		row[metric.Losses] += t.lossKWh
		row[metric.Cost] += paid
		row[metric.Emissions] += t.kwh * factor * kgPerGram
		row[metric.ConsumerWelfare] += t.kwh*(grid-m.felt(t.consumer, t.price, factor)) - t.lossKWh*grid
		seller := row[providerBlock(t.offer/resources):]
		seller[metric.Revenue] += paid
		seller[metric.RenewableSold+t.offer%resources] += t.kwh
	}
	row[metric.SocialWelfare] = row[metric.ConsumerWelfare] + row[metric.Cost] // so far the cost is the providers' sales
	row[metric.WelfareBound] = row[metric.SocialWelfare] + m.slack
	row[metric.WelfareGap] = gap(row[metric.SocialWelfare], row[metric.WelfareBound])

	row[metric.Grid] = row[metric.Demand] - row[metric.Traded] + row[metric.Losses] // eq. 7
	row[metric.PeakGrid] = row[metric.Grid]
	row[metric.Cost] += row[metric.Grid] * m.price
	row[metric.Emissions] += row[metric.Grid] * m.emissions * kgPerGram
	row[metric.GridPrice], row[metric.GridEmissions] = m.price, m.emissions
	for k, offer := range m.offers {
		row[metric.Offered] += offer.KWh
		row[providerBlock(k/resources)+metric.RenewableOffered+k%resources] = offer.KWh
	}
	for j := range m.plans {
		postProvider(row[providerBlock(j):], m, j)
	}
}

// postProvider completes provider j's block, which already holds its offers and sales.
func postProvider(block []float64, m *hourMarket, j int) {
	plan, site := m.plans[j], &m.sites[j]
	hour := &plan.Hours[m.hour]
	for k := range resources {
		left := max(block[metric.RenewableOffered+k]-block[metric.RenewableSold+k], 0)
		block[metric.Sold] += block[metric.RenewableSold+k]
		block[metric.Unsold] += left
		block[metric.RenewableCrowded+k] = min(left, m.spurned[j*resources+k])
	}
	for _, pooled := range [...]int{metric.RenewableOffered, metric.RenewableSold} {
		stored := block[pooled] * site.storageShare
		block[pooled+renewable] -= stored
		block[pooled+storage] += stored
	}
	block[metric.Unsold] += site.withheldKWh
	block[metric.Curtailed] = min(m.curtailed(j, m.sold[j]), block[metric.Unsold])
	block[metric.Exported] = block[metric.Unsold] - block[metric.Curtailed]
	block[metric.Charges] = block[metric.Sold] * m.day.networkCharge(m.hour)
	block[metric.Revenue] += block[metric.Exported]*m.exportPrice - block[metric.Charges]
	if m.day.Market == FIT {
		block[metric.PlannedRevenue] = block[metric.Exported] * m.exportPrice
	} else {
		block[metric.PlannedRevenue], block[metric.Stored] = hour.PlannedIncome, hour.StoredKWh
		if plan.UsableKWh > 0 {
			block[metric.Cycles] = hour.DischargedKWh / plan.UsableKWh
		}
	}
	in := site.inKWh
	if plan.Reference != nil {
		block[metric.ReferenceCost] = plan.Reference[m.hour] * m.price
	}
	block[metric.Generated], block[metric.Bought] = hour.GeneratedKWh, in
	block[metric.PlannedRevenue] -= in * m.price
	block[metric.Revenue] += block[metric.ReferenceCost] - in*m.price
}

// close adds what is known by the day and not by the hour, and totals the books.
func (b *books) close(plans []*provider.Plan) *Outcome {
	for j, plan := range plans {
		block := b.row(0)[providerBlock(j):]
		block[metric.Shortfall], block[metric.SkippedVehicles] = plan.ShortfallKWh, float64(plan.SkippedVehicles)
	}
	out := &Outcome{Metrics: Metrics{Names: make([]string, 0, b.width), Values: make([]float64, 0, b.width)}}
	if b.day.Detail {
		out.Detail = &Detail{}
	}
	hours := len(b.day.Grid.Price)
	b.day.eachColumn(func(at int, c metric.Metric) {
		if !c.HourlyOnly {
			fold, total := c.Fold, b.cells[at]
			for h := 1; h < hours; h++ {
				total = fold.Add(total, b.row(h)[at])
			}
			out.Metrics.Names, out.Metrics.Values = append(out.Metrics.Names, c.Name), append(out.Metrics.Values, total)
		}
		if out.Detail != nil && !c.DailyOnly {
			series := make([]float64, hours)
			for h := range series {
				series[h] = b.row(h)[at]
			}
			out.Detail.Names, out.Detail.Hourly = append(out.Detail.Names, c.Name), append(out.Detail.Hourly, series)
		}
	})
	out.Metrics.deriveGap()
	return out
}
