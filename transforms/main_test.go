package transforms_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/log"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/testing/ptest"

	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/runners/flink" // for tests/cluster
)

// The tests whose names start with TestPortable run on the runner that the flag
// -runner names: direct by default, prism by way of TestOnPrism, and Flink by way
// of tests/cluster.
func TestMain(m *testing.M) {
	log.SetLogger(errorsOnly{})
	os.Exit(ptest.MainRetWithDefault(m, "direct"))
}

// errorsOnly keeps the direct runner from printing the plan of every pipeline.
type errorsOnly struct{}

func (errorsOnly) Log(_ context.Context, severity log.Severity, _ int, message string) {
	if severity >= log.SevError {
		fmt.Fprintln(os.Stderr, message)
	}
}

// Prism listens on every interface, so it runs in a network that has only loopback.
func TestOnPrism(t *testing.T) {
	isolated := func(command ...string) *exec.Cmd {
		return exec.CommandContext(t.Context(), "unshare", append([]string{"-rn", "sh", "-c", `ip link set lo up && exec "$@"`, "sh"}, command...)...)
	}
	if out, err := isolated("true").CombinedOutput(); err != nil {
		t.Skipf("prism cannot be kept on loopback without unshare and ip: %v: %s", err, out)
	}
	out, err := isolated(os.Args[0], "-test.run=^TestPortable", "-test.v", "-test.timeout=5m", "-runner=prism").CombinedOutput()
	if err != nil || strings.Contains(string(out), "--- SKIP") || !strings.Contains(string(out), "--- PASS") {
		t.Fatalf("%v\n%s", err, out[max(0, len(out)-8000):])
	}
}
