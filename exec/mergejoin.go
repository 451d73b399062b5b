package exec

import (
	"slices"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// This file is the inner loop of a merge join on one variable. Most rows find all
// their keys inside the prober's window, and are joined here without a call. The
// others take the scan's general path, which moves the window.

// mergesOnOneVariable reports whether the scan can use mergeBatch.
func (s *scan) mergesOnOneVariable() bool {
	p := &s.keys
	return p.merge && p.operands[p.width-1].column >= 0 &&
		!slices.ContainsFunc(p.operands[:p.width-1], func(o operand) bool { return o.column >= 0 })
}

func (s *scan) mergeBatch() {
	for s.row < s.in.n && s.room() > 0 {
		if !s.resumed && !s.keys.crossed && !s.keys.window.Empty() {
			if s.mergeWithinWindow(); s.row == s.in.n || s.room() == 0 {
				return
			}
		}
		if !s.joinRow() {
			return
		}
		if s.keys.pastEnd {
			s.skipPastEnd()
		}
	}
}

// skipPastEnd skips the rows that are no lower than one which lay past the last key.
func (s *scan) skipPastEnd() {
	on := s.keys.width - 1
	for values := s.in.cols[s.keys.operands[on].column][:s.in.n]; s.row < len(values) && values[s.row] >= s.keys.key[on]; {
		s.row++
	}
}

// mergeWithinWindow joins rows for as long as their values ascend, lie below the
// window's last, and have matches that fit the output. The window holds every key
// from the previous value up to its last, so it has all the matches of such a row.
func (s *scan) mergeWithinWindow() {
	p := &s.keys
	on, cols := p.width-1, &p.window.Block.Cols
	values, keys := s.in.cols[p.operands[on].column][:s.in.n], cols[on][:p.window.Hi]
	lo, previous, last := p.window.Lo, p.key[on], keys[len(keys)-1]
	row, n := s.row, s.out.n
	for ; row < len(values) && n < len(s.from); row++ {
		id := values[row]
		if id < previous || id >= last {
			break
		}
		lo, previous = index.Gallop(keys, lo, id), id
		if keys[lo] != id || s.answered(row) {
			continue
		}
		hi := index.Gallop(keys, lo+1, id+1)
		if s.listed == p.width { // the matches are only counted
			if s.from[n] = int32(row); s.weight >= 0 {
				s.out.cols[s.weight][n] = ids.ID(hi - lo)
			}
			n++
			continue
		}
		if hi-lo > len(s.from)-n {
			break
		}
		for key := lo; key < hi; key, n = key+1, n+1 {
			s.from[n] = int32(row)
			for i := p.width; i < len(s.outputs); i++ {
				if output := s.outputs[i]; output >= 0 {
					s.out.cols[output][n] = cols[i][key]
				}
			}
		}
	}
	p.window.Lo, p.key[on], s.row, s.out.n = lo, previous, row, n
}
