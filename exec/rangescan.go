package exec

import (
	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/query/screen"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/summary"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
)

// rangeScan is a scan that seeks past the ranges of values, in its first free
// column, that a later filter would reject or a later Cutoff drop.
//
// Keys can only be read upwards. To meet the greatest values first, it reads
// windows of values, each below the one before. For both MIN and MAX it makes a
// pass in each direction, and may then yield a key twice.
type rangeScan struct {
	scan
	test    *screen.Test // may be nil
	best    leaders
	tally   bool  // a range that passes the test is counted, and not listed
	tallied int64 // the keys that rest stands for, if so

	skipErrors bool             // keys on which the test fails need not be reported
	wanted     summary.Contents // the sorts of literal to read

	descending bool
	window     ids.Range // the values being read
	pending    span      // what is left of the last span that was read
	quota      int       // how many keys to yield before looking at the leaders again
}

// firstQuota is small, so that the leaders are known before much has been joined.
const firstQuota = 32

func (b builder) newRangeScan(n *plan.Scan) operator {
	s := &rangeScan{}
	s.setUp(b, n, s)
	s.keys.merge, s.prepare = false, nil
	s.test = screen.New(b.query, b.environment(), plan.Sources(n.Within)...)
	// Whoever tests the values of all predicates expects most to be of other types.
	s.skipErrors, s.wanted = b.opts.OnFault == nil || n.Bound == 0, summary.Anything
	if s.test != nil && s.skipErrors {
		s.wanted = s.test.Wants()
	}
	s.tally = n.Counted() && s.keys.graphs == nil
	if n.Leaders != nil && s.keys.overlay == nil { // an overlay cannot be read downwards
		s.best = b.leadersOf(n.Leaders)
	}
	return s
}

func (s *rangeScan) join(resumed bool) bool {
	if !resumed {
		for i := range s.keys.width {
			s.keys.key[i] = s.keys.operands[i].at(s.in, s.row)
		}
		s.rest, s.tallied = span{}, 0
		s.startPass(s.best.greatest != nil && s.best.least == nil)
	}
	for {
		if s.rest.Empty() {
			if s.out.n > 0 && s.cutoff() != nil {
				return false // the rows so far may move the cutoff
			}
			if s.rest = s.nextSpan(); s.rest.Empty() {
				return true
			}
		}
		if s.room() == 0 {
			return false
		}
		switch {
		case s.tallied > 0:
			s.out.set(s.outputs[s.keys.width], s.rest.Column(s.keys.width)[0])
			s.out.set(s.weight, ids.ID(s.tallied))
			s.out.n, s.rest, s.tallied = s.out.n+1, span{}, 0
		case s.listed == 3:
			s.list()
		default:
			s.group()
		}
	}
}

func (s *rangeScan) cutoff() *screen.Cutoff {
	if s.descending {
		return s.best.greatest
	}
	return s.best.least
}

func (s *rangeScan) startPass(descending bool) {
	s.descending, s.quota = descending, min(firstQuota, s.batchSize)
	if descending {
		s.read(ids.Range{Lo: ids.Max, Hi: ids.Max})
	} else {
		s.read(ids.Range{Hi: ids.Max})
	}
}

// read makes values the window.
func (s *rangeScan) read(values ids.Range) {
	s.window, s.pending = values, span{}
	s.keys.skipTo(s.keyAt(values.Lo))
}

func (s *rangeScan) keyAt(value ids.ID) *ids.Key {
	s.keys.key[s.keys.width] = value
	return &s.keys.key
}

// nextSpan returns the next keys to yield, or an empty span at the end.
func (s *rangeScan) nextSpan() span {
	for !s.halted() {
		if rows := s.nextInWindow(); !rows.Empty() {
			return rows
		}
		switch {
		case s.descending:
			if !s.lowerWindow() {
				return span{}
			}
		case s.best.greatest != nil:
			s.startPass(true)
		default:
			return span{}
		}
	}
	return span{}
}

func (s *rangeScan) nextInWindow() span {
	for {
		if s.pending.Empty() {
			if s.pending = s.keys.next(); s.pending.Empty() {
				return span{}
			}
		}
		rows := s.pending
		values := rows.Block.Cols[s.keys.width][:rows.Hi]
		if values[rows.Lo] >= s.window.Hi {
			return span{}
		}
		around, verdict := s.judge(values[rows.Lo])
		if s.tally && verdict == screen.True {
			s.tallied = s.keys.countKeys(s.keyAt(around.Lo), s.keys.width) - s.keys.countKeys(s.keyAt(around.Hi), s.keys.width)
			s.read(ids.Range{Lo: around.Hi, Hi: s.window.Hi})
			return rows
		}
		rows.Hi = index.Gallop(values, rows.Lo, min(around.Hi, s.window.Hi))
		if s.rulesOut(verdict) && !s.descending { // a window downwards has been judged whole
			if s.pending.Lo = rows.Hi; s.pending.Empty() {
				s.keys.skipTo(s.keyAt(around.Hi))
			}
			continue
		}
		if s.cutoff() != nil {
			rows.Hi, s.quota = min(rows.Hi, rows.Lo+s.quota), min(2*s.quota, s.batchSize)
		}
		s.pending.Lo = rows.Hi
		return rows
	}
}

// judge returns the verdict on a value, and the range around it for which that
// holds in the direction of the pass.
func (s *rangeScan) judge(value ids.ID) (ids.Range, screen.Verdict) {
	around, placed := value.Series(), s.best.reading.Of(summary.OfID(value))
	if cutoff := s.cutoff(); cutoff != nil && cutoff.Beaten(placed) {
		return around, screen.False
	}
	if s.descending && s.best.least != nil && placed.Space == xsd.NoSpace {
		return around, screen.False // it has no place by its ID, so the first pass has yielded it
	}
	if s.test == nil {
		return around, screen.Unsure
	}
	tested, verdict := s.test.Around(value)
	if verdict == screen.Unsure && value.Tag() == ids.Literal && !s.descending && s.wanted != summary.Anything {
		end, may, err := s.src.Dict.Stretch(value, s.wanted)
		if s.fail(err); err != nil {
			return around, screen.False
		}
		if tested.Hi = end; !may {
			verdict = screen.False
		}
	}
	return ids.Range{Lo: max(around.Lo, tested.Lo), Hi: min(around.Hi, tested.Hi)}, verdict
}

// rulesOut reports whether keys with a verdict can go unread.
func (s *rangeScan) rulesOut(v screen.Verdict) bool {
	return v == screen.False || v == screen.Error && s.skipErrors
}

// lowerWindow moves the window to the next values below it that are wanted, and
// reports whether there are any.
func (s *rangeScan) lowerWindow() bool {
	for end := s.window.Lo; ; {
		last := s.valueBefore(end, 1)
		if last == ids.None {
			return false
		}
		around, verdict := s.judge(last)
		if s.rulesOut(verdict) {
			end = around.Lo
			continue
		}
		if last.IsInline() {
			around.Lo = max(around.Lo, s.valueBefore(end, s.quota))
		}
		s.read(ids.Range{Lo: around.Lo, Hi: end})
		return true
	}
}

// valueBefore returns the value that lies so many keys before end, or the first
// if there are fewer. Of several layers it takes the greatest, and of none ids.None.
func (s *rangeScan) valueBefore(end ids.ID, keys int) (value ids.ID) {
	for i := range s.keys.layers {
		l := &s.keys.layers[i]
		if first, rank := l.Rank(s.keyAt(ids.None)), l.Rank(s.keyAt(end)); rank > first {
			value = max(value, l.At(max(first, rank-int64(keys)))[s.keys.width])
		}
		if l.Err() != nil {
			s.fail(l.Err())
			return ids.None
		}
	}
	return value
}
