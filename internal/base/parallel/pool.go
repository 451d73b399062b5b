package parallel

import (
	"runtime"
	"sync/atomic"
)

// Pool limits the workers, extra goroutines, that any number of jobs run
// together. A job works on its caller's goroutine and adds workers when it can.
// Nobody ever waits for one, so jobs cannot deadlock or starve each other, however
// they nest. A Pool holds no goroutines and needs no closing.
type Pool struct {
	size int
	free atomic.Int64 // below zero for a while after Idle
}

// NewPool returns a Pool with which one job uses up to size cores: its caller's,
// and size-1 workers. Zero means one for each core.
func NewPool(size int) *Pool {
	if size == 0 {
		size = runtime.GOMAXPROCS(0)
	}
	p := &Pool{size: size}
	p.free.Store(int64(size - 1))
	return p
}

// Size returns how many cores one job can use.
func (p *Pool) Size() int { return p.size }

// Free returns how many workers could be started now.
func (p *Pool) Free() int { return int(max(p.free.Load(), 0)) }

// TryAcquire reports whether a worker may start. If so, Release must follow.
func (p *Pool) TryAcquire() bool {
	for free := p.free.Load(); free > 0; free = p.free.Load() {
		if p.free.CompareAndSwap(free, free-1) {
			return true
		}
	}
	return false
}

// Release ends a worker's turn.
func (p *Pool) Release() { p.free.Add(1) }

// Idle calls wait, which blocks, and lets another worker use this core meanwhile.
// That is often a worker for the very thing that is waited for.
func (p *Pool) Idle(wait func()) {
	p.free.Add(1)
	defer p.free.Add(-1)
	wait()
}
