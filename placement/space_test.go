package placement

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestGrantFailsOnlyIfNoPlacementExists(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		wishes := rapid.SliceOfN(rapid.SliceOfNDistinct(rapid.IntRange(0, 4), 1, 3, rapid.ID), 1, 5).Draw(t, "wishes")
		s, total := &space{exclusive: true}, 1
		for _, buses := range wishes {
			s.candidates, total = append(s.candidates, slices.Sorted(slices.Values(buses))), total*len(buses)
			s.start = append(s.start, -1)
		}
		exists := s.everything(total).len > 1 // beside the start
		if got := s.grant(wishes); (got != nil) != exists || !s.allows(got) {
			t.Fatalf("got %v; a placement exists: %v", got, exists)
		}
	})
}
