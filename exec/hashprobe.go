package exec

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// This file probes a joinTable a batch at a time, for the common case: every shared
// variable is in the key and bound on both sides, so rows with one key are compatible.

// simpleBatch reports whether the current input batch is such a case.
func (h *hashJoin) simpleBatch() bool {
	if h.table.partial != absent || len(h.shared) != len(h.keys.vars) {
		return false
	}
	for _, column := range h.keys.out.cols {
		if slices.Contains(column[:h.in.n], ids.None) {
			return false
		}
	}
	return true
}

// probeBatch pairs input rows with rows of the table until the output is full, and
// then fills in the columns one at a time.
func (h *hashJoin) probeBatch() {
	if h.table.unique && h.exists == nil {
		h.pairUnique()
	} else {
		h.pairChains()
	}
	if h.out.n == 0 {
		return // the table may be empty, and have no columns
	}
	from, partners := h.from[:h.out.n], h.partners[:h.out.n]
	for _, c := range h.shared {
		if c.output >= 0 {
			gather(h.out.cols[c.output], h.in.cols[c.input], from)
		}
	}
	for _, c := range h.added {
		gather(h.out.cols[c.output], h.table.rows.cols[c.build], partners)
	}
}

// pairUnique takes the whole batch, as no row has two partners. Each pair is stored
// without a branch, and kept only if n then moves past it.
func (h *hashJoin) pairUnique() {
	n := 0
	for row, first := range h.firsts[:h.in.n] {
		h.from[n], h.partners[n] = int32(row), first
		n += bit(first != absent)
	}
	h.out.n, h.row = n, h.in.n
}

func (h *hashJoin) pairChains() {
	n, next := 0, h.table.next
	for row, firsts := h.row, h.firsts[:h.in.n]; row < len(firsts); row++ {
		partner := firsts[row]
		if partner == absent || h.answered(row) {
			continue
		}
		for ; partner != absent; partner = next[partner] {
			if n == len(h.from) {
				firsts[row], h.row, h.out.n = partner, row, n // to go on from
				return
			}
			h.from[n], h.partners[n] = int32(row), partner
			n++
		}
	}
	h.out.n, h.row = n, h.in.n
}
