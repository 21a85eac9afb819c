package sweep

import (
	"fmt"
	"strings"
	"testing"
)

func cellsOf(t *testing.T, table string) (points [][]Cell) {
	t.Helper()
	study, _ := load(t, small+table).Studies[0].Study.(plainGrid)
	for i := range study.Design().Len {
		points = append(points, study.grid.Cells(study.Design().At(i)))
	}
	return points
}

func TestLayouts(t *testing.T) {
	const two = "axes.seed = [7, 8]\naxes.providers.wind.generator_kw = { from = 0.1, to = 0.2, step = 0.1 }\n"
	for table, want := range map[string]string{
		two:                              "[[7 0.1] [7 0.2] [8 0.1] [8 0.2]]",
		two + `design = "linked"`:        "[[7 0.1] [8 0.2]]",
		two + `design = "one-at-a-time"`: "[[1 100] [7 100] [8 100] [1 0.1] [1 0.2]]",
		"design = 'one-at-a-time'\naxes.providers.wind.battery = { capacity_kwh = [54], power_kw = [5] }": "[[27 10] [54 20] [27 5]]",
		`axes."market.unsold" = "export"`:                              "[[export]]",
		two + "axes.name = ['a', 'b']\n" + `linked = ["seed", "name"]`: "[[7 0.1 a] [7 0.2 a] [8 0.1 b] [8 0.2 b]]",
	} {
		if got := fmt.Sprint(cellsOf(t, table)); got != want {
			t.Errorf("%s:\ngot  %s\nwant %s", table, got, want)
		}
	}
}

func TestLatinHypercubeFillsEveryStratumOnce(t *testing.T) {
	const table = `samples = 20
axes = { "providers.wind.generator_kw" = { from = 0, to = 200 }, "providers.wind.bus" = [701, 702] }`
	points := cellsOf(t, table)
	strata, buses := map[int]bool{}, map[string]int{}
	for _, p := range points {
		kw, _ := p[0].Float()
		strata[int(kw/10)] = true
		buses[p[1].String()]++
	}
	if len(strata) != 20 || buses["701"] != 10 || fmt.Sprint(points) != fmt.Sprint(cellsOf(t, table)) {
		t.Errorf("uneven or unrepeatable: %v", points)
	}
}

func TestSamplesOfWholeNumbersAreWhole(t *testing.T) {
	counts := map[string]int{}
	for _, p := range cellsOf(t, "samples = 8\naxes.consumers.count = { from = 2, to = 5 }") {
		counts[p[0].String()]++
	}
	if got := fmt.Sprint(counts); got != "map[2:2 3:2 4:2 5:2]" {
		t.Errorf("sampled %s", got)
	}
}

func TestBadDesignsAreRefusedBeforeRunning(t *testing.T) {
	for table, want := range map[string]string{
		`axes = { "grid.feed_in_tarif" = [1] }`:                             `x.toml:4: grid.feed_in_tarif: unknown key: did you mean "feed_in_tariff"?`,
		`axes = { "providers.wind.generator_kw" = [1, -1] }`:                "x.toml:4: providers.wind.generator_kw: -1 is out of range",
		`axes = { "providers.wimd.generator_kw" = [1] }`:                    `unknown provider: did you mean "wind"?`,
		`axes = { "providers.wind.bus" = [701, 9] }`:                        `no bus "9"`,
		`axes = { "output.pdf" = [true] }`:                                  "says how to run",
		`axes = { seed = [1, 2], name = ["a"] }` + "\ndesign = 'linked'":    "equally many",
		`axes = { seed = [1] }` + "\nlinked = ['sed']":                      `did you mean "seed"?`,
		`axes = { seed = { from = 1, to = 1e12, step = 1 } }`:               "1,000,000,000,000 points and the limit is 10,000,000",
		`axes = { seed = { from = 1, to = 9 } }` + "\nsamples = 2000000000": "raise max_points",
		`axes = { seed = [1] }` + "\nreplicate = 2":                         `did you mean "replicates"?`,
		`kind = "gird"`: `did you mean "grid"?`,
		`axes = { seed = [1] }` + "\n[studies.'../up']\nkind = 'grid'": "output folder",
		`axes = { seed = [1] }` + "\n[studies.journal]\nkind = 'grid'": "rename the study",
	} {
		if _, err := tryLoad(t, small+table); !IsBadInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s:\ngot  %v\nwant %s", table, err, want)
		}
	}
}
