package config

import (
	"fmt"
	"strings"
)

// Setting gives a dotted key a value.
type Setting struct {
	Key   string
	Value *Node
}

func (s Setting) String() string { return s.Key + "=" + s.Value.Plain() }

// SetFlag is the Origin's file of a value given on the command line.
const SetFlag = "--set"

// ParseSetting reads key=value. The value is TOML, or else a bare string.
func ParseSetting(arg string) (Setting, error) {
	at := equalsSign(arg)
	if at < 0 {
		return Setting{}, fmt.Errorf("%s %s: write key=value, like period.days=7", SetFlag, arg)
	}
	key, text := strings.TrimSpace(arg[:at]), strings.TrimSpace(arg[at+1:])
	value := NewString(text)
	if tree, err := Parse(SetFlag, "v = "+text); err == nil && len(tree.Items) == 1 {
		value = tree.Items[0]
	} else if strings.HasPrefix(text, "[") || strings.HasPrefix(text, "{") {
		return Setting{}, fmt.Errorf("%s %s: the value is not a TOML list or table: close its brackets and put strings in quotes", SetFlag, arg)
	}
	value.walk(key, func(_ string, n *Node) { n.Origin = Origin{File: SetFlag} })
	return Setting{key, value}, nil
}

// equalsSign returns the index of the first = outside quotes, or -1.
func equalsSign(s string) int {
	var open rune
	for i, r := range s {
		switch {
		case r == open:
			open = 0
		case open != 0:
		case r == '"' || r == '\'':
			open = r
		case r == '=':
			return i
		}
	}
	return -1
}

// With returns the tree with a setting applied. As with `extends`, tables
// merge and other values replace.
func (n *Node) With(s Setting) (*Node, error) {
	path, err := Split(s.Key)
	if err != nil {
		return nil, Problem{Origin: s.Value.Origin, Message: err.Error()}
	}
	for i := 1; i < len(path); i++ {
		if above := n.Get(path[:i]...); above != nil && above.Kind != Table {
			return nil, Problem{s.Value.Origin, s.Key, fmt.Sprintf("%s is %s, which has no keys: set it as a whole", Key(path[:i]...), above)}
		}
	}
	over := s.Value
	for i := len(path) - 1; i >= 0; i-- {
		over = &Node{Keys: path[i : i+1], Items: []*Node{over}, Origin: s.Value.Origin}
	}
	return merge(n, over), nil
}

// Flatten lists a table whose keys are scenario keys, quoted or nested. It
// descends into each table for which whole returns false.
func (n *Node) Flatten(whole func(*Node) bool) []Setting {
	var out []Setting
	for i, item := range n.Items {
		if item.Kind != Table || len(item.Keys) == 0 || whole(item) {
			out = append(out, Setting{n.Keys[i], item})
			continue
		}
		for _, s := range item.Flatten(whole) {
			out = append(out, Setting{n.Keys[i] + "." + s.Key, s.Value})
		}
	}
	return out
}

// walk visits every node with the key it stands under. It is for trees still being built.
func (n *Node) walk(key string, visit func(key string, n *Node)) {
	visit(key, n)
	for i, item := range n.Items {
		if n.Kind == Table {
			item.walk(key+"."+n.Keys[i], visit)
		} else {
			item.walk(key, visit)
		}
	}
}
