package dataset

import (
	"slices"
	"testing"

	"cdasweep/internal/testing/testenv"
)

func published(tb testing.TB, name string) File {
	return File{Key: "k", File: testenv.Shared(tb, "data", "as-published", name)}
}

func TestLowCarbonLondon(t *testing.T) {
	for _, c := range []struct {
		file, date string
		homes      int
		kWh        float64
		says       string
	}{
		{"LCL-June2015v2_layout_extract.csv", "2012-12-21", 5, 64.484, "5 repeated readings counted once"},
		{"kaggle_halfhourly_MAC000153_2013.csv", "2013-01-17", 1, 52.347, "zone: UTC"},
	} {
		d := must(new(Reader).Demand(t.Context(), SeriesSource{File: published(t, c.file)}, window(t, c.date, 1, "Europe/London"), Pick{}))(t)
		wantValues(t, []float64{float64(len(d.IDs)), total(slices.Concat(d.KWh...))}, []float64{float64(c.homes), c.kWh}, 5e-4)
		wantText(t, d.Info.text(), "layout: long", "interval: 30min", "unit: kWh, from the header", c.says)
	}
}

func TestPublishedSeriesGiveTheCleanProfiles(t *testing.T) {
	var r Reader
	year := window(t, "2013-01-01", 365, "UTC")
	neso := published(t, "historic_demand_year_2013.csv")
	for _, c := range []struct {
		src       SeriesSource
		q         Quantity
		clean     string
		tolerance float64 // half of the clean file's last digit
	}{
		{SeriesSource{File: neso, Column: List{"EMBEDDED_SOLAR_GENERATION"}, CapacityColumn: "EMBEDDED_SOLAR_CAPACITY"}, Profile, "pv_per_kw", 5.001e-5},
		{SeriesSource{File: neso, Column: List{"EMBEDDED_WIND_GENERATION"}, CapacityColumn: "EMBEDDED_WIND_CAPACITY"}, Profile, "wind_per_kw", 5.001e-5},
		{SeriesSource{File: published(t, "carbon_intensity_hourly_2013_eeci.csv")}, Emissions, "grid_emissions_g_per_kwh", 0},
	} {
		clean := SeriesSource{File: File{File: testenv.Shared(t, "data", "profiles.csv")}, Column: List{c.clean}}
		wantValues(t, must(r.Series(t.Context(), c.src, c.q, year))(t).Values, must(r.Series(t.Context(), clean, c.q, year))(t).Values, c.tolerance)
	}
}

func TestTurbineWithGapsAndNegatives(t *testing.T) {
	var r Reader
	src := SeriesSource{File: published(t, "Wind Time Series Dataset(10min).csv"), Column: List{"Power"}, CapacityKW: 100}
	w := window(t, "2014-10-08", 360, "UTC")
	_, err := r.Series(t.Context(), src, Profile, w)
	wantError(t, err, "k.clip_negative")
	src.ClipNegative = true
	_, err = r.Series(t.Context(), src, Profile, w)
	wantError(t, err, "has a gap", "k.fill_gaps")
	src.FillGaps = "60d"
	s := must(r.Series(t.Context(), src, Profile, w))(t)
	wantText(t, s.Info.text(), "interval: 10min", "averaged", "missing readings filled", "negative readings set to 0")
	if low, high := slices.Min(s.Values), slices.Max(s.Values); low < 0 || high < 0.9 || high > 1.1 {
		t.Errorf("output runs from %g to %g per kW", low, high)
	}
}

func TestDundeeChargingRecords(t *testing.T) {
	var r Reader
	src := FleetSource{File: published(t, "dundee_cp-data-dec-mar-2018_first2000.csv")}
	w := window(t, "2018-03-02", 1, "Europe/London")
	_, err := r.Fleet(t.Context(), src, w)
	wantError(t, err, "has no departure", "k.drop_incomplete")
	src.DropIncomplete = true
	f := must(r.Fleet(t.Context(), src, w))(t)
	wantText(t, f.Info.text(), "day-first", "3 incomplete records dropped", "capacity_kwh = 60")
	v := f.Days[0][0] // 23:50 to 14:16 the next day, 19.99 kWh
	wantValues(t, []float64{v.Arrival, v.Departure, (v.SoCDeparture - v.SoCArrival) * v.CapacityKWh / v.ChargeEfficiency},
		[]float64{23 + 50.0/60, 38 + 16.0/60, 19.99}, 1e-9)
}

func TestReferenceCaseFiles(t *testing.T) {
	var r Reader
	file := func(elem ...string) File { return File{File: testenv.Shared(t, elem...)} }
	w := window(t, "2013-10-29", 1, "UTC")
	consumers := must(r.Consumers(t.Context(), file("cases", "london-autumn", "consumers.csv")))(t)
	var pick Pick
	for _, c := range consumers.Rows {
		pick.IDs = append(pick.IDs, c.ID)
	}
	day := must(r.Demand(t.Context(), SeriesSource{File: file("cases", "london-autumn", "demand.csv")}, w, pick))(t)
	year := must(r.Demand(t.Context(), SeriesSource{File: file("data", "demand.csv")}, w, pick))(t)
	wantValues(t, slices.Concat(day.KWh...), slices.Concat(year.KWh...), 0)
	counts := []int{
		len(day.KWh),
		len(must(r.Fleet(t.Context(), FleetSource{File: file("cases", "london-autumn", "vehicles.csv")}, w))(t).Days[0]),
		len(must(r.Lines(t.Context(), file("data", "ieee37_lines.csv")))(t).Lines),
		len(must(r.Loads(t.Context(), file("data", "ieee37_loads.csv")))(t).Loads),
		len(must(r.Positions(t.Context(), file("data", "opendss", "LVTestCase", "Buscoords.txt")))(t).Positions),
		len(must(r.Positions(t.Context(), file("data", "opendss", "37Bus", "IEEE37_BusXY.csv")))(t).Positions),
	}
	if want := []int{100, 25, 35, 25, 906, 39}; !slices.Equal(counts, want) {
		t.Errorf("read %v rows, want %v", counts, want)
	}
}

// BenchmarkWideYear reads 100 of 219 homes for a year of hours.
func BenchmarkWideYear(b *testing.B) {
	src := SeriesSource{File: File{File: testenv.Shared(b, "data", "demand.csv")}}
	for b.Loop() {
		must(new(Reader).Demand(b.Context(), src, window(b, "2013-01-01", 365, "UTC"), Pick{Count: 100}))(b)
	}
}
