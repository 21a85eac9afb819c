package config

import (
	"fmt"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"
)

// Key spells a path as a dotted key, quoting the parts that need it.
func Key(path ...string) string {
	key := ""
	for _, part := range path {
		key = Join(key, part)
	}
	return key
}

// Join adds one part to a dotted key, which may be empty.
func Join(key, part string) string {
	if part == "" || strings.ContainsFunc(part, needsQuotes) {
		part = quote(part)
	}
	if key == "" {
		return part
	}
	return key + "." + part
}

func needsQuotes(r rune) bool {
	bare := 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' || r == '_' || r == '-'
	return !bare
}

// quote returns s as a TOML basic string.
func quote(s string) string {
	var b strings.Builder
	b.WriteByte('"')
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			b.WriteByte('\\')
			b.WriteRune(r)
		case r < ' ' || r == 0x7f:
			fmt.Fprintf(&b, `\u%04X`, r)
		default:
			b.WriteRune(r)
		}
	}
	b.WriteByte('"')
	return b.String()
}

// Split is the inverse of Key. Only a part that holds a dot or a quote needs quoting.
func Split(key string) ([]string, error) {
	path := strings.Split(key, ".")
	if strings.ContainsAny(key, `"'`) {
		path = nil
		if meta, err := toml.Decode(key+" = 0", new(struct{})); err == nil && len(meta.Keys()) == 1 {
			path = meta.Keys()[0]
		}
	}
	if len(path) == 0 || slices.Contains(path, "") {
		return nil, fmt.Errorf("%q is not a key: write it like providers.wind.generator_kw", key)
	}
	return path, nil
}

// Overlap tells whether two dotted keys are equal or one lies under the other.
func Overlap(a, b string) bool {
	if len(a) > len(b) {
		a, b = b, a
	}
	return strings.HasPrefix(b, a) && (len(a) == len(b) || b[len(a)] == '.')
}
