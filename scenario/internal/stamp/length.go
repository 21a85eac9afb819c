package stamp

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var lengthForm = regexp.MustCompile(`^(\d+(?:\.\d+)?) ?(s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|d|days?)$`)

// ParseLength reads a length of time such as "30min", "2 hours" or "1d", of up to a year, in seconds.
func ParseLength(text string) (int64, error) {
	if m := lengthForm.FindStringSubmatch(strings.ToLower(strings.TrimSpace(text))); m != nil {
		n, _ := strconv.ParseFloat(m[1], 64) // the form admits only numbers, and one too large fails below
		if seconds := n * map[byte]float64{'s': 1, 'm': Minute, 'h': Hour, 'd': Day}[m[2][0]]; seconds <= 366*Day {
			return int64(math.Round(seconds)), nil
		}
	}
	return 0, fmt.Errorf(`%q is not a length of time of up to a year; write it like "30min", "2h" or "1d"`, text)
}

// FormatLength writes seconds as [ParseLength] reads them.
func FormatLength(seconds int64) string {
	switch {
	case seconds%Hour == 0:
		return fmt.Sprintf("%dh", seconds/Hour)
	case seconds%Minute == 0:
		return fmt.Sprintf("%dmin", seconds/Minute)
	}
	return fmt.Sprintf("%ds", seconds)
}
