package model

import (
	"math"

	"cdasweep/model/provider"
)

// site is what passes one provider's meter in an hour.
type site struct {
	// outKWh is all that it could feed in, and inKWh what it draws.
	outKWh, inKWh float64
	withheldKWh   float64 // the part of outKWh that is not on offer
	storageShare  float64 // of a pooled offer, which stands in the renewable one's place

	feedLimitKWh, exportLimitKWh float64
}

// openSite adds provider j's site and its two offers.
func (m *hourMarket) openSite(j int) {
	p, plan := &m.day.Providers[j], m.plans[j]
	h := &plan.Hours[m.hour]
	offers := [resources]provider.Offer{h.Renewable, h.Storage}
	s := site{
		outKWh: h.Renewable.KWh + h.Storage.KWh + h.WithheldKWh, inKWh: h.GridKWh, withheldKWh: h.WithheldKWh,
		feedLimitKWh: limitOf(p.ConnectionKW), exportLimitKWh: limitOf(p.ExportLimitKW),
	}
	if m.exportPrice < 0 {
		s.exportLimitKWh = 0
	}
	switch {
	case m.day.Market == FIT:
		if !p.SelfConsume {
			s.outKWh, s.inKWh = h.DeliverableKWh, 0
			if plan.Reference != nil {
				s.inKWh = plan.Reference[m.hour]
			}
		}
		s.withheldKWh, offers[renewable].KWh, offers[storage].KWh = s.outKWh, 0, 0
	case p.MarketDispatch && h.Renewable.KWh > 0 && h.Storage.KWh > 0:
		// A consumer bids for only one resource, so two offers would crowd each other out.
		offers[renewable], offers[storage].KWh = h.Pooled(), 0
		s.storageShare = h.Storage.KWh / offers[renewable].KWh
	}
	for _, offer := range offers {
		if offer.KWh < minOfferKWh {
			if p.MarketDispatch {
				s.withheldKWh += offer.KWh
			}
			offer.KWh = 0
		}
		m.offers = append(m.offers, offer)
	}
	m.sites = append(m.sites, s)
	m.cutBack(j, s.feedLimitKWh)
}

func limitOf(kW *float64) float64 {
	if kW == nil {
		return math.Inf(1)
	}
	return *kW
}

func (m *hourMarket) offeredBy(j int) float64 {
	return m.offers[j*resources+renewable].KWh + m.offers[j*resources+storage].KWh
}

// mostFedIn returns what provider j would feed in if all that it offers sold.
func (m *hourMarket) mostFedIn(j int) float64 {
	return m.sites[j].outKWh - m.curtailed(j, m.offeredBy(j))
}

// cutBack limits what provider j feeds in this hour. It must come before any
// trade. What is not on offer goes first, then generation, then stored energy.
func (m *hourMarket) cutBack(j int, limitKWh float64) {
	s := &m.sites[j]
	s.feedLimitKWh = min(s.feedLimitKWh, limitKWh)
	left := s.feedLimitKWh
	for _, k := range [...]int{storage, renewable} {
		offer := &m.offers[j*resources+k]
		if offer.KWh > left {
			s.withheldKWh += offer.KWh - left
			offer.KWh = left
		}
		left -= offer.KWh
	}
}

// curtailed returns what provider j can neither sell nor export, if it sells soldKWh.
func (m *hourMarket) curtailed(j int, soldKWh float64) float64 {
	s := &m.sites[j]
	unsold := max(m.offeredBy(j)-soldKWh, 0) + s.withheldKWh
	return max(unsold-min(s.exportLimitKWh, max(s.feedLimitKWh-soldKWh, 0)), 0)
}

// physical returns what provider j feeds in and draws this hour, once it has
// traded. What is unsold enters the feeder too, unless it is curtailed.
func (m *hourMarket) physical(j int) (outKWh, inKWh float64) {
	s := &m.sites[j]
	return s.outKWh - m.curtailed(j, m.sold[j]), s.inKWh
}
