package runners

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/container/tools"
	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	beamruntime "github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/harness"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/harness/init" // makes beam.Init serve --worker
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/util/hooks"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/util/grpcx"
)

const (
	// folderHook takes a worker to the folder that the job was started in, so that
	// relative paths, and the ids and messages made of them, mean the same there.
	folderHook = "editbeam_folder"

	// BillingVariable names, in the environment, the project that package storage
	// bills. billingHook gives workers the value that the job was started with.
	BillingVariable = "EDITBEAM_BILLING_PROJECT"
	billingHook     = "editbeam_billing"

	// versionOption holds the version of the program that started the job.
	versionOption = "editbeam_version"

	// exitVersion is the exit status for errVersion. It is all that Flink passes on.
	exitVersion = 3
)

var errVersion = errors.New("a worker is another version of editbeam")

func init() {
	hooks.RegisterHook(folderHook, func(folder []string) hooks.Hook {
		return hooks.Hook{Init: func(ctx context.Context) (context.Context, error) {
			_ = os.Chdir(folder[0]) // a worker that lacks the folder can still use other paths
			return ctx, nil
		}}
	})
	hooks.RegisterHook(billingHook, func(project []string) hooks.Hook {
		return hooks.Hook{Init: func(ctx context.Context) (context.Context, error) {
			return ctx, os.Setenv(BillingVariable, project[0])
		}}
	})
}

// briefWorkers puts what workers need to know among the options of the job.
func briefWorkers(remote bool) error {
	beam.PipelineOptions.Set(versionOption, version())
	// These hooks change the whole process.
	hooks.DisableHook(folderHook)
	hooks.DisableHook(billingHook)
	hooks.DisableHook(harness.DefaultRemoteLoggingHook)
	if !remote {
		return nil
	}
	if project := os.Getenv(BillingVariable); project != "" {
		if err := hooks.EnableHook(billingHook, project); err != nil {
			return err
		}
	}
	folder, err := os.Getwd()
	return errors.Join(err, hooks.EnableHook(folderHook, folder), hooks.EnableHook(harness.DefaultRemoteLoggingHook))
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		return info.Main.Version
	}
	return ""
}

// Init is beam.Init, unless a runner has started the program as a worker. Then
// it works for that runner, and exits.
func Init() {
	args := os.Args[1:]
	if len(args) > 0 && strings.HasPrefix(args[0], "--worker=") { // from Beam's boot loader
		flag.Parse()
	} else if argument(args, "provision_endpoint") != "" && strings.HasPrefix(args[0], "--") { // from the engine itself
		if err := serve(args); err != nil {
			fmt.Fprintln(os.Stderr, "editbeam worker:", err)
			if errors.Is(err, errVersion) {
				os.Exit(exitVersion)
			}
			os.Exit(1)
		}
		os.Exit(0)
	}
	beam.Init()
}

// argument returns the value of --name=value. Engines add other arguments from
// release to release, and prism puts quotes around the id.
func argument(args []string, name string) string {
	prefix := "--" + name + "="
	if i := slices.IndexFunc(args, func(arg string) bool { return strings.HasPrefix(arg, prefix) }); i >= 0 {
		return strings.Trim(args[i][len(prefix):], "'")
	}
	return ""
}

// serve keeps Beam's contract for containers, as its boot loader does, but
// fetches no binary: this program is the worker.
func serve(args []string) error {
	ctx := grpcx.WriteWorkerID(context.Background(), argument(args, "id"))
	info, err := tools.ProvisionInfo(ctx, argument(args, "provision_endpoint"))
	if err != nil {
		return err
	}
	var options beamruntime.RawOptionsWrapper
	if err := tools.ProtoToOptions(info.GetPipelineOptions(), &options); err != nil {
		return err
	}
	beamruntime.GlobalOptions.Import(options.Options)
	beam.Init()
	if wanted := beam.PipelineOptions.Get(versionOption); wanted != version() {
		return fmt.Errorf("%w: this is %s, and the job is from %s", errVersion, version(), wanted)
	}
	control := cmp.Or(info.GetControlEndpoint().GetUrl(), argument(args, "control_endpoint"))
	logging := cmp.Or(info.GetLoggingEndpoint().GetUrl(), argument(args, "logging_endpoint"))
	return harness.MainWithOptions(ctx, logging, control, harness.Options{
		StatusEndpoint:     info.GetStatusEndpoint().GetUrl(),
		RunnerCapabilities: info.GetRunnerCapabilities(),
	})
}
