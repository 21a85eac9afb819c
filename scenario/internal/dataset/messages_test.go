package dataset

import (
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// keyedMessage is a message in the readers' source, with one key that it names.
type keyedMessage struct {
	place   string
	format  string         // its own words
	pattern *regexp.Regexp // of the finished text
	key     string         // "" if it is known only when the program runs
}

var (
	formatVerb = regexp.MustCompile(`%(\[\d\])?[\d.]*[a-z]`)
	sentence   = regexp.MustCompile(`[a-z] | [a-z]`)
	// keyInWords finds the keys that a message spells out, in place of calling KeyOf.
	keyInWords = regexp.MustCompile(`\b(period\.\w+|consumers\.file|\w+_columns?|fill_gaps|capacity_kw)\b`)
)

// notAdvice lists the messages that name a key and need no case that follows them.
var notAdvice = []string{
	"from ", " says", // they tell that a key was used
	"there are more than the limit of %d homes; check %s", // a million homes are too many for a quick test
}

// checkAdviceIsCovered fails for each key in a message of the readers that no case has followed.
func checkAdviceIsCovered(t *testing.T, cases []followed) {
	messages := keyedMessages(t)
	if len(messages) < len(cases)/2 {
		t.Fatalf("only %d keys were found in the source's messages", len(messages))
	}
	for _, m := range messages {
		if !slices.Contains(notAdvice, m.format) && !slices.ContainsFunc(cases, m.followedBy) {
			t.Errorf("%s: no case gets this message and then mends it by changing %q: %s", m.place, m.key, m.format)
		}
	}
}

// followed is what a case was told before and after it changed some keys.
type followed struct {
	before, after string
	changed       []string // as lines of TOML
}

func (m keyedMessage) followedBy(c followed) bool {
	return m.pattern.MatchString(c.before) && !m.pattern.MatchString(c.after) && slices.ContainsFunc(c.changed, func(line string) bool {
		return m.key == "" || strings.HasPrefix(line, m.key+" ") || strings.HasPrefix(line, m.key+".")
	})
}

// keyedMessages reads the source of the readers. A message is a call with a text
// among its arguments, or texts joined with +. It names a key by calling KeyOf or in its own words.
func keyedMessages(t *testing.T) (all []keyedMessage) {
	files, inMessage := token.NewFileSet(), map[ast.Node]bool{}
	for _, path := range slices.Concat(must(filepath.Glob("*.go"))(t), must(filepath.Glob("../table/*.go"))(t)) {
		if strings.HasSuffix(path, "_test.go") {
			continue
		}
		ast.Inspect(must(parser.ParseFile(files, path, nil, 0))(t), func(n ast.Node) bool {
			if keyCall(n) != nil && !inMessage[n] {
				t.Errorf("%v: name the key in the message itself, so that its advice can be checked", files.Position(n.Pos()))
			}
			var words, keys []string
			for _, operand := range operands(n) {
				if key := keyCall(operand); key != nil {
					keys = append(keys, keyName(key))
				} else if text := literal(operand); text != "" {
					words = append(words, text)
				}
				_, assigned := n.(*ast.AssignStmt)
				inMessage[operand] = !assigned
			}
			if call, ok := n.(*ast.CallExpr); ok && calls(call, "refuse") { // refuse(wrong, key, why)
				keys, words = words[:1], words[1:]
			}
			format := strings.Join(words, "%s")
			parts := formatVerb.Split(format, -1)
			if !sentence.MatchString(strings.Join(parts, "")) {
				return true
			}
			for i := range parts {
				parts[i] = regexp.QuoteMeta(parts[i])
			}
			for _, key := range slices.Concat(keys, keyInWords.FindAllString(format, -1)) {
				all = append(all, keyedMessage{files.Position(n.Pos()).String(), format, regexp.MustCompile(strings.Join(parts, ".*")), key})
			}
			return true
		})
	}
	return all
}

func operands(n ast.Node) []ast.Expr {
	switch n := n.(type) {
	case *ast.CallExpr:
		return n.Args
	case *ast.BinaryExpr:
		return []ast.Expr{n.X, n.Y}
	case *ast.AssignStmt:
		return n.Rhs
	}
	return nil
}

// keyCall returns the argument of a call of KeyOf, under any of its names, or nil.
func keyCall(n ast.Node) ast.Expr {
	if call, ok := n.(*ast.CallExpr); ok && calls(call, "KeyOf", "keyOf", "key") {
		return call.Args[0]
	}
	return nil
}

func calls(call *ast.CallExpr, names ...string) bool {
	name, ok := call.Fun.(*ast.Ident)
	if method, isMethod := call.Fun.(*ast.SelectorExpr); isMethod {
		name, ok = method.Sel, true
	}
	return ok && slices.Contains(names, name.Name)
}

// keyName returns the key in KeyOf("unit") or KeyOf("columns." + name).
func keyName(e ast.Expr) string {
	if sum, ok := e.(*ast.BinaryExpr); ok {
		return keyName(sum.X)
	}
	return strings.TrimSuffix(literal(e), ".")
}

func literal(e ast.Expr) string {
	if lit, ok := e.(*ast.BasicLit); ok && lit.Kind == token.STRING {
		text, _ := strconv.Unquote(lit.Value) // it was parsed
		return text
	}
	return ""
}
