package report

import (
	"bytes"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/parquet-go/parquet-go"

	"cdasweep/internal/label"
	"cdasweep/internal/spec"
	"cdasweep/sweep"
)

var mixed = tableSheet(sweep.Table{Name: "t", Columns: []string{"z", "-a"}, Rows: [][]sweep.Cell{
	{sweep.Number(-1.5), sweep.Text("=1+1")},
	{sweep.Number(math.NaN()), sweep.Number(701)},
}}).table(label.For(&spec.Scenario{}))

func TestCSVKeepsTextAsTextAndNumbersAsNumbers(t *testing.T) {
	var out bytes.Buffer
	if err := mixed.WriteCSV(&out); err != nil || out.String() != "z,'-a\n-1.5,'=1+1\n,701\n" {
		t.Errorf("got %q, %v", &out, err)
	}
}

func TestParquetReadsBack(t *testing.T) {
	var out bytes.Buffer
	if err := writeParquet(&out, &mixed); err != nil {
		t.Fatal(err)
	}
	type row struct {
		Z *float64 `parquet:"z,optional"`
		A *string  `parquet:"-a,optional"`
	}
	data := bytes.NewReader(out.Bytes())
	rows, err := parquet.Read[row](data, data.Size())
	if want := []row{{new(-1.5), new("=1+1")}, {nil, new("701")}}; err != nil || !reflect.DeepEqual(rows, want) {
		t.Errorf("rows = %+v, %v", rows, err)
	}
	file, err := parquet.OpenFile(data, data.Size())
	if err != nil || file.Schema().Fields()[0].Name() != "z" {
		t.Errorf("the columns lost their order: %v", err)
	}
}

func TestProseKeepsAMinusWithItsAmount(t *testing.T) {
	if got, want := string(prose("<b> earns -£12")), `&lt;b&gt; earns <span class="whole">-£1</span>2`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestFileNamesStayInTheirFolder(t *testing.T) {
	var names nameSet
	got := []string{names.claim("../up"), names.claim("Map"), names.claim("map"), names.claim("<script>")}
	if want := []string{"___up", "Map", "map-2", "_script_"}; !slices.Equal(got, want) {
		t.Errorf("names = %q, want %q", got, want)
	}
}
