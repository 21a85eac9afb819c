package scenario

import (
	"strings"

	"cdasweep/internal/config"
)

// rivalSuffix ends the name of a provider's copy.
const rivalSuffix = "_equal_rival"

// Rival returns the setting that adds a second provider just like the named
// one, with the same keys and data.
func (s *Scenario) Rival(provider string) Setting {
	return Setting{Key: config.Key("providers", provider+rivalSuffix), Value: s.tree.Get("providers", provider).Without("costs")}
}

// originalKey turns a key of a rival into that of the provider it copies. The
// rival's files are then found among the data frozen in a result folder.
func originalKey(key string) string { return strings.ReplaceAll(key, rivalSuffix, "") }
