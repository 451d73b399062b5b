package exec

import (
	"strconv"
	"sync"
	"sync/atomic"

	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/rdf"
)

// localTerms numbers the terms that a query computes and the store lacks, so
// that they join like any other and a read never writes. The plan's constants
// have the lowest numbers.
type localTerms struct {
	mu    sync.RWMutex
	ids   map[rdf.Term]ids.ID // also of stored terms, to spare the dictionary
	terms []rdf.Term

	blanks    atomic.Uint64
	scopeOnce sync.Once
	scope     rdf.Scope
}

const (
	// freshBlanks starts the numbers of new blank nodes, which need no table.
	freshBlanks  = 1 << 48
	bytesPerTerm = 120 // in the map and the list, without the text
)

// Term returns the term that id stands for.
func (q *query) Term(id ids.ID) rdf.Term {
	if id == ids.None {
		return rdf.Term{}
	}
	if !id.IsLocal() {
		t, err := q.src.Dict.Term(id)
		q.fail(err)
		return t
	}
	n, constants := id.Payload(), uint64(len(q.plan.Constants))
	switch {
	case n < constants:
		return q.plan.Constants[n].Term
	case n >= freshBlanks:
		return q.locals.blankScope().Blank(strconv.FormatUint(n-freshBlanks, 10))
	}
	q.locals.mu.RLock()
	defer q.locals.mu.RUnlock()
	return q.locals.terms[n-constants]
}

// NewBlank returns a blank node that differs from all others.
func (q *query) NewBlank() ids.ID {
	return ids.Make(ids.LocalBlank, freshBlanks+q.locals.blanks.Add(1))
}

func (l *localTerms) blankScope() rdf.Scope {
	l.scopeOnce.Do(func() { l.scope = rdf.NewScope() })
	return l.scope
}

// ID returns the one ID that t has in this query.
func (q *query) ID(t rdf.Term) ids.ID {
	if t.IsZero() {
		return ids.None
	}
	l := &q.locals
	scoped := t.Scope() != rdf.Scope{}
	if scoped && t.Scope() == l.blankScope() {
		if n, err := strconv.ParseUint(t.Value(), 10, 64); err == nil {
			return ids.Make(ids.LocalBlank, freshBlanks+n)
		}
	}
	var buf [128]byte
	key := termkey.Append(buf[:0], t)
	if id, ok := ids.Inline(key); ok {
		return id
	}
	l.mu.RLock()
	id := l.ids[t]
	l.mu.RUnlock()
	if id != ids.None {
		return id
	}
	if !scoped {
		var err error
		id, err = q.src.Dict.Lookup(key)
		q.fail(err)
	}
	q.Reserve(bytesPerTerm + int64(len(key)))
	return l.remember(t, id, q.plan.Constants)
}

// remember records the ID of t, or gives it a local one if stored is None.
func (l *localTerms) remember(t rdf.Term, stored ids.ID, constants []plan.Constant) ids.ID {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.ids == nil {
		l.ids = map[rdf.Term]ids.ID{}
		for _, c := range constants {
			if c.ID.IsLocal() {
				l.ids[c.Term] = c.ID
			}
		}
	}
	if id, ok := l.ids[t]; ok {
		return id
	}
	id := stored
	if id == ids.None {
		id = ids.Make(plan.LocalTag(t), uint64(len(constants)+len(l.terms)))
		l.terms = append(l.terms, t)
	}
	l.ids[t] = id
	return id
}
