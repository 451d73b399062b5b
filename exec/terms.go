package exec

import (
	"encoding/binary"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/zeebo/xxh3"

	"github.com/rdfstore/rdfstore/dict"
	"github.com/rdfstore/rdfstore/internal/base/keytab"
	"github.com/rdfstore/rdfstore/internal/query/expr"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/rdf"
)

// Terms that a query computes and the store lacks get local IDs, so that they join
// like any other and a read never writes. The payload says where the term is. The
// plan's constants have the lowest, and the highest hold a value: see expr.IsPacked.
const (
	inMemory    = 1 << 46 // plus an index in a shard times termShards, plus the shard
	onDisk      = 1 << 47 // plus an offset in the diskTable
	freshBlanks = 1 << 48 // plus a count; a new blank node needs no table
)

const termShards = 16

// localTerms holds the computed terms of a query. They are in memory, in shards so
// that cores seldom wait for each other, until the budget is short. Later ones go
// to disk. No term ever moves.
type localTerms struct {
	shards    [termShards]termShard
	disk      diskTable
	constants map[rdf.Term]ids.ID // the local ones
	blanks    atomic.Uint64       // made by NewBlank
	scope     rdf.Scope           // of those

	mu     sync.Mutex // guards the rest
	scopes []rdf.Scope
	places map[rdf.Scope]int // in scopes
}

type termShard struct {
	mu          sync.Mutex
	keys        keytab.Table
	canonical   []ids.ID // by index: the term's one ID, perhaps the store's; None until asked for
	reservation reservation
	full        bool
}

func (q *query) locals() *localTerms {
	q.localsOnce.Do(func() {
		l := &localTerms{scope: rdf.NewScope(), disk: diskTable{q: q}}
		for _, c := range q.plan.Constants {
			if c.ID.IsLocal() {
				if l.constants == nil {
					l.constants = map[rdf.Term]ids.ID{}
				}
				l.constants[c.Term] = c.ID
			}
		}
		q.localTerms = l
	})
	return q.localTerms
}

// Term returns the term that id stands for.
func (q *query) Term(id ids.ID) rdf.Term {
	n := id.Payload()
	switch {
	case id == ids.None:
		return rdf.Term{}
	case !id.IsLocal():
		t, err := q.src.Dict.Term(id)
		q.fail(err)
		return t
	case n < inMemory:
		return q.plan.Constants[n].Term
	case expr.IsPacked(id):
		return expr.PackedTerm(id)
	case id.IsTriple():
		return q.tripleOf(id, q.Term)
	case n >= freshBlanks:
		return q.locals().scope.Blank(strconv.FormatUint(n-freshBlanks, 10))
	}
	return q.locals().term(q.localKey(id))
}

// localKey returns the key of a computed term that is in memory or on disk.
func (q *query) localKey(id ids.ID) []byte {
	l, n := q.locals(), id.Payload()
	if n < onDisk {
		return l.shards[n%termShards].key(int((n - inMemory) / termShards))
	}
	key, err := l.disk.key(int64(n - onDisk))
	q.fail(err)
	return key
}

// Keys implements expr.KeyedTerms.
func (q *query) Keys(column []ids.ID, keys *[dict.ColumnGroup]string) {
	q.src.Dict.CachedKeys(column, keys)
}

var _ expr.KeyedTerms = (*query)(nil)

// NewBlank returns a blank node that differs from all others.
func (q *query) NewBlank() ids.ID {
	return ids.Make(ids.LocalBlank, freshBlanks+q.locals().blanks.Add(1))
}

// ID returns the one ID that t has in this query.
func (q *query) ID(t rdf.Term) ids.ID { return q.intern(t, true) }

// uncomparedTerms numbers terms whose IDs are only ever turned back into terms. It
// does not ask the dictionary, which is most of the cost, so such an ID may differ
// from the term's true one.
type uncomparedTerms struct{ *query }

func (u uncomparedTerms) ID(t rdf.Term) ids.ID { return u.intern(t, t.Kind() == rdf.KindBlank) }

// TakesPackedIDs implements expr.PackingTerms.
func (uncomparedTerms) TakesPackedIDs() {}

func (q *query) intern(t rdf.Term, canonical bool) ids.ID {
	if t.IsZero() {
		return ids.None
	}
	var buf [128]byte
	var key []byte
	if t.Kind() == rdf.KindTriple {
		triple := q.tripleKey(t)
		key = append(buf[:0], triple[:]...)
	} else {
		key = termkey.Append(buf[:0], t)
	}
	if id, ok := ids.Inline(key); ok {
		return id
	}
	l := q.locals()
	if t.Kind() == rdf.KindBlank {
		if t.Scope() == l.scope {
			if n, err := strconv.ParseUint(t.Value(), 10, 64); err == nil {
				return ids.Make(ids.LocalBlank, freshBlanks+n)
			}
		}
		key = binary.LittleEndian.AppendUint32(key, l.placeOf(t.Scope()))
	}
	shard, tag := xxh3.Hash(key)%termShards, plan.LocalTag(t)
	index, known := l.shards[shard].add(&q.memory, key)
	if known != ids.None {
		return known
	}
	var id ids.ID
	if canonical {
		id = q.existingID(t, key)
	}
	switch {
	case id != ids.None:
	case index != absent:
		id = ids.Make(tag, inMemory+uint64(index)*termShards+shard)
	default:
		offset, err := l.disk.add(slices.Clone(key), canonical)
		if err != nil {
			q.fail(err)
			return ids.None
		}
		id = ids.Make(tag, onDisk+uint64(offset))
	}
	if canonical && index != absent {
		l.shards[shard].setCanonical(index, id) // cores that race here have the same id
	}
	return id
}

// existingID returns the ID that t has in the plan or in the store, or None.
func (q *query) existingID(t rdf.Term, key []byte) ids.ID {
	if id, ok := q.locals().constants[t]; ok || t.Scope() != (rdf.Scope{}) {
		return id
	}
	switch t.Kind() {
	case rdf.KindBlank:
		key = key[:len(key)-scopeBytes]
	case rdf.KindTriple:
		id, err := q.src.Dict.LookupTriple(partsOfKey(key))
		q.fail(err)
		return id
	}
	id, err := q.src.Dict.Lookup(key)
	q.fail(err)
	return id
}

// scopeBytes is the length of the place of its scope, which ends a blank node's key.
const scopeBytes = 4

func (l *localTerms) placeOf(scope rdf.Scope) uint32 {
	l.mu.Lock()
	defer l.mu.Unlock()
	place, ok := l.places[scope]
	if !ok {
		if l.places == nil {
			l.places = map[rdf.Scope]int{}
		}
		place = len(l.scopes)
		l.places[scope], l.scopes = place, append(l.scopes, scope)
	}
	return uint32(place)
}

// term returns the term of a key that will not change, without copying it.
func (l *localTerms) term(key []byte) rdf.Term {
	text := unsafe.String(unsafe.SliceData(key), len(key))
	if text == "" || text[0] != termkey.Blank {
		return termkey.Term(text)
	}
	end := len(key) - scopeBytes
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.scopes[binary.LittleEndian.Uint32(key[end:])].Blank(text[1:end])
}

// add returns the index of key, or absent if it is new and s is full, and its
// canonical ID if that is known. A full shard stays so, or a key that went to disk
// could get a second ID here.
func (s *termShard) add(m *budget, key []byte) (index int, canonical ids.ID) {
	hash := keytab.Hash(key)
	s.mu.Lock()
	defer s.mu.Unlock()
	if index = s.keys.Find(hash, key); index >= 0 {
		return index, s.canonical[index]
	}
	// The reservation runs an eighth ahead, to spare the shared counter. It is never
	// given back, so all shards together keep to a quarter of the budget.
	if size := s.keys.Size() + int64(8*cap(s.canonical)+len(key)); !s.full && size > s.reservation.bytes {
		before := s.reservation.bytes
		s.reservation.peers = termShards - 1
		if s.full = s.reservation.resize(m, size+size/8) || size > m.limit/4/termShards || s.keys.Full(); s.full {
			s.reservation.resize(m, max(before, size-int64(len(key))))
		}
	}
	if s.full {
		return absent, ids.None
	}
	s.canonical = append(growDoubling(s.canonical, 1), ids.None)
	return s.keys.Add(hash, key), ids.None
}

func (s *termShard) key(index int) []byte {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.keys.Key(index)
}

func (s *termShard) setCanonical(index int, id ids.ID) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.canonical[index] = id
}
