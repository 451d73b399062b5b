package server

import (
	"sync"
	"time"
)

// longWrites knows when an operator's work, such as a compaction, holds the store's
// writer. Writes that queue up behind it are no sign of overload.
type longWrites struct {
	mu      sync.Mutex
	running int
	ended   time.Time
}

func (l *longWrites) begin() (end func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.running++
	return func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.running, l.ended = l.running-1, time.Now()
	}
}

// recent reports whether one has run within the time that a request may queue.
func (l *longWrites) recent() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.running > 0 || time.Since(l.ended) < maxQueued
}
