//go:build !unix

package highs

import "os/exec"

// runTethered runs cmd, which its context kills on cancellation.
func runTethered(cmd *exec.Cmd) error { return cmd.Run() }
