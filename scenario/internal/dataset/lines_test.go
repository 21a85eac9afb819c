package dataset

import (
	"testing"
)

func wantLine(t *testing.T, f File, want ...float64) {
	t.Helper()
	l := must(new(Reader).Lines(t.Context(), f))(t)
	if len(l.Lines) != 1 {
		t.Fatalf("got %+v, want one line", l.Lines)
	}
	wantValues(t, []float64{l.Lines[0].ROhm, l.Lines[0].XOhm, l.Lines[0].RatingA}, want, 1e-12)
}

func TestFormsOfLines(t *testing.T) {
	for _, text := range []string{
		"from,to,length_km,r_ohm_per_km,x_ohm_per_km,rating_a\na,b,5,0.4,0.2,300",
		"From;To;Length (m);R1 [Ω/km];X1 [Ω/km];Ampacity\na;b;5000;0,4;0,2;300",
		"from,to,length_ft,R (ohm/mile),X (ohms per kft),rating_a\na,b,10000,1.056,0.1,300",
		"from,to,length,units,r_ohm_per_km,x_ohm,rating_a\na,b,500,m,4,1,300",
		"from_bus,to_bus,length_km,r_ohm_per_km,x_ohm_per_km,max_i_ka,parallel,in_service\na,b,10,0.4,0.2,0.15,2,True\na,c,1,1,1,1,1,False",
		"from,to,r_ohm,x_ohm,rating_a,length,r_ohm_per_km,status\na,b,2,1,300,7,9,existing",
		"from,to,r_ohm,x_ohm,rating_a,status\na,b,2,1,300,closed\nb,c,,,,Open",
		"from,to,r_ohm,x_ohm,rating_a,normally_open\na,b,2,1,300,\nb,c,1,1,1,yes",
	} {
		wantLine(t, save(t, text), 2, 1, 300)
	}
}

func TestBusesThatDifferInCase(t *testing.T) {
	for text, want := range map[string]string{"s,green,1\nGreen,b,1": "green", "s,green,1\nGreen,s,1": "Green"} {
		if l := must(new(Reader).Lines(t.Context(), save(t, "from,to,r_ohm\n"+text)))(t); l.Lines[1].From != want {
			t.Errorf("%q gave %+v", text, l.Lines)
		}
	}
}

func TestPhasesOfConsumers(t *testing.T) {
	c := must(new(Reader).Consumers(t.Context(), save(t, "id,Phase\na,1\nb,B\nc,L3\nd,\ne,single\n")))(t)
	var got []float64
	for _, row := range c.Rows {
		got = append(got, float64(row.Phase))
	}
	wantValues(t, got, []float64{1, 2, 3, 0, 0}, 0)
	wantText(t, c.Info.text(), `the phase "single"`)
}
