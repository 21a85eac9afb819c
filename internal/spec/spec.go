// Package spec declares the keys of an experiment file, their defaults and
// the checks that need no data. docs/experiment.md is its manual.
package spec

import (
	"time"

	"cdasweep/internal/config"
	"cdasweep/model/auction"
)

// Version is the newest format of experiment files that this program reads.
const Version = 1

// Scenario is an experiment file with its defaults filled in.
type Scenario struct {
	Version    int    `toml:"version" range:"[1,inf)"`
	Name       string `toml:"name"`
	Seed       int64  `toml:"seed"`
	Currency   string `toml:"currency"`
	Replicates int    `toml:"replicates" range:"[1,10000]"`

	Period    Period    `toml:"period"`
	Grid      Grid      `toml:"grid"`
	Market    Market    `toml:"market"`
	Feeder    Feeder    `toml:"feeder"`
	Consumers Consumers `toml:"consumers"`
	Providers Providers `toml:"providers"`
	Solver    Solver    `toml:"solver"`
	Finance   Finance   `toml:"finance"`

	// These keys say how to run a scenario, not what it is; see RunKeys.
	Extends   *config.Node `toml:"extends"`
	Studies   *config.Node `toml:"studies"`
	Output    *config.Node `toml:"output"`
	Slurm     *config.Node `toml:"slurm"`
	MaxPoints *config.Node `toml:"max_points"`
	MaxDays   *config.Node `toml:"max_days"`
}

// RunKeys are the top-level keys that no result depends on and no axis can vary.
var RunKeys = []string{"extends", "studies", "output", "slurm", "max_points", "max_days"}

// Grid is the supply that the community is connected to.
type Grid struct {
	Price       Series `toml:"price"`
	Emissions   Series `toml:"emissions"`
	ExportPrice Series `toml:"feed_in_tariff"`
	// FeedInTariff is ExportPrice where that is a plain number, and otherwise 0.
	FeedInTariff float64
}

// Market holds the auction's rules.
type Market struct {
	Unsold        string `toml:"unsold" oneof:"none|export"`
	NetworkCharge Series `toml:"network_charge"` // per kWh sold locally
}

// Solver chooses and tunes the solver.
type Solver struct {
	Name             string  `toml:"name" oneof:"native|highs"`
	Gap              float64 `toml:"gap" range:"[0,1)"`
	Effort           int     `toml:"effort" range:"[1,inf)"`
	Command          string  `toml:"command"`
	TimeLimitSeconds float64 `toml:"time_limit_s" range:"[0,1e6]"`
}

// TimeLimit returns the limit on each round under HiGHS; 0 is none.
func (s Solver) TimeLimit() time.Duration {
	return time.Duration(s.TimeLimitSeconds * float64(time.Second))
}

func defaults() *Scenario {
	return &Scenario{
		Version: Version, Seed: 1, Currency: "£", Replicates: 1,
		Period:    Period{Start: Date{2013, 10, 29}, Days: 1, TimeZone: "UTC"},
		Grid:      Grid{Price: newSeries(), Emissions: newSeries(), ExportPrice: constantSeries(0.055)},
		Market:    Market{Unsold: "none", NetworkCharge: constantSeries(0)},
		Feeder:    defaultFeeder(),
		Consumers: defaultConsumers(),
		Solver:    Solver{Name: "native", Gap: auction.DefaultGap, Effort: auction.DefaultEffort, Command: "highs"},
	}
}

// Decode reads and checks a tree. Where there are problems, the keys at fault
// keep their defaults, so that checking can go on.
func Decode(tree *config.Node) (*Scenario, config.Problems) {
	s, d := defaults(), &config.Decoder{Root: tree}
	d.Decode("", tree, s)
	if s.Solver.Effort > auction.MaxEffort {
		d.Errorf("solver.effort", "%d is out of range: it must be at most %d", s.Solver.Effort, auction.MaxEffort)
	}
	s.Period.check(d)
	s.Grid.FeedInTariff, _ = s.Grid.ExportPrice.Constant()
	s.Grid.Emissions.checkNotNegative(d, "grid.emissions")
	s.Feeder.complete(d)
	s.Consumers.complete(d, s.Period)
	if s.Version > Version { // other problems may be features of that version
		d.Problems = nil
		d.Errorf("version", "the file has format version %d and this program reads up to %d: install a newer sweep", s.Version, Version)
	}
	return s, d.Problems
}
