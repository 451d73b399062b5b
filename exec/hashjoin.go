package exec

import (
	"slices"
	"sync"

	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// joinTable is the build side of a hash join. The first core that needs it
// fills it, and then all read it.
type joinTable struct {
	filled  sharedWork
	rows    batch
	keys    *rowTable
	heads   []int32 // by key: its first row
	next    []int32 // by row: the next with that key, or absent
	partial int32   // the first row that lacks part of its key
	unique  bool    // no two rows have one key, so a key's number is its row

	measured, arrayed sharedWork
	array             keyArray
	arrayLength       uint64
	onlyArray         bool // the keys were never hashed

	sieveOnce sync.Once
	sieve     bitmaps // the keys, if they have one column
}

func (q *query) joinTable(n *plan.HashJoin) *joinTable {
	t := shared(q, &q.tables, n)
	t.filled.do(q, func() { t.fill(q, n) })
	return t
}

func (t *joinTable) fill(q *query, n *plan.HashJoin) {
	t.keys, t.partial = q.newAscendingTable(len(n.Keys)), absent
	t.keys.expected = n.Build.Common().Rows
	input := numbering{q: q, input: builder{buffers: q.newBuffers()}.build(n.Build), keys: project(n.Build, n.Keys), table: t.keys}
	var charged int64
	for in := input.next(); in != nil; in = input.next() {
		t.rows.keepBatch(q, in)
		t.next = append(growBorrowing(q, t.next, in.n), input.numbers...)
		size := t.keys.size() + int64(t.rows.n)*int64(12*len(in.cols)+10)
		if !q.Reserve(size - charged) {
			break
		}
		charged = size
	}
	t.unique = int(t.keys.n) == t.rows.n
	const cachedBatches, usesPerRow = 4, 4
	if t.rows.n > max(cachedBatches*q.batchSize, 2*int(t.keys.n)) && n.Rows > usesPerRow*float64(t.rows.n) && !t.keys.ascending {
		t.cluster()
	}
	// So far next holds each row's key. Linking backwards keeps the rows in order.
	t.heads = borrowAbsent(q, int(t.keys.n))
	for row := int32(t.rows.n) - 1; row >= 0; row-- {
		head := &t.heads[t.next[row]]
		if slices.Contains(t.keys.row(t.next[row]), ids.None) {
			head = &t.partial
		}
		t.next[row], *head = *head, row
	}
	if t.keys.ascending && !t.arrayAtOnce(q) {
		t.keys.hashAll()
	}
}

// cluster moves the rows of each key together, so that a probe reads them in sequence.
// It is called while next holds each row's key.
func (t *joinTable) cluster() {
	starts := make([]int32, t.keys.n+1)
	for _, key := range t.next {
		starts[key+1]++
	}
	for key := range t.keys.n {
		starts[key+1] += starts[key]
	}
	sources, keys := make([]int32, t.rows.n), make([]int32, t.rows.n)
	for row, key := range t.next {
		sources[starts[key]], keys[starts[key]] = int32(row), key
		starts[key]++
	}
	spare := make([]ids.ID, t.rows.n)
	for i, column := range t.rows.cols {
		gather(spare, column, sources)
		t.rows.cols[i], spare = spare, column
	}
	t.next = keys
}

// hashJoin probes a joinTable.
type hashJoin struct {
	nestedLoop
	node   *plan.HashJoin
	table  *joinTable
	keys   projection
	firsts []int32      // for each input row, the first row of the table with its key
	shared []joinColumn // columns of both sides
	added  []joinColumn // columns of the build side only, and the weight

	probes   int       // input rows so far
	array    *keyArray // once they are many
	partners []int32   // for each output row of probeBatch, its row of the table
	probeAll func()    // probeBatch, bound once

	candidate int32
	phase     probePhase
}

// joinColumn is where a variable is in the input, the table and the output.
type joinColumn struct{ input, build, output int }

// probePhase says which rows of the table an input row is being compared with.
// An unbound variable is compatible with any term, so hashing cannot find all.
type probePhase uint8

const (
	sameKey     probePhase = iota
	partialKeys            // after those with the same key
	everyRow               // the input row lacks part of the key
)

func (b builder) newHashJoin(n *plan.HashJoin) operator {
	input := n.Input.Common()
	h := &hashJoin{node: n, keys: project(n.Input, n.Keys)}
	h.init(b, n, h)
	h.prepare, h.probeAll = h.lookUp, h.probeBatch
	for i, v := range n.Build.Common().Out {
		if c := (joinColumn{input.Column(v), i, h.claim(v)}); c.input >= 0 && v != plan.Weight {
			h.shared = append(h.shared, c)
		} else if c.output >= 0 {
			h.added = append(h.added, c)
		}
	}
	return h
}

// lookUp finds the keys of a whole batch, so that the cache misses overlap.
func (h *hashJoin) lookUp() {
	if h.table == nil {
		h.table, h.firsts, h.partners = h.joinTable(h.node), h.rowList(), h.rowList()
	}
	keys := h.keys.of(h.in)
	if h.joinBatch = nil; h.simpleBatch() {
		h.joinBatch = h.probeAll
	}
	if h.probes += keys.n; h.array == nil {
		h.array = h.table.arrayAfter(h.query, h.probes)
	}
	if h.array != nil {
		h.array.find(keys.cols[0][:keys.n], h.firsts)
		return
	}
	if h.table.keys.number(keys, true, h.firsts); h.joinBatch != nil && h.table.unique {
		return
	}
	for row, number := range h.firsts[:h.in.n] {
		if number != absent {
			h.firsts[row] = h.table.heads[number]
		}
	}
}

func (h *hashJoin) start() {
	h.phase, h.candidate = sameKey, h.firsts[h.row]
	for _, column := range h.keys.out.cols {
		if column[h.row] == ids.None {
			h.phase, h.candidate = everyRow, 0
		}
	}
}

func (h *hashJoin) join(resumed bool) bool {
	if !resumed {
		h.start()
	}
	t := h.table
	for tried := 1; ; tried++ {
		if h.candidate == absent && h.phase == sameKey {
			h.phase, h.candidate = partialKeys, t.partial
		}
		if h.candidate == absent || int(h.candidate) == t.rows.n {
			return true
		}
		// Returning now and then lets nestedLoop see a cancellation.
		if h.room() == 0 || tried > maxBatch {
			return false
		}
		row := h.candidate
		if h.phase == everyRow {
			h.candidate++
		} else {
			h.candidate = t.next[row]
		}
		h.combine(row)
	}
}

// combine yields the input row with a row of the table, if they are compatible.
func (h *hashJoin) combine(row int32) {
	for _, c := range h.shared {
		id, ok := unified(h.in.cols[c.input][h.row], h.table.rows.cols[c.build][row])
		if !ok {
			return
		}
		h.out.set(c.output, id)
	}
	for _, c := range h.added {
		h.out.cols[c.output][h.out.n] = h.table.rows.cols[c.build][row]
	}
	h.out.n++
}

// unified merges two bindings of a variable. They are compatible if they are
// equal or one is unbound, and None is the least ID, so the greater is the result.
func unified(a, b ids.ID) (id ids.ID, compatible bool) {
	return max(a, b), a == b || min(a, b) == ids.None
}
