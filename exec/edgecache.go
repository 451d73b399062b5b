package exec

import "github.com/rdfstore/rdfstore/internal/term/ids"

// edgeCache remembers where a move leads from a node with few edges. The searches
// of a hierarchy from many starts all pass through the same few nodes, and a lookup
// here is several times as quick as a seek.
type edgeCache struct {
	searches int // so far
	keys     *rowTable
	ends     []int32 // by key: the end of its targets, which follow those of the key before
	targets  []ids.ID
}

// edgeKey is a node, a graph, and a number for the move.
type edgeKey [3]ids.ID

func (c *edgeCache) get(key *edgeKey) (targets []ids.ID, ok bool) {
	if c.keys == nil {
		return nil, false
	}
	number := c.keys.find(key[:])
	if number == absent {
		return nil, false
	}
	return c.targets[c.ends[number]:c.ends[number+1]], true
}

// put adds a key that get lacks. A full cache starts over, so that it stays within
// the processor's cache and outside the query's budget.
func (c *edgeCache) put(q *query, key *edgeKey, targets []ids.ID) {
	const fewSearches, mostKeys, mostTargets = 4, 1 << 14, 1 << 16
	if c.searches < fewSearches {
		return
	}
	if c.keys == nil || c.keys.n == mostKeys || len(c.targets) > mostTargets {
		c.keys, c.ends, c.targets = q.newRowTable(len(key)), append(c.ends[:0], 0), c.targets[:0]
	}
	c.keys.add(key[:])
	c.targets = append(c.targets, targets...)
	c.ends = append(c.ends, int32(len(c.targets)))
}
