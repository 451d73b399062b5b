package exec

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// keyedJoin runs a subquery on the distinct keys of each input batch, and pairs
// each of its rows with the input rows that have that row's key.
type keyedJoin struct {
	gatherer
	input            operator
	body             body
	inKeys, bodyKeys projection
	outputs          []int // by column of the body
	distinct         batch // the keys, in the input's columns

	in      *batch
	keys    *rowTable
	heads   []int32 // by key: its first input row
	sameKey []int32 // by input row: the next with its key, or absent

	rows    *batch  // from the body
	numbers []int32 // of their keys
	at      int     // the current one
	match   int32   // the next input row to pair it with, or absent
}

func (b builder) newKeyedJoin(n *plan.KeyedJoin) operator {
	j := &keyedJoin{input: b.build(n.Input), inKeys: project(n.Input, n.Keys), bodyKeys: project(n.Body, n.Keys)}
	j.init(b.buffers, n)
	for _, v := range n.Body.Common().Out {
		output := -1
		if !slices.Contains(n.Keys, v) {
			output = j.claim(v)
		}
		j.outputs = append(j.outputs, output)
	}
	j.distinct.cols = make([][]ids.ID, len(n.Input.Common().Out))
	for _, column := range j.inKeys.columns {
		j.distinct.cols[column] = b.column()
	}
	j.heads, j.sameKey, j.numbers = b.rowList(), b.rowList(), b.rowList()
	b.exists = nil
	j.body = b.newBody(n.Body, n.Input)
	return j
}

func (j *keyedJoin) next() *batch {
	for !j.halted() {
		if j.in == nil {
			if j.in = j.input.next(); j.in == nil {
				return nil
			}
			j.start()
		}
		if j.rows == nil || j.at == j.rows.n {
			if j.rows = j.body.next(); j.rows == nil {
				j.in = nil
				continue
			}
			j.keys.number(j.bodyKeys.of(j.rows), true, j.numbers)
			j.at, j.match = 0, absent
		}
		j.pair()
		return j.finish(j.in)
	}
	return nil
}

func (j *keyedJoin) start() {
	j.keys, j.rows = j.newRowTable(len(j.inKeys.vars)), nil
	j.keys.number(j.inKeys.of(j.in), false, j.sameKey)
	j.distinct.n = int(j.keys.n)
	for key := range j.keys.n {
		j.heads[key] = absent
		for i, id := range j.keys.row(key) {
			j.distinct.cols[j.inKeys.columns[i]][key] = id
		}
	}
	for row, key := range slices.Backward(j.sameKey[:j.in.n]) {
		j.sameKey[row], j.heads[key] = j.heads[key], int32(row)
	}
	j.body.start(&j.distinct)
}

// pair fills the output batch. Every row of the body has a key that it was given.
func (j *keyedJoin) pair() {
	for j.begin(); j.at < j.rows.n && j.room() > 0; {
		if j.match == absent {
			j.match = j.heads[j.numbers[j.at]]
		}
		for column, output := range j.outputs {
			j.out.set(output, j.rows.cols[column][j.at])
		}
		j.add(int(j.match))
		if j.match = j.sameKey[j.match]; j.match == absent {
			j.at++
		}
	}
}

func (j *keyedJoin) reset() {
	j.in = nil
	j.input.reset()
}
