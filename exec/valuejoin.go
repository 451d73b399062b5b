package exec

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/expr"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
)

// valueTable is the build side of a join by value. Each row has two entries, one
// for each of its keys (expr.Evaluator.JoinKeys): 2*row and 2*row + 1.
type valueTable struct {
	// Whether no row has a literal other than a plain or tagged string.
	checked     sharedWork
	onlyStrings bool

	filled sharedWork
	rows   batch
	keys   *rowTable
	heads  []int32 // by key: its first entry
	next   []int32 // by entry: the next with that key, or absent
}

func (t *valueTable) fill(q *query, n *plan.ValueJoin) {
	b := builder{buffers: q.newBuffers()}
	input, keyer := b.build(n.Build), b.newKeyer(n, expr.Build)
	t.keys = q.newRowTable(1)
	var charged int64
	for in := input.next(); in != nil && !q.halted(); in = input.next() {
		keyer.number(in, t.keys)
		t.rows.keepBatch(q, in)
		t.next = growBorrowing(q, t.next, 2*in.n)
		for row := range in.n {
			t.next = append(t.next, keyer.numbers[0][row], keyer.numbers[1][row])
		}
		size := t.keys.size() + int64(t.rows.n)*int64(12*len(in.cols)+20)
		q.Reserve(size - charged)
		charged = size
	}
	// So far next holds each entry's key. Linking backwards keeps the rows in order.
	t.heads = borrowAbsent(q, int(t.keys.n))
	for entry, key := range slices.Backward(t.next) {
		if key != absent {
			t.next[entry], t.heads[key] = t.heads[key], int32(entry)
		}
	}
}

// equalOnlyThemselves reports whether no two different terms of a column can be equal.
func (s *summarizer) equalOnlyThemselves(q *query, column []ids.ID) bool {
	for i, each := range s.summarize(q, column) {
		if !expr.EqualByID(column[i], each) {
			return false
		}
	}
	return true
}

// check sets onlyStrings, for a direct join.
func (t *valueTable) check(q *query, n *plan.ValueJoin) {
	var terms summarizer
	input := builder{buffers: q.newBuffers()}.build(n.Build)
	for in := input.next(); in != nil; in = input.next() {
		if !terms.equalOnlyThemselves(q, in.cols[0][:in.n]) {
			return
		}
	}
	t.onlyStrings = true
}

// valueJoin probes a valueTable, or lists the equal terms without it.
type valueJoin struct {
	nestedLoop
	node    *plan.ValueJoin
	keyer   *keyer
	table   *valueTable
	outputs []int // by column of the table

	entries [2]int32 // the next of each key of the current row

	// If listed is set, equal[starts[row]:starts[row+1]] are the terms for a row.
	listed  bool
	equal   []ids.ID
	starts  []int32
	at      int32
	strings int // how many have been listed
	terms   summarizer
}

func (b builder) newValueJoin(n *plan.ValueJoin) operator {
	j := &valueJoin{node: n, keyer: b.newKeyer(n, expr.Probe)}
	b.expression(n.BuildKey, n.Build) // an unknown function fails whether or not the table is filled
	j.init(b, n, j)
	j.prepare = j.lookUp
	for _, v := range n.Build.Common().Out {
		j.outputs = append(j.outputs, j.claim(v))
	}
	return j
}

func (j *valueJoin) lookUp() {
	if j.node.Direct {
		column := j.keyer.value.args.of(j.in).cols[0][:j.in.n]
		if j.listed = j.listEqual(column) || j.listSame(column); j.listed {
			return
		}
	}
	if j.table == nil {
		j.table = shared(j.query, &j.valueTables, j.node)
		j.table.filled.do(j.query, func() { j.table.fill(j.query, j.node) })
	}
	if !j.halted() {
		j.keyer.number(j.in, j.table.keys)
	}
}

// listEqual lists the stored terms that equal each of a batch's, and reports
// whether it could.
func (j *valueJoin) listEqual(column []ids.ID) bool {
	j.equal, j.starts = j.equal[:0], append(j.starts[:0], 0)
	for _, id := range column {
		switch {
		case id.ComparesByValue():
			if j.table != nil || !j.listLiteral(id) {
				return false
			}
		case id != ids.None:
			j.equal = append(j.equal, id)
		}
		j.starts = append(j.starts, int32(len(j.equal)))
	}
	return true
}

// listSame lists each term of a batch as its own only equal, if both sides have no
// other literals than strings. That takes their summaries, and not their text.
func (j *valueJoin) listSame(column []ids.ID) bool {
	if j.table != nil || !j.terms.equalOnlyThemselves(j.query, column) {
		return false
	}
	t := shared(j.query, &j.valueTables, j.node)
	if t.checked.do(j.query, func() { t.check(j.query, j.node) }); j.halted() || !t.onlyStrings {
		return false
	}
	j.equal, j.starts = j.equal[:0], append(j.starts[:0], 0)
	for _, id := range column {
		if id != ids.None {
			j.equal = append(j.equal, id)
		}
		j.starts = append(j.starts, int32(len(j.equal)))
	}
	return true
}

func (j *valueJoin) listLiteral(id ids.ID) bool {
	terms := expr.EqualTerms(j.Term(id))
	if len(terms) == 1 {
		j.equal = append(j.equal, id)
		return true
	}
	if j.strings++; terms == nil || j.strings > j.node.DirectStrings {
		return false
	}
	var buf [128]byte
	for _, t := range terms {
		stored, err := j.src.Dict.Lookup(termkey.Append(buf[:0], t))
		if j.fail(err); stored != ids.None {
			j.equal = append(j.equal, stored)
		}
	}
	return true
}

func (j *valueJoin) join(resumed bool) bool {
	switch {
	case j.stopped.Load():
		return true // the table may be half filled
	case j.listed:
		return j.joinListed(resumed)
	}
	t := j.table
	for i := range j.entries {
		entry := &j.entries[i]
		if !resumed {
			if *entry = j.keyer.numbers[i][j.row]; *entry != absent {
				*entry = t.heads[*entry]
			}
		}
		for ; *entry != absent && j.room() > 0; *entry = t.next[*entry] {
			for column, output := range j.outputs {
				j.out.set(output, t.rows.cols[column][*entry/2])
			}
			j.out.n++
		}
	}
	return j.entries == [2]int32{absent, absent}
}

func (j *valueJoin) joinListed(resumed bool) bool {
	if !resumed {
		j.at = j.starts[j.row]
	}
	end := j.starts[j.row+1]
	for ; j.at < end && j.room() > 0; j.at++ {
		j.out.set(j.outputs[0], j.equal[j.at])
		j.out.n++
	}
	return j.at == end
}
