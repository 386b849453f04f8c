// Package monitor lets the transforms of a run tell the process that started it
// how far they are. Workers in other processes find no monitor, and tell nobody.
package monitor

import (
	"crypto/rand"
	"sync"
	"sync/atomic"

	"github.com/editbeam/editbeam/schemas"
)

var monitors sync.Map // by run

// Monitor sums up the input that a run is done with.
type Monitor struct {
	Run                         string
	Rows, ValueBytes, FileBytes atomic.Int64
}

// Start returns the monitor of a new run.
func Start() *Monitor {
	m := &Monitor{Run: rand.Text()}
	monitors.Store(m.Run, m)
	return m
}

// Stop forgets the monitor.
func (m *Monitor) Stop() { monitors.Delete(m.Run) }

// Done reports that the input that a batch stands for has been worked through.
func Done(o *schemas.Origin) {
	if found, ok := monitors.Load(o.Run); ok {
		m := found.(*Monitor)
		m.Rows.Add(o.ReadRows)
		m.ValueBytes.Add(o.ValueBytes)
		m.FileBytes.Add(o.FileBytes)
	}
}
