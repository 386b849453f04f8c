package cluster

import (
	"bytes"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/graph/coder"
	jobpb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/jobmanagement_v1"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"

	"github.com/editbeam/editbeam/schemas"
)

// checkCounters compares the Beam counters of the latest job with a manifest's counts.
func checkCounters(t *testing.T, counts schemas.Counts) {
	t.Helper()
	conn, err := grpc.NewClient("passthrough:///"+endpoint, grpc.WithTransportCredentials(insecure.NewCredentials()))
	check(t, err)
	defer conn.Close()
	server := jobpb.NewJobServiceClient(conn)
	known, err := server.GetJobs(t.Context(), &jobpb.GetJobsRequest{})
	check(t, err)
	name := latestJob(t).Name
	i := slices.IndexFunc(known.GetJobInfo(), func(j *jobpb.JobInfo) bool { return j.GetJobName() == name })
	if i < 0 {
		t.Fatalf("the job server has no job %s", name)
	}
	metrics, err := server.GetJobMetrics(t.Context(), &jobpb.GetJobMetricsRequest{JobId: known.GetJobInfo()[i].GetJobId()})
	check(t, err)
	got := make(map[string]int64)
	for _, m := range metrics.GetMetrics().GetAttempted() {
		if m.GetLabels()["NAMESPACE"] == "editbeam" {
			n, err := coder.DecodeVarInt(bytes.NewReader(m.GetPayload()))
			check(t, err)
			got[m.GetLabels()["NAME"]] += n
		}
	}

	want := map[string]int64{"rows_written": counts.Rows, "symbols": counts.Symbols, "kernel_symbols": counts.KernelSymbols}
	for status, n := range counts.Status {
		want["rows_"+strings.ReplaceAll(status, " ", "_")] = n
	}
	for name, n := range counts.Counters {
		want[strings.ReplaceAll(name, " ", "_")] = n
	}
	maps.DeleteFunc(want, func(_ string, n int64) bool { return n == 0 })
	if !maps.Equal(got, want) {
		t.Errorf("the counters are %v, want %v", got, want)
	}
}
