package parquet

import (
	"runtime"
	"sync/atomic"
)

const (
	// A page with aheadBytes or more to go may be decompressed by a goroutine of
	// its own, up to aheadWindows before they are needed. Such a page cannot be
	// divided among workers, and this way at least the columns are.
	aheadBytes   = 4 << 20
	aheadWindows = 16
)

// openReaders counts the Readers of this process.
var openReaders atomic.Int32

// coreIsFree reports whether there are fewer readers than cores. Otherwise
// handing bytes from core to core only adds work.
func coreIsFree() bool { return int(openReaders.Load()) < runtime.GOMAXPROCS(0) }

// ahead runs a decompressor in the background.
type ahead struct {
	full  chan []byte // closed when the goroutine ends
	empty chan []byte
	quit  chan struct{}
	taken []byte
	err   error // set before full is closed
	spare [][]byte
}

// start calls more until it has given size bytes.
func (a *ahead) start(more func() ([]byte, error), size int) {
	a.full, a.empty, a.quit = make(chan []byte, aheadWindows), make(chan []byte, aheadWindows), make(chan struct{})
	a.err, a.taken = nil, nil
	a.spare = append(a.spare, make([][]byte, aheadWindows-len(a.spare))...)
	for _, buf := range a.spare {
		a.empty <- buf
	}
	go func() {
		defer close(a.full)
		defer guard(&a.err)
		for size > 0 {
			select {
			case buf := <-a.empty:
				var data []byte
				if data, a.err = more(); a.err != nil || len(data) == 0 {
					return
				}
				size -= len(data)
				a.full <- append(buf[:0], data...)
			case <-a.quit:
				return
			}
		}
	}()
}

// next returns the next bytes, which are valid until the next call.
func (a *ahead) next() (_ []byte, err error) {
	if a.taken != nil {
		a.empty <- a.taken
	}
	if a.taken = <-a.full; a.taken == nil {
		return nil, a.err
	}
	return a.taken, nil
}

// stop ends the goroutine, if there is one, and keeps its buffers.
func (a *ahead) stop() {
	if a.quit == nil {
		return
	}
	close(a.quit)
	a.quit, a.spare = nil, a.spare[:0]
	for buf := range a.full {
		a.spare = append(a.spare, buf)
	}
	for len(a.empty) > 0 {
		a.spare = append(a.spare, <-a.empty)
	}
}
