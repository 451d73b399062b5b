package store

import (
	"strings"
	"sync"
	"sync/atomic"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/sparql"
	"github.com/rdfstore/rdfstore/internal/query/warn"
	"github.com/rdfstore/rdfstore/internal/write/catalog"
)

// A statement is a parsed query and the plan it last ran with.
type statement struct {
	query    *algebra.Query
	columns  []string
	last     atomic.Pointer[cachedPlan]
	findings atomic.Pointer[warn.Findings] // once warnings have been asked for
	misses   atomic.Uint64                 // runs without rows since the last that had a near miss
}

var tripleColumns = []string{"subject", "predicate", "object"}

func newStatement(q *algebra.Query) *statement {
	st := &statement{query: q}
	if Form(q.Form).IsGraph() {
		st.columns = tripleColumns
		return st
	}
	for _, v := range q.Vars {
		st.columns = append(st.columns, string(v))
	}
	return st
}

// The bounds of one generation of the statement cache.
const (
	generationEntries = 256
	generationBytes   = 1 << 20
	maxCachedText     = 32 << 10
)

// statements caches parsed queries by their text; it never holds a result. A hit
// moves a statement to the young generation, and when that is full the old one
// is dropped, which approximates least-recently-used at the cost of a map lookup.
type statements struct {
	mu         sync.Mutex
	young, old map[statementKey]*statement
	youngBytes int
}

type statementKey struct {
	text, base, prefixes string
	version              string
	stored               *catalog.Prefixes
}

func (c *statements) parse(text string, s *settings) (*statement, error) {
	key := statementKey{text, s.base, strings.Join(s.prefixes, " "), s.version, s.stored}
	cacheable := key.size() <= maxCachedText
	if cacheable {
		if st := c.get(key); st != nil {
			return st, nil
		}
		key.text = strings.Clone(text) // text may be a small part of something large
	}
	q, err := sparql.ParseQuery(key.text, s.parserOptions())
	if err != nil {
		return nil, err
	}
	st := newStatement(q)
	if cacheable {
		c.mu.Lock()
		c.put(key, st)
		c.mu.Unlock()
	}
	return st, nil
}

func (k statementKey) size() int { return len(k.text) + len(k.base) + len(k.prefixes) }

func (c *statements) get(key statementKey) *statement {
	c.mu.Lock()
	defer c.mu.Unlock()
	st := c.young[key]
	if st == nil {
		if st = c.old[key]; st != nil {
			key.text = strings.Clone(key.text)
			c.put(key, st)
		}
	}
	return st
}

func (c *statements) put(key statementKey, st *statement) {
	if c.young == nil || len(c.young) >= generationEntries || c.youngBytes >= generationBytes {
		c.old, c.young, c.youngBytes = c.young, make(map[statementKey]*statement), 0
	}
	c.young[key] = st
	c.youngBytes += key.size()
}
