package tableau

import (
	"slices"
	"sync"
)

// maxCachedBytes bounds the signature cache, which also takes no more than a
// quarter of the memory limit.
const maxCachedBytes = 256 << 20

// cachedSignature is the signature of a node in a finished model that had no
// individuals. The tree under that node fits into any graph, so it blocks every
// node with the same signature.
type cachedSignature struct{ label, countingParent []Concept }

type signatureCache struct {
	mutex   sync.RWMutex
	entries map[uint64]*cachedSignature
	charged int64
}

func (c *signatureCache) find(signature uint64) *cachedSignature {
	c.mutex.RLock()
	defer c.mutex.RUnlock()
	return c.entries[signature]
}

func (c *signatureCache) store(signature uint64, entry *cachedSignature, memory *budget) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	bytes := c.charged + 96 + 4*int64(len(entry.label))
	if bytes > maxCachedBytes || memory.limit > 0 && bytes > memory.limit/4 {
		return
	}
	if c.entries == nil {
		c.entries = map[uint64]*cachedSignature{}
	}
	c.entries[signature] = entry
	_ = memory.charge(&c.charged, bytes) // the engine notices an excess at its next check
}

// cacheModel keeps the signatures of a finished bare graph.
func (e *engine) cacheModel() {
	for _, x := range e.nodes {
		if x.dead || x.idle || len(x.lists[existentials]) == 0 {
			continue
		}
		if signature := e.signatureOf(x); x.cached == nil {
			entry := &cachedSignature{label: make([]Concept, len(x.facts))}
			for i, f := range x.facts {
				entry.label[i] = f.concept
			}
			e.eachCountingParent(x, func(c Concept) { entry.countingParent = append(entry.countingParent, c) })
			e.program.cache.store(signature, entry, &e.program.memory)
		}
	}
}

func (e *engine) matchesCached(x *node) bool {
	entry := x.cached
	if len(entry.label) != len(x.facts) || slices.ContainsFunc(entry.label, func(c Concept) bool { return !x.has(c) }) {
		return false
	}
	counting, same := 0, true
	e.eachCountingParent(x, func(c Concept) { counting, same = counting+1, same && slices.Contains(entry.countingParent, c) })
	return same && counting == len(entry.countingParent)
}

// learn turns what a search has proved of an instance of the atom c, beyond its
// first known facts, into a rule. Later nodes then start with the label that
// they would end with, and find it in the cache.
func (e *engine) learn(c Concept, known int) {
	if e.concepts[c].kind != atom || int(c/2) >= len(e.program.learned) {
		return
	}
	var consequences []Concept
	for _, f := range e.someone.facts[known:] {
		if f.dep == 0 {
			consequences = append(consequences, f.concept)
		}
	}
	if len(consequences) > 0 {
		e.program.keepLearned(c, consequences)
	}
}

// keepLearned gives c its learned rule, unless another engine has. The concepts
// are sorted, so the last tells an engine whether it has them all in its tables.
func (p *Program) keepLearned(c Concept, implied []Concept) {
	if slices.Sort(implied); p.learned[c/2].CompareAndSwap(nil, &implied) {
		p.memory.used.Add(4 * int64(len(implied)))
	}
}
