package model

import (
	"math"
	"math/rand/v2"
	"testing"

	"cdasweep/model/auction"
	"cdasweep/model/provider"
)

// marketOf returns an hour in which all consumers are a from every provider.
func marketOf(price, emissions, a float64, consumers []Consumer, hours ...provider.Hour) *hourMarket {
	d := &Day{Grid: provider.Grid{Price: []float64{price}, Emissions: []float64{emissions}}, Consumers: consumers, DemandScale: 1}
	var plans []*provider.Plan
	var loss [][]float64
	for _, h := range hours {
		plans, loss = append(plans, &provider.Plan{Hours: []provider.Hour{h}}), append(loss, []float64{a})
		d.Providers = append(d.Providers, Provider{Bus: len(d.Providers)})
	}
	m := &hourMarket{}
	var seats seating
	seats.arrange(d)
	m.open(d, 0, plans, loss, &seats)
	return m
}

func offer(price, emissions float64) provider.Offer {
	return provider.Offer{KWh: 10, Price: price, EmissionsGPerKWh: emissions}
}

func TestPaperTable2(t *testing.T) {
	consumers := []Consumer{{Demand: []float64{1}}, {Demand: []float64{2}, EIWeight: 500}}
	m := marketOf(0.2, 200, 0, consumers,
		provider.Hour{Renewable: offer(0.1, 200), Storage: offer(0.3, 200)},
		provider.Hour{Renewable: offer(0.2, 500), Storage: offer(0.2, 50)})
	want := []auction.Bid{ // with the utility in place of the value
		{Consumer: 0, Offer: 0, KWh: 1, Value: 0.1},
		{Consumer: 1, Offer: 0, KWh: 2, Value: 0.2},
		{Consumer: 1, Offer: 3, KWh: 2, Value: 0.15},
	}
	bids := m.collectBids().Bids
	if len(bids) != len(want) {
		t.Fatalf("bids = %+v, want %+v", bids, want)
	}
	for i, b := range bids {
		utility := b.Value - b.KWh*m.offers[b.Offer].Price
		if b.Value = want[i].Value; b != want[i] || math.Abs(utility-want[i].Value) > 1e-12 {
			t.Errorf("bid %d = %+v with utility %v, want %+v", i, bids[i], utility, want[i])
		}
	}
}

// minimise finds the least value of a convex function on [0, high] by ternary search.
func minimise(f func(float64) float64, high float64) float64 {
	low := 0.0
	for range 70 {
		if a, b := low+(high-low)/3, high-(high-low)/3; f(a) < f(b) {
			high = b
		} else {
			low = a
		}
	}
	return f(low)
}

func TestBidMinimisesEquation8(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 9))
	for trial := range 300 {
		price, emissions, a := 0.05+0.3*random.Float64(), 500*random.Float64(), 0.05*random.Float64()*float64(trial%4)
		demand, weight := 8*random.Float64(), 300*random.Float64()
		one, two := offer(price*(0.7+0.6*random.Float64()), 100*random.Float64()), offer(price*(0.7+0.6*random.Float64()), 600*random.Float64())
		disutility := func(q1, q2 float64) float64 {
			grid := demand - q1 - q2 + a*(q1+q2)*(q1+q2)
			return grid*price + q1*one.Price + q2*two.Price + weight/1e6*(grid*emissions+q1*one.EmissionsGPerKWh+q2*two.EmissionsGPerKWh)
		}
		least := minimise(func(q1 float64) float64 {
			return minimise(func(q2 float64) float64 { return disutility(q1, q2) }, demand-q1)
		}, demand)

		m := marketOf(price, emissions, a, []Consumer{{Demand: []float64{demand}, EIWeight: weight}}, provider.Hour{Renewable: one, Storage: two})
		var q [resources]float64
		var utility float64
		for _, b := range m.collectBids().Bids {
			q[b.Offer], utility = b.KWh, b.Value-b.KWh*m.offers[b.Offer].Price
		}
		if got := disutility(q[0], q[1]); math.Abs(got-least) > 1e-9 || math.Abs(utility-(disutility(0, 0)-least)) > 1e-9 {
			t.Errorf("trial %d: the bid %v has disutility %v and utility %v; the search found %v from %v", trial, q, got, utility, least, disutility(0, 0))
		}
	}
}

func TestNobodyBidsWhenTheGridPays(t *testing.T) {
	m := marketOf(-0.1, 100, 0.01, []Consumer{{Demand: []float64{1}, EIWeight: 50}}, provider.Hour{Renewable: offer(-0.2, 0)})
	if bids := m.collectBids().Bids; len(bids) != 0 {
		t.Errorf("bids = %+v", bids)
	}
}

func TestDoubleAuctionSettlesAtTheLastPair(t *testing.T) {
	// With the tariff equal to the grid's price, both consumers bid exactly 0.2.
	consumers := []Consumer{{Demand: []float64{14}}, {Demand: []float64{9}}}
	m := marketOf(0.2, 400, 0.001, consumers,
		provider.Hour{Renewable: offer(0.1, 0), Storage: offer(0.16, 0)}, provider.Hour{Renewable: offer(0.21, 0)})
	m.exportPrice = 0.2
	m.matchCurves()
	var kwh, loss float64
	for _, trade := range m.trades {
		kwh, loss = kwh+trade.kwh, loss+trade.lossKWh
		if math.Abs(trade.price-0.18) > 1e-12 {
			t.Errorf("a trade settled at %v, want 0.18", trade.price)
		}
	}
	if want := 0.001 * (14*14 + 6*6); kwh != 20 || math.Abs(loss-want) > 1e-12 {
		t.Errorf("traded %v with losses %v, want 20 and %v", kwh, loss, want)
	}
}
