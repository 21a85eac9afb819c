package spec

import (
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
