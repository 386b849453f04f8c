package runners

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"

	jobpb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/jobmanagement_v1"
	df "google.golang.org/api/dataflow/v1b3"
	"google.golang.org/api/option"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// script is what a fake runner answers, word by word; the last word repeats.
type script struct {
	words     []string
	interrupt func()
	cancelled bool
}

func (s *script) next() string {
	word := s.words[0]
	if len(s.words) > 1 {
		s.words = s.words[1:]
	}
	if word == "interrupt" {
		s.interrupt()
	}
	return word
}

// play runs a wait on each script, and compares its error with the one wanted.
func play(t *testing.T, wanted map[string]string, wait func(context.Context, *script) error) {
	for words, want := range wanted {
		ctx, cancel := context.WithCancel(t.Context())
		s := &script{words: strings.Fields(words), interrupt: cancel}
		if err := wait(ctx, s); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %s", words, err, want)
		}
		if s.cancelled != (ctx.Err() != nil) {
			t.Errorf("%s: cancelled is %v", words, s.cancelled)
		}
		cancel()
	}
}

type fakeJobServer struct {
	jobpb.JobServiceClient
	grpc.ClientStream
	*script
}

func (f fakeJobServer) GetMessageStream(context.Context, *jobpb.JobMessagesRequest, ...grpc.CallOption) (jobpb.JobService_GetMessageStreamClient, error) {
	return f, nil
}

func (f fakeJobServer) Cancel(ctx context.Context, _ *jobpb.CancelJobRequest, _ ...grpc.CallOption) (*jobpb.CancelJobResponse, error) {
	f.cancelled = ctx.Err() == nil
	return nil, nil
}

func (f fakeJobServer) Recv() (*jobpb.JobMessagesResponse, error) {
	word := f.next()
	if state, ok := jobpb.JobState_Enum_value[word]; ok {
		event := &jobpb.JobStateEvent{State: jobpb.JobState_Enum(state)}
		return &jobpb.JobMessagesResponse{Response: &jobpb.JobMessagesResponse_StateResponse{StateResponse: event}}, nil
	}
	if err := map[string]error{
		"eof": io.EOF, "down": status.Error(codes.Unavailable, "down"),
		"unknown": status.Error(codes.NotFound, "no such job"), "interrupt": errors.New("closed"),
	}[word]; err != nil {
		return nil, err
	}
	message := &jobpb.JobMessage{Importance: jobpb.JobMessage_JOB_MESSAGE_ERROR, MessageText: word}
	return &jobpb.JobMessagesResponse{Response: &jobpb.JobMessagesResponse_MessageResponse{MessageResponse: message}}, nil
}

func TestAwaitJobServer(t *testing.T) {
	play(t, map[string]string{
		"RUNNING DONE":                       "<nil>",
		"RUNNING down down RUNNING eof DONE": "<nil>",
		"RUNNING retried DONE":               "<nil>",
		"RUNNING cause FAILED":               "failed on the runner: cause",
		"RUNNING FAILED cause":               "failed on the runner: cause",
		"FAILED eof":                         "see its log",
		"RUNNING CANCELLED":                  "was cancelled",
		"RUNNING down":                       "lost the job server",
		"RUNNING eof":                        "lost the job server",
		"RUNNING down unknown":               "no such job",
		"RUNNING interrupt":                  "context canceled",
	}, func(ctx context.Context, s *script) error { return await(ctx, fakeJobServer{script: s}, "job") })
}

func TestAwaitDataflow(t *testing.T) {
	play(t, map[string]string{
		"PENDING RUNNING DONE":         "<nil>",
		"RUNNING 503 429 RUNNING DONE": "<nil>",
		"RUNNING FAILED":               "the Dataflow job j failed: the cause",
		"RUNNING CANCELLED":            "the Dataflow job j was cancelled",
		"RUNNING 503":                  "lost the Dataflow job j",
		"RUNNING 403 DONE":             "lost the Dataflow job j",
		"RUNNING interrupt":            "context canceled",
	}, func(ctx context.Context, s *script) error {
		const job = "/v1b3/projects/p/locations/r/jobs/j"
		mux := http.NewServeMux()
		mux.HandleFunc("GET "+job, func(w http.ResponseWriter, _ *http.Request) {
			word := s.next()
			if code, err := strconv.Atoi(word); err == nil {
				w.WriteHeader(code)
			}
			fmt.Fprintf(w, `{"currentState": "JOB_STATE_%s"}`, word)
		})
		mux.HandleFunc("PUT "+job, func(w http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			s.cancelled = strings.Contains(string(body), `"requestedState":"JOB_STATE_CANCELLED"`)
			fmt.Fprint(w, "{}")
		})
		mux.HandleFunc("GET "+job+"/messages", func(w http.ResponseWriter, _ *http.Request) {
			fmt.Fprint(w, `{"jobMessages": [{"messageText": "the cause"}, {"messageText": "Workflow failed."}]}`)
		})
		server := httptest.NewServer(mux)
		defer server.Close()
		// With a client of its own, the service looks for no credentials.
		service, err := df.NewService(ctx, option.WithEndpoint(server.URL), option.WithHTTPClient(server.Client()))
		if err != nil {
			t.Fatal(err)
		}
		return dataflowJob{service.Projects.Locations.Jobs, "p", "r", "j"}.await(ctx)
	})
}
