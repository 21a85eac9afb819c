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
	return m.Has(some) && m&^(some|allowed|Filler|Power) == 0
}

//go:embed words.toml
var wordsFile string

var load = sync.OnceValues(func() (words, patterns map[string]Meaning) {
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

var (
	// Meters write the energy taken as A+ or as the OBIS code 1.8.0, and that fed in as A- or 2.8.0.
	taken     = regexp.MustCompile(`\b[AP]\+|\+[AP]\b|\b1\.(8|29)\.\d\b|(?i:from[ _]grid)`)
	fedIn     = regexp.MustCompile(`\b[AP]-($|[ )\]])|(^| )-[AP]\b|\b2\.(8|29)\.\d\b|(?i:to[ _]grid)`)
	camelCase = regexp.MustCompile(`(\p{Ll}{2})(\p{Lu})`)
	powerUse  = regexp.MustCompile(`\bpower (consum|us)`)  // in everyday English that is energy
	accent    = regexp.MustCompile(`[\^·\x{300}-\x{36f}]`) // and the signs in m^3 and kW·h
	word      = regexp.MustCompile(`(?:co2|\b[a-z]\d\b)|\pL+|\d+|#`)
)

// Of returns the meanings of all the words in a name.
func Of(name string) (m Meaning) {
	name = fedIn.ReplaceAllString(taken.ReplaceAllString(table.Shorten(name), " import "), " export ")
	name = strings.ToLower(camelCase.ReplaceAllString(strings.ReplaceAll(name, "_", " "), "$1 $2"))
	name = accent.ReplaceAllString(norm.NFD.String(powerUse.ReplaceAllString(name, "energy $1")), "")
	for _, w := range word.FindAllString(norm.NFC.String(name), -1) {
		m |= ofWord(w)
	}
	return m
}

func ofWord(w string) (m Meaning) {
	words, patterns := load()
	if listed := words[w]; listed != 0 {
		return listed
	}
	if unicode.IsDigit(rune(w[len(w)-1])) {
		return Number
	}
	for pattern, meaning := range patterns {
		if table.Fits(w, pattern) {
			m |= meaning
		}
	}
	if m&^(Time|Start|Power) == 0 { // "Timeshare" may tell the time, or be a name
		m |= Unknown
	}
	return m
}
