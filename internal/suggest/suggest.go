// Package suggest words the mend for a name that was not recognised.
package suggest

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

const maxListed = 12

// Hint returns `did you mean "x"?` when one of known is close to name, and
// otherwise lists the first few of known.
func Hint(name string, known []string) string {
	if best, ok := nearest(name, known); ok {
		return fmt.Sprintf("did you mean %q?", best)
	}
	return List(known)
}

// List names the first few of known as the choices.
func List(known []string) string {
	if len(known) == 0 {
		return "there is none to choose from"
	}
	list := strings.Join(known[:min(len(known), maxListed)], ", ")
	if len(known) > maxListed {
		list += fmt.Sprintf(" and %d more", len(known)-maxListed)
	}
	return "use one of " + list
}

func nearest(name string, known []string) (best string, ok bool) {
	name = strings.ToLower(name)
	least := max(2, len(name)/3) + 1
	for _, k := range known {
		lower := strings.ToLower(k)
		d := levenshtein.ComputeDistance(name, lower)
		if len(name) >= 3 && (strings.HasPrefix(lower, name) || strings.HasSuffix(lower, name)) {
			d = min(d, 2) // a dropped unit or qualifier
		}
		if d < least && d < max(len(name), len(lower)) { // the latter: something is alike
			best, least, ok = k, d, true
		}
	}
	return best, ok
}
