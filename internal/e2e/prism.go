package e2e

import (
	"os/exec"
	"testing"
)

// Prism is [Run] with --runner prism. Prism listens on every interface, so the
// job runs in a network namespace that has only loopback. Where there are no
// such namespaces, the test is skipped.
func Prism(t testing.TB, args ...string) Result {
	t.Helper()
	isolated := func(command ...string) *exec.Cmd {
		return exec.Command("unshare", append([]string{"-rn", "sh", "-c", `ip link set lo up && exec "$@"`, "sh"}, command...)...)
	}
	if out, err := isolated("true").CombinedOutput(); err != nil {
		t.Skipf("prism cannot be kept on loopback without unshare and ip: %v: %s", err, out)
	}
	return Finish(t, isolated(append(append([]string{Binary(t)}, args...), "--runner", "prism")...))
}
