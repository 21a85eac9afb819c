// Package vocab tells what the words in a column's name say about it, in the
// languages of utilities' exports. The words are listed in words.toml.
package vocab

import (
	_ "embed"
	"regexp"
	"strings"
	"sync"
	"unicode"

	"github.com/BurntSushi/toml"
	"golang.org/x/text/unicode/norm"

	"cdasweep/scenario/internal/table"
)

// Meaning is a set of the lists in words.toml.
type Meaning uint32

// The lists, in their order in words.toml, and then two meanings that need none.
const (
	Time Meaning = 1 << iota
	Start
	End
	Revised
	Year
	Month
	Day
	Hour
	Minute
	Period
	Row
	Consumption
	Import
	Generation
	Export
	NotPower
	Price
	Tariff
	Emissions
	Amount
	Power
	Register
	Other
	Total
	Part
	Home
	Meter
	Unit
	Filler
	Number  // a word has digits
	Unknown // a word is in no list, as a name would be
)

// Has reports whether m has any of some meanings.
func (m Meaning) Has(some Meaning) bool { return m&some != 0 }

// Only reports whether m has one of some meanings, and beside them at most those allowed.
func (m Meaning) Only(some, allowed Meaning) bool {
	return m.Has(some) && m&^(some|allowed|Filler|Power|Register) == 0
}

//go:embed words.toml
var wordsFile string

// index holds the lists: whole words, and patterns with *.
var index = sync.OnceValues(func() (words, patterns map[string]Meaning) {
	var lists map[string]string
	file, err := toml.Decode(wordsFile, &lists)
	if err != nil {
		panic(err)
	}
	words, patterns = map[string]Meaning{}, map[string]Meaning{}
	for i, name := range file.Keys() {
		for _, word := range strings.Fields(lists[name.String()]) {
			if strings.Contains(word, "*") {
				patterns[word] |= 1 << i
			}
			words[strings.Trim(word, "*")] |= 1 << i
		}
	}
	return words, patterns
})

// rewrites turn a name into plain words, in this order.
var rewrites = []struct {
	from *regexp.Regexp
	to   string
}{
	// Meters write the energy taken as A+ or as the OBIS code 1.8.0, and that fed in as A- or 2.8.0.
	{regexp.MustCompile(`\b[AP]\+|\+[AP]\b|\b1\.(8|29)\.\d\b|(?i:from grid)`), " import "},
	{regexp.MustCompile(`\b[AP]-($|[ )\]])|(^| )-[AP]\b|\b2\.(8|29)\.\d\b|(?i:to grid)`), " export "},
	{regexp.MustCompile(`(\p{Ll}{2})(\p{Lu}|co2)`), "$1 $2"},            // camel case
	{regexp.MustCompile(`[·\x{300}-\x{36f}]`), ""},                      // accents, and the sign in kW·h
	{regexp.MustCompile(`[ (\[]m\^?[3³]`), " gas "},                     // but a bare m3 may follow m1 and m2
	{regexp.MustCompile(`(?i)\bpower (consum|us)`), "energy $1"},        // as in everyday English
	{regexp.MustCompile(`(?i) (less|without|\(?excl\pL*\.?) \pL+`), ""}, // "Demand less solar" is demand
	// These are homes and addresses, not measures.
	{regexp.MustCompile(`(?i)\b(pv|solar|gas|water)( heated)? (home|house|street|lane|road|way)\b`), "home"},
}

var word = regexp.MustCompile(`(?:co2|\b[a-z]\d\b)|\pL+|\d+|#`)

// Of returns the meanings of all the words in a name.
func Of(name string) (m Meaning) {
	name = norm.NFD.String(strings.ReplaceAll(table.Shorten(name), "_", " "))
	for _, r := range rewrites {
		name = r.from.ReplaceAllString(name, r.to)
	}
	for _, w := range word.FindAllString(norm.NFC.String(strings.ToLower(name)), -1) {
		m |= ofWord(w)
	}
	return m
}

func ofWord(w string) (m Meaning) {
	words, patterns := index()
	if listed := words[w]; listed != 0 {
		return listed
	}
	if unicode.IsDigit(rune(w[len(w)-1])) {
		return Number
	}
	for pattern, meaning := range patterns {
		if strings.Contains(w, strings.Trim(pattern, "*")) && table.Fits(w, pattern) {
			m |= meaning
		}
	}
	if m&^(Time|Start|Power|Register) == 0 { // "Timeshare" may tell the time, or be a name
		m |= Unknown
	}
	return m
}
