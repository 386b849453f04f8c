// Package monitor lets the transforms of a run tell the process that started it
// how far they are. Workers in other processes find no monitor, and tell nobody.
package monitor

import (
	"crypto/rand"
	"sync"
	"sync/atomic"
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

// Done tells the monitor of a run that so much more of its input has been worked
// through: rows, their decoded bytes, and the bytes that they take in files.
func Done(run string, rows, valueBytes, fileBytes int64) {
	if found, ok := monitors.Load(run); ok {
		m := found.(*Monitor)
		m.Rows.Add(rows)
		m.ValueBytes.Add(valueBytes)
		m.FileBytes.Add(fileBytes)
	}
}
