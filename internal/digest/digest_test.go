package digest

import "testing"

func TestDifferentValuesDiffer(t *testing.T) {
	type pair struct{ A, B float64 }
	zero := 0.0
	values := [][]any{
		{pair{1, 0}}, {pair{0, 1}}, {pair{}}, {"ab", "c"}, {"a", "bc"},
		{[]float64{1}, []float64{2}}, {[]float64{1, 2}, []float64{}}, {struct{ P *float64 }{&zero}},
	}
	seen := map[Sum]int{}
	for i, v := range values {
		if j, ok := seen[Of(v...)]; ok {
			t.Errorf("%v and %v have one digest", values[j], v)
		}
		seen[Of(v...)] = i
	}
}

func TestAFieldCountsOnceItIsSet(t *testing.T) {
	type before struct{ A float64 }
	type after struct {
		New     []int
		A       float64
		Ignored int `digest:"-"`
	}
	if Of(before{1}) != Of(after{A: 1, New: []int{}, Ignored: 3}) {
		t.Error("an empty or ignored field changed the digest")
	}
	if Of(before{1}) == Of(after{A: 1, New: []int{0}}) {
		t.Error("a new field did not change the digest")
	}
}
