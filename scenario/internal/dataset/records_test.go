package dataset

import (
	"reflect"
	"testing"

	"cdasweep/model/feeder"
)

func TestFormsOfConsumers(t *testing.T) {
	want := []Consumer{{ID: "Zoë", Bus: "701", EIWeight: 96.5}, {ID: "b", Bus: "702"}}
	for _, text := range []string{
		"id,bus,ei_weight\nZoë,701,96.5\nb,702,0\n",
		"Members,,\n,,\n EI Weight , Bus ,ID,street\n96.5,701.0, Zoe\u0308 ,High St\n\n0,\"702\",b\n,,\n",
		"id;bus;ei_weight (£/t)\nZo\xeb;701;96,5\nb;702;0\nb;702;0\nTotal;1403;96,5\n",
		"id,bus,ei_weight\nZoë,701,96.5\nb,702,0\n\nSource: the register\nEnd of report,,\n",
		"# Exported today\nid,bus,ei_weight\n,-,-\nZoë,701,96.5\nid,bus,ei_weight\nb,702,0",
	} {
		c := must(new(Reader).Consumers(t.Context(), save(t, text)))(t)
		for i := range c.Rows {
			c.Rows[i].Line = 0
		}
		if !reflect.DeepEqual(c.Rows, want) || !c.HasWeights {
			t.Errorf("%q gave %+v", text, c.Rows)
		}
	}
}

func TestBadConsumers(t *testing.T) {
	for text, want := range map[string][]string{
		"id,bus,ei_wieght\na,1,2\n":               {`resembles "ei_weight"`, "k.columns.ei_weight", "k.ignore_columns"},
		"id,buss\na,1\n":                          {`resembles "bus"`},
		"id,weight_ei\na,1\n":                     {`resembles "ei_weight"`},
		"id,ei_weight (£/kg)\na,0.1\n":            {"has a unit"},
		"who,bus\na,1\n":                          {`no column "id"`, "k.columns.id"},
		"id,bus\na,1\na,2\n":                      {"data.csv:3", "also on line 2"},
		"id,bus,ei_weight\na,,1\nb,1,-1\nc,1,NaN": {"data.csv:2", "data.csv:3", "0 or more", "data.csv:4"},
		"id,bus,ei_weight\na,1,96,5\n":            {"4 cells", "put quotes around"},
		"id,bus\na,1\nFlat 2\n":                   {"data.csv:3", "empty"},
		"id,bus\n":                                {"no rows"},
	} {
		_, err := new(Reader).Consumers(t.Context(), save(t, text))
		wantError(t, err, want...)
	}
}

func TestColumnsByKey(t *testing.T) {
	f := save(t, "Sending,Receiving,R,x_ohm_per_km,rating_a\na,b,0.5,9,\nb,c,0.25,9,100\n")
	f.Columns = map[string]string{"from": "sending", "to": "receiving", "r_ohm": "R"}
	_, err := new(Reader).Lines(t.Context(), f)
	wantError(t, err, "no column of lengths", "k.ignore_columns")
	f.IgnoreColumns = []string{"x_ohm_per_km"}
	l := must(new(Reader).Lines(t.Context(), f))(t)
	want := []feeder.Line{{From: "a", To: "b", ROhm: 0.5}, {From: "b", To: "c", ROhm: 0.25, RatingA: 100}}
	if !reflect.DeepEqual(l.Lines, want) || !reflect.DeepEqual(l.Rows, []int{2, 3}) {
		t.Errorf("got %+v on lines %v", l.Lines, l.Rows)
	}
	f.Columns["form"] = "sending"
	_, err = new(Reader).Lines(t.Context(), f)
	wantError(t, err, "k.columns.form", `"from"`)
}

func TestPositionsNeedNoHeader(t *testing.T) {
	want := []feeder.Position{{Bus: "src", X: 1, Y: 2.5}, {Bus: "7", X: -3, Y: 4}}
	for _, text := range []string{"src, 1, 2.5\n7, -3, 4\n", "src  1 2.5 \n7 -3  4\n", "y,x,Bus\n2.5,1,src\n4,-3,7\n"} {
		if p := must(new(Reader).Positions(t.Context(), save(t, text)))(t); !reflect.DeepEqual(p.Positions, want) {
			t.Errorf("%q gave %+v", text, p.Positions)
		}
	}
}
