package screen

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/rdfstore/rdfstore/internal/term/summary"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
)

// Cutoff tells the values that cannot be among the first few of an order, because
// it has been shown enough that come before them. It compares only within a space
// and only by heads, so it lets through all ties and all that it cannot place.
// It is safe for concurrent use.
type Cutoff struct {
	keep     int
	distinct bool
	flip     uint64 // turns a head into a score, of which the highest are wanted

	mu     sync.Mutex
	spaces [xsd.String + 1]leaders
}

// leaders is the best scores in one space.
type leaders struct {
	least  atomic.Uint64 // that may still be wanted
	scores []uint64
	fresh  int // how many of them have come since the last were dropped
}

// NewCutoff returns one that keeps so many of the least values, or of the
// greatest. If distinct is set, a value that is shown again does not count again.
func NewCutoff(keep int, greatest, distinct bool) *Cutoff {
	c := &Cutoff{keep: keep, distinct: distinct}
	if !greatest {
		c.flip = ^uint64(0)
	}
	return c
}

func (c *Cutoff) leadersOf(s summary.Summary) *leaders { return &c.spaces[s.Scale()] }

// Beaten reports whether a value is out of the running.
func (c *Cutoff) Beaten(s summary.Summary) bool { return s.Head^c.flip < c.leadersOf(s).least.Load() }

// Show counts the values of some rows that have reached the end of the query.
func (c *Cutoff) Show(values []summary.Summary) {
	contends := func(s summary.Summary) bool {
		return s.Space != xsd.NoSpace && s.Head^c.flip > c.leadersOf(s).least.Load()
	}
	for len(values) > 0 && !contends(values[0]) {
		values = values[1:]
	}
	if len(values) == 0 {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, s := range values {
		if l := c.leadersOf(s); contends(s) {
			l.scores, l.fresh = append(l.scores, s.Head^c.flip), l.fresh+1
		}
	}
	for i := range c.spaces {
		// Waiting for a share of keep spreads the cost of sorting.
		if l := &c.spaces[i]; len(l.scores) >= c.keep && l.fresh > c.keep/4 {
			c.narrow(l)
		}
	}
}

func (c *Cutoff) narrow(l *leaders) {
	slices.Sort(l.scores)
	if l.fresh = 0; c.distinct {
		l.scores = slices.Compact(l.scores)
	}
	if extra := len(l.scores) - c.keep; extra >= 0 {
		l.scores = slices.Delete(l.scores, 0, extra)
		l.least.Store(l.scores[0])
	}
}
