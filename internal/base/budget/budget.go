// Package budget shares one amount of memory among the queries and loads of a store.
//
// Each has a [Share], which it resizes as its use changes. What can spill to disk
// is told to once the [Pool] is half full. What cannot waits for room, and then
// fails with [errs.ErrBusy].
package budget

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

// step is the unit of a share. The first is free, so a small query never takes the lock.
const step = 256 << 10

// Pool is safe for concurrent use.
type Pool struct {
	size     int64
	patience time.Duration
	used     atomic.Int64 // changes under mu

	mu      sync.Mutex
	waiting map[*Share]int // how many of its goroutines
	changed chan struct{}  // closed to wake them
	refused int64
}

// New returns a pool of size bytes, for room in which a share waits no longer than patience.
func New(size int64, patience time.Duration) *Pool {
	return &Pool{size: size, patience: patience, waiting: make(map[*Share]int), changed: make(chan struct{})}
}

// Size returns the pool's bytes.
func (p *Pool) Size() int64 { return p.size }

// Short reports whether what can spill should.
func (p *Pool) Short() bool { return p.used.Load() > p.size/2 }

// Stats returns the bytes in use, how many shares wait now, and how many were ever refused.
func (p *Pool) Stats() (used, waiting, refused int64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.used.Load(), int64(len(p.waiting)), p.refused
}

// Share is one query's or load's part of a Pool. It is safe for concurrent use.
type Share struct {
	Pool *Pool
	held atomic.Int64 // changes under the pool's lock
}

// covers reports whether s is about right for bytes as it is.
func (s *Share) covers(bytes int64) bool {
	held := s.held.Load()
	return bytes <= held+step && bytes >= held-2*step
}

// Note records that bytes are in use, whether or not there is room.
func (s *Share) Note(bytes int64) {
	if !s.covers(bytes) {
		s.Pool.mu.Lock()
		defer s.Pool.mu.Unlock()
		s.resize(bytes)
	}
}

// Release gives all back.
func (s *Share) Release() {
	if s.held.Load() > 0 {
		s.Pool.mu.Lock()
		defer s.Pool.mu.Unlock()
		s.resize(0)
	}
}

func (s *Share) resize(bytes int64) {
	bytes = max(bytes, 0) / step * step
	growth := bytes - s.held.Swap(bytes)
	if s.Pool.used.Add(growth); growth < 0 {
		s.Pool.wake()
	}
}

func (p *Pool) wake() {
	if len(p.waiting) > 0 {
		close(p.changed)
		p.changed = make(chan struct{})
	}
}

// room returns the most that s may hold. An eighth of the pool is for small shares,
// so that large ones cannot shut them out, unless s is alone.
func (s *Share) room() int64 {
	p := s.Pool
	others := p.used.Load() - s.held.Load()
	if others == 0 {
		return p.size
	}
	return max(p.size-p.size/8-others, min(p.size/256, p.size-others))
}

// Need makes s hold bytes, once there is room.
func (s *Share) Need(ctx context.Context, bytes int64) error {
	if s.covers(bytes) {
		return nil
	}
	_, err := s.Take(ctx, bytes, bytes)
	return err
}

// Take makes s hold as much as there is room for, up to most, once that is at least least.
func (s *Share) Take(ctx context.Context, least, most int64) (int64, error) {
	p := s.Pool
	p.mu.Lock()
	defer p.mu.Unlock()
	if least > max(s.room(), s.held.Load()) {
		if err := s.wait(ctx, least); err != nil {
			return 0, err
		}
	}
	bytes := max(least, min(most, s.room()))
	s.resize(bytes)
	return bytes, nil
}

func (s *Share) wait(ctx context.Context, bytes int64) error {
	p := s.Pool
	p.wake() // the others may now all be waiting for each other
	p.waiting[s]++
	defer func() {
		if p.waiting[s]--; p.waiting[s] == 0 {
			delete(p.waiting, s)
		}
	}()
	timer := time.NewTimer(p.patience)
	defer timer.Stop()
	for late := false; bytes > s.room(); {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if late || s.mustYield() {
			p.refused++
			return errs.ErrBusy
		}
		changed := p.changed
		p.mu.Unlock()
		select {
		case <-changed:
		case <-ctx.Done():
		case <-timer.C:
			late = true
		}
		p.mu.Lock()
	}
	return nil
}

// mustYield reports whether all who hold memory are waiting for more, and s has the
// least to lose. Waiting on could then only run out everybody's patience.
func (s *Share) mustYield() bool {
	mine, stuck := s.held.Load(), int64(0)
	for other := range s.Pool.waiting {
		held := other.held.Load()
		if stuck += held; held > 0 && held < mine {
			return false
		}
	}
	return mine > 0 && stuck == s.Pool.used.Load()
}
