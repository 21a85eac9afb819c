package dataset

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"cdasweep/scenario/internal/stamp"
)

// export is what a publisher's files mean without saying so in their header.
// Its stamps are in UTC unless the column is called local.
type export struct {
	name   string
	column string  // of a generator's output
	unit   string  // of that column
	sizeKW float64 // of that generator; 0 if the file does not say
	sample bool    // a stamp is the moment, within its hour, of the value that stands for the hour
}

var (
	pvgisStamp = regexp.MustCompile(`^\d{8}:\d{4}$`)
	pvgisSize  = regexp.MustCompile(`Nominal power of the PV system.*\(kWp\):[\s,;]*(\d+(?:[.,]\d+)?)`)
	ninjaSize  = regexp.MustCompile(`"capacity"+\s*:\s*"*([\d.]+(?:[eE][+-]?\d+)?)`)
)

// recognise knows PVGIS hourly, Renewables.ninja and Low Carbon London files.
// For others it returns the zero export.
func recognise(s *sheet) export {
	preamble := strings.Join(s.Preamble, "\n")
	size := func(pattern *regexp.Regexp) (kW float64) {
		if m := pattern.FindStringSubmatch(preamble); m != nil {
			kW, _ = strconv.ParseFloat(strings.Replace(m[1], ",", ".", 1), 64) // 0 asks the user
		}
		return kW
	}
	has := func(name string) bool { return slices.Contains(s.Header, name) }
	switch {
	case s.mostly(0, pvgisStamp.Match):
		return export{name: "PVGIS", column: "P", unit: "W", sizeKW: size(pvgisSize), sample: true}
	case strings.Contains(preamble, "Renewables.ninja"), has("time") && has("local_time") && has("electricity"):
		return export{name: "Renewables.ninja", column: "electricity", unit: "kW", sizeKW: size(ninjaSize)}
	case has("LCLid"):
		return export{name: "Low Carbon London"}
	}
	return export{}
}

var (
	utcInHeader    = regexp.MustCompile(`(?:^|[^A-Za-z])((?i:utc|gmt)(?:[+-]\d\d?(?::?\d\d)?)?)(?:$|[^A-Za-z/])|[a-z](UTC|GMT)$`)
	zoneInHeader   = regexp.MustCompile(`[(\[]([A-Z][A-Za-z]+/[A-Za-z_/]+|[A-Z]{2,3}T)[)\]]`)
	zoneInPreamble = regexp.MustCompile(`(?i:time ?zone)\W+([\w/+:-]+)`)
	ninjaLocalZone = regexp.MustCompile(`local_time in ([\w/+-]+)`)
)

// statedZone returns the zone that a file gives for a column of stamps, and
// where it says so. The zone is nil if the file is silent.
func statedZone(s *sheet, columns ...int) (*time.Location, string, error) {
	var header string
	for _, i := range columns {
		header += " " + s.name(i)
	}
	header = strings.TrimSpace(header)
	preamble, export := strings.Join(s.Preamble, "\n"), recognise(s)
	var found []string
	origin := "as the file says"
	switch local := strings.Contains(strings.ToLower(header), "local"); {
	case zoneInHeader.MatchString(header):
		found = zoneInHeader.FindStringSubmatch(header)
	case utcInHeader.MatchString(header):
		found = utcInHeader.FindStringSubmatch(header)
	case local && ninjaLocalZone.MatchString(preamble):
		found = ninjaLocalZone.FindStringSubmatch(preamble)
	case export.name != "" && !local:
		return time.UTC, "as in all " + export.name + " files", nil
	default:
		found = zoneInPreamble.FindStringSubmatch(preamble)
	}
	if found == nil {
		return nil, "", nil
	}
	name := strings.Join(found[1:], "")
	// An abbreviation such as CET is used both with and without summer time.
	if loc, err := stamp.LoadZone(name); err == nil && (loc == time.UTC || strings.ContainsAny(name, "/+-")) {
		return loc, origin, nil
	}
	return nil, "", s.Errorf(s.HeaderLine(), `the file gives its zone as %q, which is not clear; set %s to a name such as "Europe/London"`, name, s.file.KeyOf("time_zone"))
}
