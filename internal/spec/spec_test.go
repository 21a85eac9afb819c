package spec

import (
	"reflect"
	"strings"
	"testing"

	"cdasweep/internal/config"
)

func decode(t *testing.T, text string) (*Scenario, config.Problems) {
	t.Helper()
	tree, err := config.Parse("x.toml", text)
	if err != nil {
		t.Fatal(err)
	}
	return Decode(WithProviders(tree))
}

func TestANewerVersionIsTheOnlyProblem(t *testing.T) {
	s, problems := decode(t, "version = 2\nnovelty = true")
	if len(problems) != 1 || problems[0].Key != "version" {
		t.Errorf("got the problems:\n%v", problems)
	}
	if s.Feeder.Name != "ieee37" || len(s.Providers) != 3 {
		t.Errorf("later checks would stumble on the feeder %q and %d providers", s.Feeder.Name, len(s.Providers))
	}
}

func TestATinyNumberIsQuotedBriefly(t *testing.T) {
	if _, problems := decode(t, "feeder.voltage_kv = 1e-200"); !strings.Contains(problems.Error(), ": 1e-200 is out of range") {
		t.Errorf("got %q", problems.Error())
	}
}

func TestExampleCostsAreListedAsSuch(t *testing.T) {
	for text, want := range map[string]string{"example = true": "true", "example = false": "", "": ""} {
		s, problems := decode(t, "[providers.solar.costs]\ncapital_per_kw = 800\n"+text)
		if got := s.Providers[0].Costs.MarshalNode().Get("example").String(); got != want || problems != nil {
			t.Errorf("%q is listed as %q, with the problems %q", text, got, problems.Error())
		}
	}
}

func TestAPlantsKeysAreListedAsTheyCanBeReadAgain(t *testing.T) {
	s, problems := decode(t, `
		grid.feed_in_tariff = { scale = 2 }
		market.network_charge = { weekday = 0.05, weekend = 0, scale = 3 }
		providers.solar = { dispatch = "market", renewable_price = 0.15, export_limit_kw = 0 }`)
	listed := strings.Join(config.Encode(s).Lines(), "\n")
	again, more := decode(t, listed)
	if problems != nil || more != nil {
		t.Fatalf("problems: %v %v", problems, more)
	}
	if !reflect.DeepEqual(again.Grid, s.Grid) || !reflect.DeepEqual(again.Market, s.Market) || !reflect.DeepEqual(again.Providers, s.Providers) {
		t.Errorf("these keys give another scenario:\n%s", listed)
	}
}
