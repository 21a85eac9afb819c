package record

import (
	"fmt"
	"math"
	"reflect"
	"testing"
	"time"

	"cdasweep/figures"
	"cdasweep/sweep"
)

// stored pins the format: records of this form are in users' folders.
const stored = `{"Panels":{"Title":"a \"week\"","Figures":[{"Chart":{"X":{"Start":"2013-10-26T00:00:00+01:00 Europe/London"},` +
	`"Series":[{"X":[0,1,2],"Y":["NaN","-Inf",0.1],"Style":1,"Dash":1}]}},{"HeatMap":{"Values":[[1],[]],"Best":[{}]}}]}}`

func TestAFigureIsStoredAsItsData(t *testing.T) {
	london, err := time.LoadLocation("Europe/London")
	if err != nil {
		t.Fatal(err)
	}
	var drawing sweep.Drawing = figures.Panels{Title: `a "week"`, Figures: []figures.Figure{
		figures.Chart{
			X:      figures.Axis{Start: time.Date(2013, 10, 26, 0, 0, 0, 0, london)},
			Series: []figures.Series{{X: []float64{0, 1, 2}, Y: []float64{math.NaN(), math.Inf(-1), 0.1}, Style: 1, Dash: 1}},
		},
		figures.HeatMap{Values: [][]float64{{1}, {}}, Best: []figures.Cell{{}}},
	}}
	if got, err := appendData(nil, reflect.ValueOf(&drawing).Elem()); string(got) != stored || err != nil {
		t.Errorf("stored as\n%s, %v, want\n%s", got, err, stored)
	}
	var back sweep.Drawing
	if err := setData(reflect.ValueOf(&back).Elem(), []byte(stored)); err != nil || fmt.Sprint(back) != fmt.Sprint(drawing) {
		t.Fatalf("read back as\n%v, %v, want\n%v", back, err, drawing)
	}
	if hour := back.(figures.Panels).Figures[0].(figures.Chart).X.Start.Add(48 * time.Hour).Hour(); hour != 23 {
		t.Errorf("two days on it is %d:00, and the clocks have gone back to 23:00", hour)
	}
}
