package exec

import (
	"encoding/binary"
	"slices"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/query/expr"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/rdf"
)

// tripleTerm joins its input with the triple terms that match a pattern. Its quads
// are those of the index: the parts, and the term in the place of the graph.
type tripleTerm struct {
	nestedLoop
	operands [4]operand
	outputs  [4]int
	repeats  [][2]int // positions that hold one variable

	cursors [ids.NumOrders]index.Cursor
	order   ids.Order
	rest    span
}

func (b builder) newTripleTerm(n *plan.TripleTerm) operator {
	t := &tripleTerm{}
	t.init(b, n, t)
	places := [4]plan.Place{n.Parts[0], n.Parts[1], n.Parts[2], {Var: n.Term}}
	for i, place := range places {
		t.operands[i], t.outputs[i] = operandOf(n.Input, place), t.claim(place.Var)
		if first := slices.Index(places[:i], place); first >= 0 && place.Var != plan.NoVar {
			t.repeats = append(t.repeats, [2]int{first, i})
		}
	}
	for order := range ids.NumOrders {
		t.cursors[order].Reset(b.src.TripleTerms.Tree(order))
	}
	return t
}

func (t *tripleTerm) join(resumed bool) bool {
	if !resumed {
		var want ids.Quad
		for i, operand := range t.operands {
			want[i] = operand.at(t.in, t.row)
		}
		if term := want[ids.G]; term != ids.None {
			t.unpack(term, want)
			return true
		}
		order, width := index.OrderFor(want)
		key := order.Key(want)
		t.order, t.rest = order, span{}
		t.cursors[order].Open(&key, width)
	}
	for ; t.room() > 0; t.rest.Lo++ {
		if t.rest.Empty() && !t.nextSpan() {
			return true
		}
		t.yield(t.order.Quad(t.rest.Block.Key(t.rest.Lo)))
	}
	return false
}

func (t *tripleTerm) unpack(term ids.ID, want ids.Quad) {
	if !term.IsTriple() {
		return
	}
	if q := t.Parts(term).In(term); index.MaskOf(want).Matches(want, q) {
		t.yield(q)
	}
}

func (t *tripleTerm) nextSpan() bool {
	c := &t.cursors[t.order]
	t.rest.Block, t.rest.Lo, t.rest.Hi = c.Next()
	t.fail(c.Err())
	return !t.rest.Empty() && !t.halted()
}

func (t *tripleTerm) yield(q ids.Quad) {
	for _, pair := range t.repeats {
		if q[pair[0]] != q[pair[1]] {
			return
		}
	}
	for i, output := range t.outputs {
		t.out.set(output, q[i])
	}
	t.out.n++
}

// A computed triple term is kept under a key of its parts' IDs, which tell apart blank
// nodes of different scopes as their labels would not.

func (q *query) tripleKey(t rdf.Term) (key [1 + 3*8]byte) {
	key[0] = termkey.Triple
	for i, id := range q.partIDs(t) {
		binary.LittleEndian.PutUint64(key[1+8*i:], uint64(id))
	}
	return key
}

func (q *query) partIDs(t rdf.Term) ids.Parts {
	parts, _ := t.Triple()
	return ids.Parts{q.ID(parts[0]), q.ID(parts[1]), q.ID(parts[2])}
}

// partsOfKey undoes tripleKey. A key that could not be read has no parts.
func partsOfKey(key []byte) (parts ids.Parts) {
	for i := 0; i < len(parts) && len(key) > 0; i++ {
		parts[i] = ids.ID(binary.LittleEndian.Uint64(key[1+8*i:]))
	}
	return parts
}

// Parts implements expr.Unpacker.
func (q *query) Parts(id ids.ID) ids.Parts {
	switch n := id.Payload(); {
	case !id.IsLocal():
		parts, err := q.src.Dict.Parts(id)
		q.fail(err)
		return parts
	case n < inMemory:
		return q.partIDs(q.plan.Constants[n].Term)
	}
	return partsOfKey(q.localKey(id))
}

var _ expr.Unpacker = (*query)(nil)

// tripleOf returns the triple term id, with its parts as term gives them.
func (q *query) tripleOf(id ids.ID, term func(ids.ID) rdf.Term) rdf.Term {
	parts := q.Parts(id)
	return rdf.TripleTerm(term(parts[0]), term(parts[1]), term(parts[2]))
}
