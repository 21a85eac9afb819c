package configs_test

import (
	"fmt"
	"strings"

	"cdasweep/configs"
)

func ExampleFiles() {
	first, _, _ := strings.Cut(string(configs.Files("paper")["paper.toml"]), "\n")
	fmt.Println(first)
	// Output: # The paper's four studies, on a synthetic day that has the paper's inputs.
}
