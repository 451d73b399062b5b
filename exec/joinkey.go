package exec

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/expr"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/summary"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
	"github.com/rdfstore/rdfstore/rdf"
)

// keyer finds the keys of one side of a join by value in a table.
type keyer struct {
	*query
	value   *expression
	side    expr.Side
	keys    [2][]ids.ID
	numbers [2][]int32 // of the keys in the table, or absent

	// These serve a direct join: see directKeys.
	direct    bool
	summaries []summary.Summary
	own       []ids.ID
	rest      [][]ids.ID
}

func (b builder) newKeyer(n *plan.ValueJoin, side expr.Side) *keyer {
	k := &keyer{query: b.query, side: side, direct: n.Direct}
	k.keys, k.numbers = [2][]ids.ID{b.column(), b.column()}, [2][]int32{b.rowList(), b.rowList()}
	k.own, k.rest = b.column(), [][]ids.ID{b.column()}
	if side == expr.Probe {
		k.value = b.expression(n.Key, n.Input)
	} else {
		k.value = b.expression(n.BuildKey, n.Build)
	}
	return k
}

// number fills in numbers. Only the build side adds keys to the table.
func (k *keyer) number(in *batch, table *rowTable) {
	if k.direct {
		k.directKeys(k.value.args.of(in).cols[0][:in.n])
	} else {
		k.fail(k.value.JoinKeys(k.value.arguments(in), in.n, k.side, k.keys))
		k.value.faults.report(k.value.Failed(), true)
	}
	for i, keys := range k.keys {
		for row, key := range keys[:in.n] {
			k.numbers[i][row] = absent
			if key != ids.None {
				k.numbers[i][row] = table.numberOf(keys[row:row+1], k.side == expr.Probe)
			}
		}
	}
}

// directKeys finds the keys of ?x = ?y. Both sides have IDs, so a string's key can
// be the ID of its plain form, which for most strings needs no text. NaN gets no
// key, so rows that join on the very same term are equal.
func (k *keyer) directKeys(column []ids.ID) {
	k.summaries = slices.Grow(k.summaries[:0], len(column))[:len(column)]
	k.fail(k.src.Dict.Summaries(column, k.summaries))
	rest := k.rest[0]
	for row, id := range column {
		k.own[row], rest[row] = ids.None, ids.None
		switch s := k.summaries[row]; {
		case expr.EqualByID(id, s):
			k.own[row] = id
		case id.IsInline() || id.IsTriple() || s.Space == xsd.Numeric || s.Space.IsMoment():
			rest[row] = id
		default:
			t := k.Term(id)
			if t.Language() != "" {
				k.own[row] = id
			} else if expr.EqualTerms(t) != nil {
				k.own[row] = k.ID(rdf.Literal(t.Value(), vocab.XSDString))
			} else if !expr.IsNaN(t) {
				rest[row] = id
			}
		}
	}
	k.fail(k.value.JoinKeys(k.rest, len(column), k.side, k.keys))
	for row := range column {
		k.keys[0][row] |= k.own[row] // one of them is None
	}
}
