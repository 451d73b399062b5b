package datalog

import "github.com/rdfstore/rdfstore/internal/term/ids"

// table holds the facts of a small graph in memory, over those that every graph
// has. Each fact is on three chains: of its subject, its predicate and its object.
type table struct {
	base    *table
	entries []tableEntry
	layers  map[fact]uint8
	chains  [3]map[ids.ID]chain
}

type tableEntry struct {
	fact
	layer    uint8
	previous [3]int32 // on each chain
}

// chain ends at the entry before end.
type chain struct{ end, length int32 }

func newTable(base *table) *table {
	t := &table{base: base, layers: make(map[fact]uint8)}
	for i := range t.chains {
		t.chains[i] = make(map[ids.ID]chain)
	}
	return t
}

func (t *table) reset() {
	const worthKeeping = 256 // clearing a map takes as long as it has ever been large
	if len(t.entries) > worthKeeping {
		*t = *newTable(t.base)
		return
	}
	t.entries = t.entries[:0]
	clear(t.layers)
	for _, chains := range t.chains {
		clear(chains)
	}
}

// add reports whether f is new to t itself.
func (t *table) add(f fact, layer int) bool {
	if _, known := t.layers[f]; known {
		return false
	}
	t.layers[f] = uint8(layer)
	e := tableEntry{fact: f, layer: uint8(layer)}
	for i, id := range f {
		c := t.chains[i][id]
		e.previous[i] = c.end
		t.chains[i][id] = chain{int32(len(t.entries) + 1), c.length + 1}
	}
	t.entries = append(t.entries, e)
	return true
}

func (t *table) find(f *fact) (layer int, found bool) {
	for ; t != nil; t = t.base {
		if layer, found := t.layers[*f]; found {
			return int(layer), true
		}
	}
	return 0, false
}

// shortest returns the shortest chain that holds all matches of pattern in t
// itself, and its position, which is none if nothing is bound.
func (t *table) shortest(pattern *fact) (best chain, position int) {
	best, position = chain{int32(len(t.entries)), int32(len(t.entries))}, none
	for i, id := range pattern {
		if id != ids.None && best.length > 1 {
			if c := t.chains[i][id]; c.length < best.length {
				best, position = c, i
			}
		}
	}
	return best, position
}

func (t *table) match(pattern *fact, visit func(fact) bool) bool {
	for ; t != nil; t = t.base {
		c, position := t.shortest(pattern)
		for end := c.end; end > 0; {
			e := &t.entries[end-1]
			if end--; position != none {
				end = e.previous[position]
			}
			if pattern.covers(&e.fact) && !visit(e.fact) {
				return false
			}
		}
	}
	return true
}

func (t *table) estimate(pattern *fact) (n int64) {
	for ; t != nil; t = t.base {
		c, _ := t.shortest(pattern)
		n += int64(c.length)
	}
	return n
}

// covers reports whether other matches the pattern f.
func (f *fact) covers(other *fact) bool {
	for i, id := range f {
		if id != ids.None && id != other[i] {
			return false
		}
	}
	return true
}
