// Package cache keeps decoded data within one byte budget, evicting by the
// clock algorithm.
//
// There is no table of keys. Whatever names a piece of data embeds a Slot for
// it, so a hit is an atomic load: no hashing, no lock and no shared write.
package cache

import (
	"runtime"
	"sync"
	"sync/atomic"
	"weak"
)

// Cache is the budget that a number of Slots share. It is safe for concurrent use.
type Cache struct {
	mu     sync.Mutex
	budget int64
	used   int64
	hand   *resident // next to be considered for eviction; nil if the ring is empty

	misses, evictions int64
}

// resident is the place of a filled Slot in the clock's ring.
type resident struct {
	prev, next *resident
	slot       evictable
	size       int64
	cleanup    runtime.Cleanup // of a transient slot
}

type evictable interface {
	unmark() (was bool)
	empty()
}

// overhead is roughly what a resident and its value's header cost.
const overhead = 160

// New returns a cache that holds about budget bytes.
func New(budget int64) *Cache { return &Cache{budget: budget} }

// Used returns how many bytes are held.
func (c *Cache) Used() int64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.used
}

// Turnover returns how many values were ever put in, and how many put out to make room.
func (c *Cache) Turnover() (misses, evictions int64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.misses, c.evictions
}

// Clear empties every slot.
func (c *Cache) Clear() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for c.hand != nil {
		c.evict(c.hand)
	}
}

func (c *Cache) admit(r *resident) {
	// Readers may mark slots as fast as the hand clears them, so only so many are spared.
	for spared := 0; c.hand != nil && c.used+r.size > c.budget; {
		if spared < 1<<16 && c.hand.slot.unmark() {
			c.hand = c.hand.next
			spared++
		} else {
			c.evict(c.hand)
			c.evictions++
		}
	}
	c.misses++
	c.used += r.size
	if c.hand == nil {
		r.prev, r.next, c.hand = r, r, r
		return
	}
	r.prev, r.next = c.hand.prev, c.hand
	r.prev.next, r.next.prev = r, r
}

func (c *Cache) evict(r *resident) {
	r.slot.empty()
	r.cleanup.Stop()
	r.slot = nil
	c.used -= r.size
	r.prev.next, r.next.prev = r.next, r.prev
	if r.next == r {
		c.hand = nil
	} else if c.hand == r {
		c.hand = r.next
	}
}

// Slot holds one value until it is evicted. The zero Slot is empty. A Slot is
// safe for concurrent use, belongs to one Cache and must not be copied.
// An evicted value stays valid for those who have it.
type Slot[T any] struct {
	value     atomic.Pointer[T]
	marked    atomic.Bool
	transient atomic.Bool
	place     *resident // guarded by the Cache's lock
}

// Get returns the value, or nil if there is none.
func (s *Slot[T]) Get() *T {
	v := s.value.Load()
	if v != nil && !s.marked.Load() {
		s.marked.Store(true)
	}
	return v
}

// Put fills s with v, which takes size bytes, and returns v. If another
// goroutine filled s first, it returns that value instead.
func (s *Slot[T]) Put(c *Cache, v *T, size int64) *T {
	c.mu.Lock()
	defer c.mu.Unlock()
	if first := s.value.Load(); first != nil {
		return first
	}
	s.place = &resident{slot: s, size: size + overhead}
	if s.transient.Load() {
		s.place.slot = weakSlot[T]{weak.Make(s)}
		s.place.cleanup = runtime.AddCleanup(s, c.forget, s.place)
	}
	c.admit(s.place)
	s.value.Store(v)
	return v
}

// SetTransient says that whatever embeds s may soon be garbage. The cache then
// does not keep it alive, so a value put in later goes when it does. That costs
// the collector some work, which is why it is not the rule.
func (s *Slot[T]) SetTransient() { s.transient.Store(true) }

// Drop empties s, to give back early the space of a value that was superseded.
// Readers of older versions may fill it again, so it becomes transient.
func (s *Slot[T]) Drop(c *Cache) {
	s.SetTransient()
	if s.value.Load() == nil {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if s.place != nil {
		c.evict(s.place)
	}
}

func (s *Slot[T]) unmark() bool { return s.marked.Swap(false) }

func (s *Slot[T]) empty() {
	s.value.Store(nil)
	s.marked.Store(false)
	s.place = nil
}

// weakSlot is a transient slot as the ring sees it.
type weakSlot[T any] struct{ weak.Pointer[Slot[T]] }

func (w weakSlot[T]) unmark() bool {
	s := w.Value()
	return s != nil && s.unmark()
}

func (w weakSlot[T]) empty() {
	if s := w.Value(); s != nil {
		s.empty()
	}
}

// forget evicts a resident whose slot has been collected.
func (c *Cache) forget(r *resident) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if r.slot != nil {
		c.evict(r)
	}
}
