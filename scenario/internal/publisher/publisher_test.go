package publisher

import (
	"flag"
	"os"
	"regexp"
	"testing"
)

var update = flag.Bool("update", false, "rewrite the list of publishers in the manual")

func TestTheManualListsThePublishers(t *testing.T) {
	const manual = "../../../docs/data.md"
	text, err := os.ReadFile(manual)
	if err != nil {
		t.Fatal(err)
	}
	list := regexp.MustCompile(`(?m)^\| Publisher \|.*\n(\|.*\n)+`)
	if *update {
		text = list.ReplaceAllLiteral(text, []byte(Table()))
		if err := os.WriteFile(manual, text, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if string(list.Find(text)) != Table() {
		t.Error("the list in docs/data.md differs from publishers.toml; run this test with -update")
	}
}
