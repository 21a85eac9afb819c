package opendss

import (
	"strings"
)

// field is one word of a command: name=value, or a value alone.
type field struct {
	name  string // in lower case
	value string // without its quotes or brackets
}

const (
	blanks  = " \t"
	openers = `"'([{`
	closers = `"')]}`
)

// split cuts a command into fields and drops its comment.
func split(text string) []field {
	var fields []field
	for {
		text = strings.TrimLeft(text, blanks+",")
		if text == "" || isComment(text) {
			return fields
		}
		var f field
		f.value, text = token(text)
		if rest, named := strings.CutPrefix(strings.TrimLeft(text, blanks), "="); named {
			f.name = strings.ToLower(f.value)
			f.value, text = token(strings.TrimLeft(rest, blanks))
		}
		fields = append(fields, f)
	}
}

func isComment(text string) bool {
	return strings.HasPrefix(text, "!") || strings.HasPrefix(text, "//")
}

// token takes one word off the front of text. As in OpenDSS, quotes do not
// nest, and one left open runs to the end of the line.
func token(text string) (word, rest string) {
	if text == "" {
		return "", ""
	}
	if i := strings.IndexByte(openers, text[0]); i >= 0 {
		word, rest, _ = strings.Cut(text[1:], closers[i:i+1])
		return strings.TrimSpace(word), rest
	}
	for i := range len(text) {
		if strings.IndexByte(blanks+",=", text[i]) >= 0 || isComment(text[i:]) {
			return text[:i], text[i:]
		}
	}
	return text, ""
}

// items returns the members of an array value.
func items(value string) []string {
	var words []string
	for _, f := range split(value) {
		words = append(words, f.value)
	}
	return words
}
