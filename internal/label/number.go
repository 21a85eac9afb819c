// Package label words numbers, metrics and keys for people, the same way in
// answers, figures and the report.
package label

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// absent stands for a number that does not exist.
const absent = "n/a"

// Fixed returns v with the given decimals and its thousands grouped.
func Fixed(v float64, decimals int) string {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return absent
	}
	digits := strconv.FormatFloat(math.Abs(v), 'f', decimals, 64)
	sign := ""
	if v < 0 && strings.Trim(digits, "0.") != "" {
		sign = "-"
	}
	whole, _, _ := strings.Cut(digits, ".")
	for at := len(whole) - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return sign + digits
}

// Number returns v to four significant digits, keeping all of its whole part.
func Number(v float64) string {
	if v == 0 || math.IsNaN(v) || math.IsInf(v, 0) {
		return Fixed(v, 0)
	}
	decimals := min(max(3-int(math.Floor(math.Log10(math.Abs(v)))), 0), 9)
	if decimals == 0 {
		return Fixed(v, 0)
	}
	return strings.TrimSuffix(strings.TrimRight(Fixed(v, decimals), "0"), ".")
}

// Int returns n with its thousands grouped.
func Int(n int) string { return Fixed(float64(n), 0) }

// Count returns "1 day" or "3 days".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Int(n) + " " + noun
}

// Percent returns a share as a percentage: 0.241 is "24.1%".
func Percent(share float64) string {
	switch {
	case math.IsNaN(share):
		return absent
	case share != 0 && math.Abs(share) < 0.01:
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(100*share, 'g', 2, 64), 64)
		return Number(rounded) + "%"
	}
	return strings.TrimSuffix(Fixed(100*share, 1), ".0") + "%"
}

// Money returns an amount like "£32.26", "-£1,204" or "32.26 EUR".
func Money(currency string, v float64) string {
	decimals := 2
	switch size := math.Abs(v); {
	case size >= 1000:
		decimals = 0
	case size > 0 && size < 0.1:
		decimals = 3
	}
	return withCurrency(currency, Fixed(v, decimals))
}

func withCurrency(currency, amount string) string {
	if last, _ := utf8.DecodeLastRuneInString(currency); amount == absent || currency == "" {
		return amount
	} else if !unicode.Is(unicode.Sc, last) {
		return amount + " " + currency
	}
	if size, negative := strings.CutPrefix(amount, "-"); negative {
		return "-" + currency + size
	}
	return currency + amount
}

// Duration returns d as precisely as anyone waiting for it cares.
func Duration(d time.Duration) string {
	switch {
	case d < time.Second:
		return Number(float64(d.Round(100*time.Microsecond))/float64(time.Millisecond)) + " ms"
	case d < time.Minute:
		return fmt.Sprintf("%.1f s", d.Seconds())
	case d < 2*time.Hour:
		return fmt.Sprintf("%.1f min", d.Minutes())
	}
	return Fixed(d.Hours(), 1) + " h"
}

// List joins items as "a, b and c".
func List(items []string) string {
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:len(items)-1], ", ") + " and " + items[len(items)-1]
}
