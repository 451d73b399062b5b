package exec

import (
	"runtime"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// lookahead finds the keys of the next few input rows together, which is
// several times quicker than a seek for each once the index outgrows the
// processor's cache.
type lookahead struct {
	first, end int // the input rows that have been located
	spanOfRow  [index.LocateGroup]uint8
	spans      [index.LocateGroup]index.Span
}

// fewestAhead is the size of batch below which plain seeks do as well.
const fewestAhead = 8

// startBatch must be called for each new input batch.
func (r *keyReader) startBatch(in *batch) {
	if r.ahead == nil && in.n >= fewestAhead && r.direct() {
		r.ahead = new(lookahead)
	}
	if r.ahead != nil {
		r.ahead.end = 0
	}
}

// located returns all the keys whose first columns are a row's operands, unless
// they have to be read with open and next. Rows are asked for in ascending order.
func (r *keyReader) located(operands []operand, in *batch, row int) (span, bool) {
	a := r.ahead
	if a == nil {
		return span{}, false
	}
	if row >= a.end {
		r.locate(operands, in, row)
	}
	found := a.spans[a.spanOfRow[row-a.first]]
	return found, found.Block != nil
}

func (r *keyReader) locate(operands []operand, in *batch, row int) {
	const idsPerLine, linesAhead = 8, 16
	a := r.ahead
	a.first, a.end = row, min(in.n, row+index.LocateGroup)
	var prefixes [index.LocateGroup]ids.Key
	n := 0
	for ; row < a.end; row++ {
		for i, operand := range operands {
			prefixes[n][i] = operand.at(in, row)
		}
		if n == 0 || prefixes[n] != prefixes[n-1] {
			n++
		}
		a.spanOfRow[row-a.first] = uint8(n - 1)
	}
	if err := r.tree.Locate(prefixes[:n], len(operands), a.spans[:]); err != nil {
		r.q.fail(err)
		clear(a.spans[:])
	}
	// Go has no prefetch instruction, so read one ID of each cache line that the
	// caller will need. KeepAlive stops the compiler from dropping the loads.
	var sum ids.ID
	for _, found := range a.spans[:n] {
		for column := len(operands); found.Block != nil && column < r.listed; column++ {
			values := found.Block.Cols[column][found.Lo:min(found.Hi, found.Lo+idsPerLine*linesAhead)]
			for i := 0; i < len(values); i += idsPerLine {
				sum += values[i]
			}
		}
	}
	runtime.KeepAlive(sum)
}
