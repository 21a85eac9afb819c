package suggest

import "testing"

func TestHint(t *testing.T) {
	known := []string{"A", "generator_kw", "seed"}
	for name, want := range map[string]string{
		"sead":      `did you mean "seed"?`,
		"Generator": `did you mean "generator_kw"?`,
		"17":        "use one of A, generator_kw, seed",
	} {
		if got := Hint(name, known); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}
