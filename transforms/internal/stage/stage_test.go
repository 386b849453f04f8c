package stage

import (
	"bytes"
	"context"
	"errors"
	"runtime"
	"sync/atomic"
	"testing"
	"time"

	"github.com/editbeam/editbeam/schemas"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// The first task ends only when the others have filled most of the room for
// waiting output.
func TestWorkGoesOnBehindASlowTask(t *testing.T) {
	const tasks, size = 400, 256 << 10
	p := &pool[int]{newWorker: func() (int, error) { return 0, nil }}
	p.start(t.Context())
	data, enough, next := make([]byte, size), make(chan struct{}), 0
	var done atomic.Int32
	emit := func(b *schemas.Batch) {
		if b.Seq != next {
			t.Fatalf("batch %d came in place of %d", b.Seq, next)
		}
		if next == 0 && done.Load() > waitingBytes/size+2*tasksPerWorker {
			t.Errorf("%d batches waited", done.Load())
		}
		next++
	}
	for seq := range tasks {
		in := &schemas.Batch{Origin: schemas.Origin{Workers: 2, Seq: seq}}
		check(t, p.submit(in, size, emit, func(_ context.Context, _ int, out *Output) error {
			out.Pass(1)[0].Data = data
			if seq > 0 {
				if done.Add(1) == 200 {
					close(enough)
				}
				return nil
			}
			select {
			case <-enough:
				time.Sleep(50 * time.Millisecond) // for the others to overrun the limit, if they can
				return nil
			case <-time.After(20 * time.Second):
				return errors.New("the other worker stood idle")
			}
		}))
	}
	check(t, p.finish(emit))
	if next != tasks {
		t.Errorf("%d batches came out", next)
	}
}

func TestDroppedDoFnEndsItsContext(t *testing.T) {
	ctx, _ := new(applyFn).bundle.Start(context.Background())
	for deadline := time.Now().Add(20 * time.Second); ctx.Err() == nil; runtime.GC() {
		if time.Now().After(deadline) {
			t.Fatal("the context lives on")
		}
	}
}

// Four bundles send twice keyBytes to one bucket, and as much in bad rows to another.
func TestKeysStaySmall(t *testing.T) {
	const splits, batches, size = 4, 16, 1 << 20
	folder, row := t.TempDir(), bytes.Repeat([]byte("x"), size)
	var shuffled [2][][]byte
	emit := func(bucket int, e *envelope) {
		data, err := encodeEnvelope(e)
		check(t, err)
		shuffled[bucket] = append(shuffled[bucket], data)
	}
	for split := range splits {
		fn := &keyFn{Splits: splits, Buckets: 2, Overflow: folder}
		fn.StartBundle(t.Context(), emit)
		for seq := range batches {
			sent := &schemas.Batch{Origin: schemas.Origin{Split: split, Seq: seq, Bucket: 2}, Columns: []schemas.Column{{Data: row}}}
			check(t, fn.ProcessElement(t.Context(), sent, emit))
			bad := &schemas.Batch{Origin: schemas.Origin{Split: split, Seq: seq, Last: seq == batches-1}}
			bad.Rejects[1].AppendString(string(row))
			check(t, fn.ProcessElement(t.Context(), bad, emit))
		}
		check(t, fn.FinishBundle(t.Context(), emit))
	}
	for bucket, values := range shuffled {
		if n := len(bytes.Join(values, nil)); n > keyBytes || n < keyBytes/2 {
			t.Errorf("key %d has %d bytes", bucket, n)
		}
		received, err := (&reduceFn{Splits: []int{splits}, Overflow: folder}).receive(t.Context(), func(e **envelope) bool {
			if len(values) == 0 {
				return false
			}
			var err error
			*e, err = decodeEnvelope(values[0])
			check(t, err)
			values = values[1:]
			return true
		})
		check(t, err)
		whole := map[[2]int]bool{}
		for _, b := range received {
			if bucket == 0 && bytes.Equal(b.Rejects[1].Data, row) || bucket == 1 && bytes.Equal(b.Columns[0].Data, row) {
				whole[[2]int{b.Split, b.Seq}] = true
			}
		}
		if len(whole) != splits*batches || len(received) != len(whole) {
			t.Errorf("bucket %d got %d batches, of which %d are whole", bucket, len(received), len(whole))
		}
	}
}

func TestBundlesStaySmall(t *testing.T) {
	const buckets = 64
	through, row := 0, make([]byte, 1<<20)
	emit := func(_ int, e *envelope) {
		data, err := encodeEnvelope(e)
		check(t, err)
		through += len(data)
	}
	fn := &keyFn{Splits: 1, Buckets: buckets, Overflow: t.TempDir()}
	fn.StartBundle(t.Context(), emit)
	for bucket := range buckets {
		check(t, fn.ProcessElement(t.Context(), &schemas.Batch{Origin: schemas.Origin{Bucket: 1 + bucket}, Columns: []schemas.Column{{Data: row}}}, emit))
	}
	check(t, fn.FinishBundle(t.Context(), emit))
	if through > bundleBytes || through < bundleBytes/2 {
		t.Errorf("%d bytes went through the runner", through)
	}
}
