package opendss

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"cdasweep/model/feeder"
	"cdasweep/scenario/internal/dataset"
)

// script is the state of the command interpreter.
type script struct {
	inventory *inventory
	hertz     float64           // DefaultBaseFrequency, which outlasts Clear
	active    *element          // what a continuation line edits
	vars      map[string]string // by lower-case name, with its @
	dir       string            // where relative paths start
	running   []os.FileInfo     // the chain of redirects
	at        place
	files     []dataset.FileHash
	problems  []error
}

// runFile runs each command of a file. It returns an error only if the file cannot be run at all.
func (s *script) runFile(path string) error {
	lines, info, err := s.readLines(path)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(s.running, func(outer os.FileInfo) bool { return os.SameFile(outer, info) }) {
		return fmt.Errorf("%s is already being read, so the redirects go round in a circle: remove one", path)
	}
	dir, at := s.dir, s.at
	s.dir, s.running = filepath.Dir(path), append(s.running, info)
	defer func() { s.dir, s.at, s.running = dir, at, s.running[:len(s.running)-1] }()

	inComment := false
	for i, text := range lines {
		text = strings.TrimSpace(text)
		if inComment || strings.HasPrefix(text, "/*") {
			inComment = !strings.Contains(text, "*/")
			continue
		}
		s.at = place{path, i + 1}
		if rest, ok := strings.CutPrefix(text, "~"); ok {
			text = "more " + rest
		}
		if fields := s.expand(split(text)); len(fields) > 0 {
			s.report(s.run(fields))
		}
	}
	return nil
}

func (s *script) report(err error) {
	if err != nil {
		s.problems = append(s.problems, s.at.errorf("%w", err))
	}
}

// expand replaces the variables among the values.
func (s *script) expand(fields []field) []field {
	for i, f := range fields {
		name, nodes, dotted := strings.Cut(f.value, ".")
		if value, ok := s.vars[strings.ToLower(name)]; ok {
			fields[i].value = value
			if dotted {
				fields[i].value += "." + nodes
			}
		}
	}
	return fields
}

// verbs are OpenDSS's commands in its own order, as far as they are needed to
// tell the abbreviations of those that bear on the network.
var verbs = strings.Fields(`new edit more select save show solve enable disable plot reset compile set dump open close
	redirect clear calcvoltagebases setkvbase export allocateloads buscoords makebuslist makeposseq reduce distribute
	estimate reconductor cd rephase setbusxy setloadandgenkv obfuscate latlongcoords batchedit var remove clearall`)

func (s *script) run(fields []field) error {
	if !strings.EqualFold(fields[0].value, "solve") {
		s.inventory.solved = false
	}
	if fields[0].name != "" {
		return s.assignment(fields)
	}
	word, args := strings.ToLower(fields[0].value), fields[1:]
	verb := ""
	if i := lookUp(verbs, word); i >= 0 {
		verb = verbs[i]
	}
	switch verb {
	case "clear", "clearall":
		s.inventory, s.active = newInventory(s), nil
	case "more":
		return s.edit(args)
	case "set":
		return s.set(args)
	case "solve":
		defer s.inventory.solve()
		return s.set(args)
	case "calcvoltagebases":
		s.inventory.rememberForBases()
	case "setkvbase":
		return s.inventory.setBase(args)
	case "allocateloads", "estimate":
		s.inventory.unallocated = true
	case "save", "show", "plot", "reset", "dump", "export", "makebuslist", "distribute":
		s.inventory.notes.add("ignored commands", verb)
	case "var":
		for _, f := range args {
			if strings.HasPrefix(f.name, "@") {
				s.vars[f.name] = f.value
			}
		}
	case "setbusxy":
		return s.position(args, false)
	case "remove", "reduce", "makeposseq", "reconductor", "rephase", "setloadandgenkv", "obfuscate":
		return fmt.Errorf("%s is not supported: run it in OpenDSS and read the output of Save Circuit", verb)
	case "":
		if len(args) > 1 && args[1].name != "" && isModelled(args[0].value) && !slices.Contains([]string{"visualize", "formedit"}, word) {
			return fmt.Errorf("unknown command %q: use New or Edit", fields[0].value)
		}
		s.inventory.notes.add("ignored commands", word)
	default:
		if len(args) == 0 {
			return fmt.Errorf("%s needs a name after it", verb)
		}
		return s.runOn(verb, args[0].value, args[1:])
	}
	return nil
}

// runOn runs a command whose first argument names a file or an element.
func (s *script) runOn(verb, name string, args []field) error {
	switch verb {
	case "redirect", "compile":
		return s.redirect(name, verb == "compile")
	case "cd":
		s.changeDir(name)
		return nil
	case "buscoords", "latlongcoords":
		return s.readPositions(name, verb == "latlongcoords")
	case "batchedit":
		class, pattern, _ := strings.Cut(name, ".")
		return s.batchEdit(class, pattern, args)
	case "enable", "disable":
		args = []field{{"enabled", fmt.Sprint(verb == "enable")}}
		if class, all := strings.CutSuffix(name, ".*"); all {
			return s.batchEdit(class, "", args)
		}
	}
	var err error
	if s.active, err = s.inventory.element(name, verb == "new", s.at); err != nil {
		s.active = &element{} // its continuation lines are no further problem
		return err
	}
	switch verb {
	case "open", "close":
		return s.active.operate(verb == "open", args)
	case "select":
		return nil
	}
	return s.edit(args)
}

// assignment runs "Line.a.length=2", or "length=2" on the active element.
func (s *script) assignment(fields []field) error {
	dot := strings.LastIndexByte(fields[0].name, '.')
	if dot < 0 {
		return s.edit(fields)
	}
	name := fields[0].name[:dot]
	fields[0].name = fields[0].name[dot+1:]
	return s.runOn("edit", name, fields)
}

func (s *script) edit(fields []field) error {
	if s.active == nil {
		return errors.New("this line continues nothing: start with New or Edit")
	}
	for _, err := range s.inventory.edit(s.active, fields) {
		s.report(err)
	}
	return nil
}

func (s *script) batchEdit(class, pattern string, fields []field) error {
	names, err := regexp.Compile("(?i)" + pattern)
	if err != nil {
		return fmt.Errorf("%q is no regular expression: write it as in Line..*", pattern)
	}
	for _, e := range s.inventory.elements {
		if strings.EqualFold(e.class, class) && names.MatchString(e.name) {
			s.active = e
			s.report(s.edit(fields))
		}
	}
	return nil
}

// position records "bus x y", or "bus latitude longitude".
func (s *script) position(fields []field, latitudeFirst bool) error {
	if len(fields) < 3 {
		return errors.New("give a bus and two coordinates")
	}
	x, errX := number(fields[1].value)
	y, errY := number(fields[2].value)
	if errX != nil || errY != nil {
		return fmt.Errorf("bus %s is at (%s, %s): give two numbers", fields[0].value, fields[1].value, fields[2].value)
	}
	if latitudeFirst != (fields[1].name == "y") {
		x, y = y, x
	}
	s.inventory.positions[strings.ToLower(fields[0].value)] = feeder.Position{X: x, Y: y}
	return nil
}

// lookUp returns the index of word among names, or else of the first name that it abbreviates, or -1.
func lookUp(names []string, word string) int {
	if i := slices.Index(names, word); i >= 0 || word == "" {
		return i
	}
	return slices.IndexFunc(names, func(name string) bool { return strings.HasPrefix(name, word) })
}
