package synthetic

import (
	"slices"
	"testing"
	"time"

	"cdasweep/internal/random"
)

var generators = map[string]func(random.Seed, time.Time, int) []float64{
	"home": func(seed random.Seed, start time.Time, hours int) []float64 { return Home(seed, 3, start, hours) },
	"pv":   PV, "wind": Wind, "emissions": Emissions, "price": Price,
}

func TestValuesDependOnSeedAndDateAlone(t *testing.T) {
	for name, generate := range generators {
		for _, y := range []int{1969, 2024} {
			start := time.Date(y, 1, 1, 0, 0, 0, 0, london(t))
			whole := generate(1, start, yearHours)
			if !(slices.Min(whole) >= 0) {
				t.Errorf("%s falls to %v", name, slices.Min(whole))
			}
			for _, day := range []int{59, 90, 91, 300, 301} { // a leap day and both clock changes
				later := start.AddDate(0, 0, day)
				want := whole[int(later.Sub(start).Hours()):][:48]
				if !slices.Equal(generate(1, later, 48), want) {
					t.Errorf("%s from %v differs from the same hours of the year", name, later)
				}
				if slices.Equal(generate(2, later, 48), want) {
					t.Errorf("%s from %v ignores the seed", name, later)
				}
			}
		}
	}
}

func TestSunIgnoresSummerTime(t *testing.T) {
	firstLight := func(zone *time.Location) time.Time {
		start := time.Date(2024, 6, 21, 0, 0, 0, 0, zone)
		pv := PV(1, start, 24)
		if slices.Max(pv) > 1 {
			t.Errorf("PV peaks at %v kWh per kW", slices.Max(pv))
		}
		return start.Add(time.Hour * time.Duration(slices.IndexFunc(pv, func(x float64) bool { return x > 0 })))
	}
	if utc, local := firstLight(time.UTC), firstLight(london(t)); !utc.Equal(local) || utc.Hour() != 4 {
		t.Errorf("first light at %v and %v, want 04:00 UTC", utc, local)
	}
}

func TestFleet(t *testing.T) {
	for _, day := range []time.Time{
		time.Date(2024, 3, 31, 0, 0, 0, 0, london(t)),
		time.Date(2024, 6, 1, 0, 0, 0, 0, time.UTC),
		time.Date(2024, 10, 27, 0, 0, 0, 0, london(t)),
	} {
		hours := day.AddDate(0, 0, 1).Sub(day).Hours()
		punctual, early := Fleet(1, 2000, 0, day), 0
		for i, v := range Fleet(1, 1000, 0.2, day) {
			if !(v.Arrival > 0 && v.Arrival+1 < v.Departure-v.EarlyBy && v.Departure < hours) ||
				!(v.SoCMin < v.SoCArrival && v.SoCArrival < v.SoCDeparture && v.SoCDeparture < v.SoCMax) {
				t.Fatalf("%v: impossible visit %+v", day, v)
			}
			if v.EarlyBy > 0 {
				early++
			}
			if v.EarlyBy = 0; v != punctual[i] {
				t.Fatalf("%v: vehicle %d changes with the count or the early share", day, i)
			}
		}
		if early < 160 || early > 240 {
			t.Errorf("%v: %d of 1000 leave early, want 200 ± 40", day, early)
		}
	}
}

func BenchmarkYearOf100Homes(b *testing.B) {
	for b.Loop() {
		syntheticYear(b, 1, 100)
	}
}
