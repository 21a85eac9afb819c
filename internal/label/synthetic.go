package label

import (
	"slices"
	"strings"
)

// syntheticKinds names inputs by the end of their keys.
var syntheticKinds = []struct{ suffix, name string }{
	{"consumers.demand", "demand"}, {".profile", "generation"}, {"grid.price", "prices"}, {"grid.emissions", "emissions"},
	{".vehicles", "vehicles"}, {"consumers.ei_weight", "EI weights"}, {"consumers.buses", "consumers' buses"},
	{"consumers", "consumers"}, {"feeder", "the feeder"}, {"feeder.loads", "other loads"},
}

// SyntheticNote words a list of synthetic inputs' keys. It is empty if there are none.
func SyntheticNote(keys []string) string {
	var names []string
	for _, kind := range syntheticKinds {
		if slices.ContainsFunc(keys, func(key string) bool { return strings.HasSuffix(key, kind.suffix) }) {
			names = append(names, kind.name)
		}
	}
	if names == nil {
		return ""
	}
	return "Synthetic data: " + List(names) + "."
}
