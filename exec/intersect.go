package exec

import (
	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// intersect is the multiway join. It leapfrogs over the sorted values that each
// side offers for one variable, so its work is bounded by the shortest side and
// a cycle never builds the paths that fail to close.
type intersect struct {
	nestedLoop
	sides          []*side
	floor          ids.ID // no value below it is left
	output, weight int
	scratch        []ids.ID // takes the values if nothing uses them
}

// side is the values of one pattern for the current row.
type side struct {
	keyReader
	operands [2]operand
	key      ids.Key
	values   []ids.ID // the rest of the current span
	last     bool     // no span follows
	whole    []ids.ID // all values for key, if they are one span
}

func (b builder) newIntersect(n *plan.Intersect) operator {
	x := &intersect{weight: -1}
	x.init(b, n, x)
	if x.output = x.claim(n.Var); x.output < 0 {
		x.weight = x.claim(plan.Weight)
	}
	for i := range n.Sides {
		access := &n.Sides[i]
		s := &side{operands: [2]operand{operandOf(n.Input, access.Place(0)), operandOf(n.Input, access.Place(1))}}
		s.init(b.query, access.Order, access.Places[ids.P].ID, access.Graph)
		s.listed = 3
		x.sides = append(x.sides, s)
	}
	x.prepare = func() {
		for _, s := range x.sides {
			s.startBatch(x.in)
		}
	}
	return x
}

func (s *side) start(in *batch, row int) bool {
	first, second := s.operands[0].at(in, row), s.operands[1].at(in, row)
	if s.whole != nil && first == s.key[0] && second == s.key[1] {
		s.values, s.last = s.whole, true
		return len(s.values) > 0
	}
	s.key[0], s.key[1], s.whole = first, second, nil
	if rows, ok := s.located(s.operands[:], in, row); ok {
		s.values, s.last = rows.Column(2), true
	} else {
		s.load(ids.None)
	}
	if s.last {
		s.whole = s.values
	}
	return len(s.values) > 0
}

func (s *side) load(from ids.ID) {
	s.key[2] = from
	s.open(&s.key, 2)
	if rows := s.next(); rows.Empty() {
		s.values, s.last = unbound[:0], true
	} else {
		s.values, s.last = rows.Column(2), s.ended(rows)
	}
}

// seek drops the values below id, and reports whether any is left.
func (s *side) seek(id ids.ID) bool {
	if n := len(s.values); n > 0 && s.values[n-1] >= id {
		s.values = s.values[index.Gallop(s.values, 0, id):]
		return true
	}
	if s.last {
		return false
	}
	s.load(id)
	return len(s.values) > 0
}

func (x *intersect) join(resumed bool) bool {
	if !resumed {
		for i, s := range x.sides {
			if !s.start(x.in, x.row) {
				return true
			}
			if i > 1 && len(s.values) < len(x.sides[0].values) {
				x.sides[0], x.sides[i] = s, x.sides[0]
			}
		}
		x.floor = ids.None
	}
	if x.output < 0 {
		x.count()
		return true
	}
	for x.room() > 0 {
		n, more := x.advance(x.out.cols[x.output][x.out.n:])
		if x.out.n += n; !more {
			return true
		}
	}
	return false
}

func (x *intersect) count() {
	if x.scratch == nil {
		x.scratch = x.column()
	}
	total := 0
	for more := true; more && (total == 0 || x.weight >= 0); {
		var n int
		n, more = x.advance(x.scratch)
		total += n
	}
	if total > 0 {
		x.out.set(x.weight, ids.ID(total))
		x.out.n++
	}
}

// advance puts the next common values in dst, and reports whether more may follow.
// It intersects the first two sides, and checks the result against the others.
// floor rises past every value that either of the two has consumed. That loses
// nothing: a value is consumed only once the other side has nothing smaller left.
func (x *intersect) advance(dst []ids.ID) (n int, more bool) {
	for _, s := range x.sides {
		if !s.seek(x.floor) {
			return 0, false
		}
		x.floor = s.values[0]
	}
	a, b := x.sides[0], x.sides[1]
	n, i, k := intersectSorted(dst, a.values, b.values)
	if i > 0 {
		x.floor = max(x.floor, a.values[i-1]+1)
	}
	if k > 0 {
		x.floor = max(x.floor, b.values[k-1]+1)
	}
	a.values, b.values = a.values[i:], b.values[k:]
	more = (len(a.values) > 0 || !a.last) && (len(b.values) > 0 || !b.last) && !x.halted()
	for _, s := range x.sides[2:] {
		kept := 0
		for _, id := range dst[:n] {
			if !s.seek(id) {
				more = false
				break
			}
			if s.values[0] == id {
				dst[kept] = id
				kept++
			}
		}
		n = kept
	}
	return n, more
}

// intersectSorted puts values that two sorted lists share in dst, until it is full or a
// list ends. It returns their number and how far it got in each list.
func intersectSorted(dst, a, b []ids.ID) (n, i, k int) {
	const skew = 8 // from this ratio of lengths, galloping beats stepping
	switch {
	case len(a) > skew*len(b):
		n, k, i = intersectSorted(dst, b, a)
	case len(b) > skew*len(a):
		for ; i < len(a) && n < len(dst); i++ {
			if k = index.Gallop(b, k, a[i]); k == len(b) {
				break
			}
			if b[k] == a[i] {
				dst[n] = a[i]
				n++
			}
		}
	default:
		// A merge without branches on the data, which could not be predicted. x is
		// always stored, and kept only if n then moves past it. The list with the
		// smaller value advances, or both if they are equal.
		for i < len(a) && k < len(b) && n < len(dst) {
			x, y := a[i], b[k]
			dst[n] = x
			n += bit(x == y)
			i += bit(x <= y)
			k += bit(x >= y)
		}
	}
	return n, i, k
}

// bit returns 1 for true and 0 for false. It compiles to no branch.
func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}
