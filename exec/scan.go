package exec

import (
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// scan is the index scan, the lookup join and the merge join. Columns of the
// order that no later step uses are, if they come last, counted and not listed.
type scan struct {
	nestedLoop
	keys    prober
	outputs [3]int // the output column of each column of the order, or -1
	listed  int    // how many columns of the order tell rows apart
	weight  int
	rest    span
}

func (b builder) newScan(n *plan.Scan) operator {
	if n.Ranged() {
		return b.newRangeScan(n)
	}
	s := &scan{}
	if s.setUp(b, n, s); s.mergesOnOneVariable() {
		s.joinBatch = s.mergeBatch
	}
	return s
}

func (s *scan) setUp(b builder, n *plan.Scan, j joiner) {
	s.listed, s.weight = n.Bound, -1
	s.init(b, n, j)
	for i := n.Bound; i < 3; i++ {
		if s.outputs[i] = s.claim(n.Place(i).Var); s.outputs[i] >= 0 {
			s.listed = i + 1
		}
	}
	if s.listed < 3 {
		s.weight = s.claim(plan.Weight)
	}
	grouping := s.listed > n.Bound && s.listed < 3
	s.keys.init(b.query, &n.Access, n.Input, n.Merge && !grouping)
	if s.keys.listed = s.listed; !s.keys.merge && n.Bound > 0 {
		s.prepare = func() { s.keys.startBatch(s.in) }
	}
}

func (s *scan) join(resumed bool) bool {
	if !resumed {
		s.keys.probe(s.in, s.row)
		if s.listed == s.keys.width {
			s.count()
			return true
		}
		s.rest = span{}
	}
	for {
		if s.rest.Empty() {
			if s.rest = s.keys.next(); s.rest.Empty() {
				return true
			}
		}
		if s.room() == 0 {
			return false
		}
		if s.listed == 3 {
			s.list()
		} else {
			s.group()
		}
	}
}

// count yields the input row once for all its matches.
func (s *scan) count() {
	if s.weight < 0 {
		if !s.keys.next().Empty() {
			s.out.n++
		}
	} else if n := s.keys.total(); n > 0 {
		s.out.set(s.weight, ids.ID(n))
		s.out.n++
	}
}

func (s *scan) list() {
	n := min(s.rest.Hi-s.rest.Lo, s.room())
	for i := s.keys.width; i < 3; i++ {
		switch output := s.outputs[i]; {
		case output < 0:
		case n == 1:
			s.out.cols[output][s.out.n] = s.rest.Block.Cols[i][s.rest.Lo]
		default:
			copy(s.out.cols[output][s.out.n:], s.rest.Column(i)[:n])
		}
	}
	s.out.n += n
	s.rest.Lo += n
}

// group yields one row for the next keys that agree in the listed columns.
func (s *scan) group() {
	const longGroup = 256 // from here on, seeking past a group beats reading it
	if s.groupMany(); s.room() == 0 {
		return
	}
	b, lo, hi := s.rest.Block, s.rest.Lo, s.rest.Hi
	for i := s.keys.width; i < s.listed; i++ {
		var id ids.ID
		id, hi = b.Group(i, lo, hi)
		s.out.set(s.outputs[i], id)
	}
	n := int64(hi - lo)
	s.rest.Lo = hi
	// A long group that reaches the end of the block may fill many more: count it
	// from the directory and seek past it. A short one may be yielded in two parts,
	// which is right because weights add up.
	if hi == b.Len() && hi-lo >= min(longGroup, b.Len()) {
		key := b.Key(lo)
		key[3] = ids.None
		if s.weight >= 0 {
			n = s.keys.count(&key, s.listed)
		}
		key[s.listed-1]++
		clear(key[s.listed:])
		s.keys.skipTo(&key)
	}
	s.out.set(s.weight, ids.ID(n))
	s.out.n++
}

// groupMany yields many groups at once, where one column tells them apart. It
// leaves the last of the span, which may go on in the next block.
func (s *scan) groupMany() {
	const fewKeys = 8
	column := s.keys.width
	if s.listed != column+1 || s.rest.Hi-s.rest.Lo <= fewKeys {
		return
	}
	var sizes []ids.ID
	if s.weight >= 0 {
		sizes = s.out.cols[s.weight][s.out.n:]
	}
	s.out.n += s.rest.TakeGroups(column, s.out.cols[s.outputs[column]][s.out.n:], sizes)
}
