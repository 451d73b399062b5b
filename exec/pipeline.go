package exec

import (
	"slices"
	"sync"
	"time"
)

// A lane is one core's copy of some work that is done a morsel at a time. It may
// be moved to another goroutine between any two calls.
type lane[T any] interface {
	// load takes the next morsel, and reports whether there was one. Only one lane
	// of a pipeline loads at a time.
	load() bool
	// step returns the next result of the morsel, or false if it has no more.
	step() (T, bool)
}

// pipeline runs lanes on workers of the pool, and yields their results in the
// order of their morsels.
//
// A worker never blocks on the reader. When enough results are waiting it parks
// its lane and returns to the pool. The reader never waits for the pool either:
// if no worker has the first morsel, it runs that itself. It does not touch later
// ones, which a LIMIT may never need and which could take any time.
type pipeline[T any] struct {
	q       *query
	ahead   int        // how many results may wait
	loading sync.Mutex // held while a lane loads; taken before mu

	mu        sync.Mutex
	changed   sync.Cond    // tells the reader that it may have something to do
	queue     []*morsel[T] // unfinished or with results waiting, in order
	idle      []lane[T]    // those without a morsel
	lanes     int
	workers   int
	waiting   int // results in the queue
	exhausted bool
}

type morsel[T any] struct {
	lane    lane[T] // nil once finished
	running bool    // a goroutine has the lane
	results []T
}

func (m *morsel[T]) parked() bool { return m.lane != nil && !m.running }

func newPipeline[T any](q *query, lanes []lane[T], ahead int) *pipeline[T] {
	p := &pipeline[T]{q: q, ahead: max(ahead, 1), idle: slices.Clone(lanes), lanes: len(lanes)}
	slices.Reverse(p.idle) // so that the first is used first
	p.changed.L = &p.mu
	return p
}

// next returns the next result, or false at the end or when the query has stopped.
func (p *pipeline[T]) next() (result T, ok bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for !p.q.halted() {
		switch {
		case len(p.queue) > 0 && len(p.queue[0].results) > 0:
			first := p.queue[0]
			result, first.results = first.results[0], first.results[1:]
			p.waiting--
			p.dropIfDone(first)
			p.recruit()
			return result, true
		case len(p.queue) > 0 && p.queue[0].parked():
			p.queue[0].running = true
			p.recruit()
			p.step(p.queue[0])
		case len(p.queue) == 0 && p.exhausted:
			return result, false
		case len(p.queue) == 0 && len(p.idle) > 0 && p.loading.TryLock():
			if m := p.load(); m != nil {
				m.running = false
			}
		default:
			p.q.opts.Pool.Idle(func() {
				p.recruit()
				p.changed.Wait()
			})
		}
	}
	return result, false
}

// drain is next for lanes that have no results. When it returns no worker has a
// lane, even if the query has stopped.
func (p *pipeline[T]) drain() {
	p.next()
	p.mu.Lock()
	defer p.mu.Unlock()
	for p.workers > 0 {
		p.changed.Wait()
	}
}

// unlocked releases mu while it calls f. Of the methods below, all but work and
// leave are called with mu held.
func (p *pipeline[T]) unlocked(f func()) {
	p.mu.Unlock()
	defer p.mu.Lock()
	f()
}

// load gives an idle lane the next morsel, which it returns as running, or nil.
// The caller has locked loading, and load unlocks it.
func (p *pipeline[T]) load() *morsel[T] {
	defer p.loading.Unlock()
	if p.exhausted || len(p.idle) == 0 {
		return nil
	}
	last := len(p.idle) - 1
	m := &morsel[T]{lane: p.idle[last], running: true}
	p.idle, p.queue = p.idle[:last], append(p.queue, m)
	var loaded bool
	if p.unlocked(func() { loaded = m.lane.load() }); !loaded {
		p.exhausted = true
		p.finish(m)
		return nil
	}
	return m
}

// step takes one step of a running morsel, and parks or finishes it.
func (p *pipeline[T]) step(m *morsel[T]) {
	var result T
	var ok bool
	p.unlocked(func() { result, ok = m.lane.step() })
	if m.running = false; !ok {
		p.finish(m)
		return
	}
	m.results = append(m.results, result)
	p.waiting++
}

func (p *pipeline[T]) finish(m *morsel[T]) {
	p.idle, m.lane = append(p.idle, m.lane), nil
	p.dropIfDone(m)
}

func (p *pipeline[T]) dropIfDone(m *morsel[T]) {
	if m.lane == nil && len(m.results) == 0 {
		i := slices.Index(p.queue, m)
		p.queue = slices.Delete(p.queue, i, i+1)
	}
}

// recruit starts a worker if there is room for a good deal of work, and the pool has one.
func (p *pipeline[T]) recruit() {
	if p.waiting > p.ahead/2 || p.workers == p.lanes {
		return
	}
	hasWork := !p.exhausted && len(p.idle) > 0 || slices.ContainsFunc(p.queue, (*morsel[T]).parked)
	if hasWork && p.q.startWorker(p.work, p.leave) {
		p.workers++
	}
}

// timeSlice is how long a worker stays before other queries get a chance at it.
const timeSlice = 20 * time.Millisecond

func (p *pipeline[T]) work() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for start := time.Now(); time.Since(start) < timeSlice && !p.q.halted(); {
		m := p.claim()
		if m == nil {
			return
		}
		p.recruit()
		p.step(m)
		if len(p.queue) > 0 && len(p.queue[0].results) > 0 {
			p.changed.Signal()
		}
	}
}

// claim returns the morsel that a worker should run next, or nil. The first one
// has a share of its own, or later ones could keep it from running.
func (p *pipeline[T]) claim() *morsel[T] {
	for i, m := range p.queue {
		if m.parked() && (p.waiting < p.ahead || i == 0 && len(m.results) < p.ahead/4) {
			m.running = true
			return m
		}
	}
	if p.waiting >= p.ahead || p.exhausted || len(p.idle) == 0 {
		return nil
	}
	if !p.loading.TryLock() {
		p.unlocked(func() { p.q.opts.Pool.Idle(p.loading.Lock) })
	}
	return p.load()
}

// leave ends a worker, however it ended.
func (p *pipeline[T]) leave() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.workers--
	p.changed.Signal()
}
