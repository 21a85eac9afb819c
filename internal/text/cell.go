package text

import (
	"strings"
	"unicode"
)

// SafeCell makes a user's text safe as a CSV cell: text that a spreadsheet would
// run as a formula gets a leading apostrophe. It is not for numbers.
func SafeCell(s string) string {
	body := strings.TrimLeftFunc(s, unicode.IsSpace)
	if s != "" && (s[0] == '\t' || s[0] == '\r') || body != "" && strings.IndexByte("=+-@", body[0]) >= 0 {
		return "'" + s
	}
	return s
}
