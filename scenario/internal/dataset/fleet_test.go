package dataset

import "testing"

func TestTimesOfStays(t *testing.T) {
	const battery = "capacity_kwh,soc_arrival,soc_departure,"
	for name, c := range map[string]struct {
		text, date string
		keys       Dates
		want       [2][]float64 // by day: arrival, departure and early by, of each stay
	}{
		"daily":          {battery + "arrival,departure\n40,.3,.5,07:30,12:15", "2013-06-01", Dates{}, [2][]float64{{7.5, 12.25, 0}, {7.5, 12.25, 0}}},
		"until midnight": {battery + "arrival,departure\n40,30%,50%,6:00 PM,24:00", "2013-06-01", Dates{}, [2][]float64{{18, 24, 0}, {18, 24, 0}}},
		"overnight, early": {
			battery + "arrival,departure,actual_departure\n40,.3,.5,18:00,07:00,05:30", "2013-06-01", Dates{},
			[2][]float64{{-6, 7, 1.5, 18, 31, 1.5}, {-6, 7, 1.5, 18, 31, 1.5}},
		},
		"clocks go back": {battery + "arrival,departure\n40,.3,.5,08:00,12:00", "2013-10-27", Dates{}, [2][]float64{{9, 13, 0}, {8, 12, 0}}},
		"dated":          {battery + "arrival,departure\n40,.3,.5,2013-06-01T21:00Z,2013-06-02 06:00", "2013-06-01", Dates{}, [2][]float64{{22, 30, 0}, {-2, 6, 0}}},
		"one date":       {battery + "date,arrival,departure\n40,.3,.5,13/06/2013,08:00,09:00", "2013-06-12", Dates{}, [2][]float64{nil, {8, 9, 0}}},
		"another year":   {battery + "arrival,departure\n40,.3,.5,2018-03-01 08:00,2018-03-01 09:00", "2024-02-29", Dates{Year: 2018}, [2][]float64{nil, {8, 9, 0}}},
	} {
		t.Run(name, func(t *testing.T) {
			f := must(new(Reader).Fleet(t.Context(), FleetSource{File: save(t, c.text), Dates: c.keys}, window(t, c.date, 2, "Europe/London")))(t)
			for day, want := range c.want {
				var got []float64
				for _, v := range f.Days[day] {
					got = append(got, v.Arrival, v.Departure, v.EarlyBy)
					wantValues(t, []float64{v.CapacityKWh, v.SoCArrival, v.SoCDeparture}, []float64{40, 0.3, 0.5}, 0)
				}
				wantValues(t, got, want, 0)
			}
		})
	}
}

func TestRecordsOfEnergyKeepTheirEnergy(t *testing.T) {
	size := 40.0
	src := FleetSource{CapacityKWh: &size, DropIncomplete: true, File: save(t, "Start Date,Start Time,End Date,End Time,Total kWh\n"+
		"17/02/2018,08:00,17/02/2018,12:00,10\n17/02/2018,09:00,17/02/2018,11:00,50\n17/02/2018,10:00,,,\n20/02/2018,10:00,,junk,\n")}
	f := must(new(Reader).Fleet(t.Context(), src, window(t, "2018-02-17", 1, "UTC")))(t)
	var got []float64
	for _, v := range f.Days[0] {
		got = append(got, (v.SoCDeparture-v.SoCArrival)*v.CapacityKWh/v.ChargeEfficiency, v.PowerKW, v.SoCArrival)
	}
	wantValues(t, got, []float64{10, 7.2, 0.5625, 50, 25, 0.2}, 1e-9)
	wantText(t, f.Info.text(), "given: capacity_kwh = 40", "defaults: soc_departure = 0.8", "1 incomplete record dropped", "2 defaults raised")
}

func TestBadVehicles(t *testing.T) {
	const header = "arrival,departure,capacity_kwh,soc_arrival,soc_departure"
	for text, want := range map[string][]string{
		header + "\n":                                                {"no rows"},
		header + "\n7.30,12:00,40,.3,.5":                             {"data.csv:2", "not a time"},
		header + "\n07:30,12:00,0,30,.5":                             {"more than 0", "from 0 to 1"},
		header + "\n07:30,,40,.3,.5":                                 {"has no departure", "k.drop_incomplete"},
		header + ",power_w\n07:30,12:00,40,.3,.5,7000":               {`resembles "power_kw"`},
		header + ",actual_departure\n07:30,12:00,40,.3,.5,13:00":     {"actual_departure is not between"},
		header + ",soc_min,soc_max\n07:30,12:00,40,.3,.5,.9,.2":      {"soc_min (0.9) is above"},
		header + "\n2013-06-01 09:00,2013-06-01 08:00,40,.3,.5":      {"ends before it starts"},
		header + "\n01/06/2013 09:00,01/06/2013 10:00,40,.3,.5":      {"k.date_order"},
		header + "\n2018-06-01 09:00,2018-06-01 10:00,40,.3,.5":      {"does not cover", "k.year = 2018"},
		"arrival,departure,soc_arrival,soc_departure\n7:00,9:00,0,1": {`no column "capacity_kwh"`, "k.capacity_kwh"},
		"arrival,departure,capacity_kwh,energy_kwh\n7:00,9:00,10,50": {"does not fit"},
	} {
		_, err := new(Reader).Fleet(t.Context(), FleetSource{File: save(t, text)}, window(t, "2013-06-01", 1, "UTC"))
		wantError(t, err, want...)
	}
}

func TestFractionsUnderAPercentSign(t *testing.T) {
	src := FleetSource{File: save(t, "arrival,departure,capacity_kwh,soc_arrival (%),soc_departure (%)\n08:00,16:00,40,0.32,0.6\n")}
	_, err := new(Reader).Fleet(t.Context(), src, window(t, "2013-10-29", 1, "UTC"))
	wantError(t, err, "0.32% or 32%")
}
