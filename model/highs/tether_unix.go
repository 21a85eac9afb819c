//go:build unix

package highs

import (
	"fmt"
	"os/exec"
	"syscall"
)

// watchdog waits for its input to close, which the system does however this
// process dies. It then removes the folder $0 and kills its own process group.
const watchdog = `read -r _; command -p rm -rf -- "$0"; kill -s KILL 0`

// runTethered runs cmd so that neither it nor anything it starts outlives the
// call, even if this process is killed outright. The command joins a process
// group led by a watchdog shell.
func runTethered(cmd *exec.Cmd) error {
	guard := exec.Command("/bin/sh", "-c", watchdog, cmd.Dir)
	guard.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if _, err := guard.StdinPipe(); err != nil { // Wait closes it
		return fmt.Errorf("starting its watchdog: %w", err)
	}
	if err := guard.Start(); err != nil {
		return fmt.Errorf("starting its watchdog: %w", err)
	}
	killGroup := func() error { return syscall.Kill(-guard.Process.Pid, syscall.SIGKILL) }
	defer func() {
		_ = killGroup()
		_ = guard.Wait() // reports the kill
	}()

	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: guard.Process.Pid}
	cmd.Cancel = killGroup
	return cmd.Run()
}
