package model

import "cdasweep/model/provider"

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

func (b *books) flowRow(hour int) []float64 { return b.row(hour)[marketColumns:][:flowColumns] }

// post enters one hour.
func (b *books) post(m *hourMarket) {
	row := b.row(m.hour)
	for _, kwh := range m.demand {
		row[colDemand] += kwh
	}
	for _, t := range m.trades {
		factor := m.offers[t.offer].EmissionsGPerKWh
		grid, paid := m.felt(t.consumer, m.price, m.emissions), t.kwh*t.price
		row[colTraded] += t.kwh
		row[colLosses] += t.lossKWh
		row[colCost] += paid
		row[colEmissions] += t.kwh * factor * kgPerGram
		row[colConsumerWelfare] += t.kwh*(grid-m.felt(t.consumer, t.price, factor)) - t.lossKWh*grid
		seller := row[providerBlock(t.offer/resources):]
		seller[colRevenue] += paid
		seller[colResourceSold+t.offer%resources] += t.kwh
	}
	row[colSocialWelfare] = row[colConsumerWelfare] + row[colCost] // so far the cost is the providers' sales
	row[colBound] = row[colSocialWelfare] + m.slack
	row[colGap] = gap(row[colSocialWelfare], row[colBound])

	row[colGrid] = row[colDemand] - row[colTraded] + row[colLosses] // eq. 7
	row[colPeak] = row[colGrid]
	row[colCost] += row[colGrid] * m.price
	row[colEmissions] += row[colGrid] * m.emissions * kgPerGram
	row[colGridPrice], row[colGridEmissions] = m.price, m.emissions
	for k, offer := range m.offers {
		row[colOffered] += offer.KWh
		row[providerBlock(k/resources)+colResourceOffered+k%resources] = offer.KWh
	}
	for j := range m.plans {
		postProvider(row[providerBlock(j):], m, j)
	}
}

// postProvider completes provider j's block, which already holds its offers and sales.
func postProvider(block []float64, m *hourMarket, j int) {
	d, plan := m.day, m.plans[j]
	hour := &plan.Hours[m.hour]
	for k := range resources {
		left := max(block[colResourceOffered+k]-block[colResourceSold+k], 0)
		block[colSold] += block[colResourceSold+k]
		block[colUnsold] += left
		block[colResourceCrowded+k] = min(left, m.spurned[j*resources+k])
	}
	out, in := m.physical(j)
	if d.Market == FIT {
		block[colUnsold], block[colPlanned] = out, out*d.FeedInTariff
	} else {
		block[colPlanned] = hour.Renewable.KWh*hour.Renewable.Price + hour.Storage.KWh*hour.Storage.Price
	}
	if d.ExportUnsold || d.Market == FIT || d.Market == KDA {
		block[colRevenue] += block[colUnsold] * d.FeedInTariff
	}
	if plan.Reference != nil {
		block[colReference] = plan.Reference[m.hour] * m.price
	}
	block[colGenerated], block[colBought] = hour.GeneratedKWh, in
	block[colPlanned] -= in * m.price
	block[colRevenue] += block[colReference] - in*m.price
}

// close adds what is known by the day and not by the hour, and totals the books.
func (b *books) close(plans []*provider.Plan) *Outcome {
	for j, plan := range plans {
		block := b.row(0)[providerBlock(j):]
		block[colShortfall], block[colSkipped] = plan.ShortfallKWh, float64(plan.SkippedVehicles)
	}
	out := &Outcome{Metrics: Metrics{Names: make([]string, 0, b.width), Values: make([]float64, 0, b.width)}}
	if b.day.Detail {
		out.Detail = &Detail{}
	}
	hours := len(b.day.Grid.Price)
	b.day.eachColumn(func(at int, c column) {
		if !c.hourlyOnly {
			fold, total := foldFor(c.name), b.cells[at]
			for h := 1; h < hours; h++ {
				total = fold.add(total, b.row(h)[at])
			}
			out.Metrics.Names, out.Metrics.Values = append(out.Metrics.Names, c.name), append(out.Metrics.Values, total)
		}
		if out.Detail != nil && !c.dailyOnly {
			series := make([]float64, hours)
			for h := range series {
				series[h] = b.row(h)[at]
			}
			out.Detail.Names, out.Detail.Hourly = append(out.Detail.Names, c.name), append(out.Detail.Hourly, series)
		}
	})
	out.Metrics.deriveGap()
	return out
}
