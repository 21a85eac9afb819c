package scenario

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"cdasweep/internal/text"
	"cdasweep/model/feeder"
	"cdasweep/model/feeder/circuit"
	"cdasweep/scenario/internal/dataset"
	"cdasweep/scenario/internal/matpower"
	"cdasweep/scenario/internal/opendss"
)

// feederFile is a feeder as read, before it is checked. It is frozen in result folders.
type feederFile struct {
	Network  feeder.Network
	SourcePU float64 // 0 where the file does not say
	Rows     []int   // the file's line for each of Network.Lines, where known
	Info     dataset.Info

	// See opendss.Model. A table has none of these, and nor has a model frozen under model revision 1.
	Circuit    *circuit.Description `json:",omitempty"`
	Generation []feeder.Load        `json:",omitempty"`
	LoadBuses  []string             `json:",omitempty"`
}

// feederFormat is a kind of feeder file other than a table of lines.
type feederFormat struct {
	name       string
	extensions string // each between spaces
	sign       string // a regular expression that the start of such a file matches, whatever its name
	read       func(path string) (*opendss.Model, error)
	convert    string // how to, if it cannot be read
}

const exportToOpenDSS = "convert it to OpenDSS, with the program's own export or with NREL's DiTTo, and name the master script"

var feederFormats = []feederFormat{
	{name: "an OpenDSS model", extensions: " .dss ", sign: `(?im)^\s*(new\s+"?(object\s*=\s*)?circuit\.|(redirect|compile)\s+[^\s,;])`, read: opendss.Read},
	{name: "a MATPOWER case", extensions: " .m ", sign: `(?m)^\s*(function\s+mpc\s*=|mpc\.\w+\s*=)`, read: matpower.Read},
	{name: "a pandapower network", extensions: " .p .pkl .pickle ", sign: `pandapower(Net|\.auxiliary)`,
		convert: `save its lines as a table with net.line.to_csv("lines.csv", index=False), or its case with pandapower.converter.to_mpc and MATPOWER's savecase`},
	{name: "a GridLAB-D model", extensions: " .glm ", sign: `(?m)^\s*(module\s+powerflow|object\s+(node|meter|overhead_line)\b)`,
		convert: "convert it with NREL's DiTTo (ditto-cli convert --from gridlabd --to opendss), and name the master script"},
	{name: "a binary MATLAB file", extensions: " .mat ", sign: `^MATLAB \d`, convert: "write it as text with MATPOWER's savecase('case.m', mpc)"},
	{name: "a PSS/E case", extensions: " .raw .rawx .sav ", convert: "convert it with MATPOWER's psse2mpc('case.raw', 'case.m')"},
	{name: "a CIM model", extensions: " .rdf ", sign: `<rdf:RDF`, convert: "convert it to OpenDSS with CIMHub, and name the master script"},
	{name: "a CYME model", extensions: " .sxst .xst ", sign: `(?m)^CYME_VERSION\s*=`, convert: exportToOpenDSS},
	{name: "a Synergi or CYME database", extensions: " .mdb .accdb ", convert: exportToOpenDSS},
	{name: "a PowerFactory project", extensions: " .pfd .dgs ", convert: exportToOpenDSS},
	{name: "a JSON file", extensions: " .json ", convert: "give a table of lines, an OpenDSS model or a MATPOWER case"},
}

// formatOf tells a file's format from its name and its start. It returns nil for a table.
func formatOf(path string) *feederFormat {
	const headBytes = 1 << 16
	var head string
	if file, err := os.Open(path); err == nil { // the reader reports a file that cannot be read
		raw, _ := io.ReadAll(io.LimitReader(file, headBytes))
		file.Close()
		if head, err = text.Decode(raw); err != nil {
			head = string(raw)
		}
	}
	extension := " " + strings.ToLower(filepath.Ext(path)) + " "
	for i, f := range feederFormats {
		if extension != "  " && strings.Contains(f.extensions, extension) || f.sign != "" && regexp.MustCompile(f.sign).MatchString(head) {
			return &feederFormats[i]
		}
	}
	return nil
}

func (r *resolver) readFeeder() (*feederFile, error) {
	file := r.spec.Feeder.File
	format := formatOf(file.File)
	switch {
	case format == nil:
		lines, err := r.reader.Lines(r.ctx, file)
		if err != nil {
			return nil, err
		}
		return &feederFile{Network: feeder.Network{Lines: lines.Lines}, Rows: lines.Rows, Info: lines.Info}, nil
	case format.read == nil:
		return nil, fmt.Errorf("%s is %s, which cannot be read: %s", file.File, format.name, format.convert)
	}
	m, err := format.read(file.File)
	if err != nil {
		return nil, err
	}
	_, kind, _ := strings.Cut(format.name, " ")
	info := facts(append([]string{kind}, m.Notes...)...)
	info.Files = m.Files
	for _, warning := range m.Warnings {
		info.Warnings = append(info.Warnings, fmt.Sprintf("in %s, %s", filepath.Base(file.File), warning))
	}
	return &feederFile{Network: m.Network, SourcePU: m.SourcePU, Info: info, Circuit: m.Circuit, Generation: m.Generation, LoadBuses: m.LoadBuses}, nil
}
