package expr

import (
	"hash/maphash"
	"math"

	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
	"github.com/rdfstore/rdfstore/rdf"
)

// Side is one of the two inputs of a join by value.
type Side uint8

// The sides.
const (
	Probe Side = iota
	Build
)

// The kinds of key. Keys of different kinds never coincide.
const (
	valueKey   = iota
	roundedKey // plus the Side whose number was rounded
	kindBits   = 2
)

var keySeed = maphash.MakeSeed()

// JoinKeys gives each of the first n rows of cols up to two hash keys, with
// ids.None for a missing one. An error has none. If "=" or sameTerm holds between
// a row of each side, they have one key in common, in the same of the two lists;
// no rows have both in common. Rows that are not equal may share a key too.
//
// A number's first key is its value as a double. That serves for all pairs but
// one: an integer or a decimal is compared with an xsd:float by rounding it to a
// float. The second key is for that pair alone, so that large integers, many of
// which round to one float, do not all meet each other.
func (ev *Evaluator) JoinKeys(cols [][]ids.ID, n int, side Side, keys [2][]ids.ID) error {
	const isNumber = ids.Max // a memo has room for one key only
	root, memo := ev.program.root, &ev.memos[len(ev.memos)-1]
	ev.cols, ev.rows, ev.failed = cols, n, ev.failed[:0]
	for row := range n {
		keys[1][row] = ids.None
		if root.variable && !cols[root.slot][row].ComparesByValue() {
			keys[0][row] = cols[root.slot][row]
			continue
		}
		entry, known := memo.entry(ev.memoKey(root, row))
		if known && *entry != isNumber {
			keys[0][row] = *entry
		} else if v := ev.evalRow(root, row); v == nil {
			keys[0][row], *entry = ids.None, ids.None
		} else if x, ok := ev.number(v); ok {
			keys[0][row], keys[1][row] = numberKeys(x, side)
			*entry = isNumber
		} else {
			*entry = ev.joinKey(v)
			keys[0][row] = *entry
		}
		ev.noteFailure(row, keys[0][row] == ids.None)
	}
	return ev.err
}

// joinKey relies on equal values having the same order key.
func (ev *Evaluator) joinKey(v *value) ids.ID {
	switch v.kind() {
	case rdf.KindLiteral:
		ev.scratch = ev.appendOrderKey(ev.scratch[:0], v)
	case rdf.KindTriple:
		ev.scratch = ev.appendTripleKey(ev.scratch[:0], v, false) // equal numbers may have unequal keys
	default:
		return ev.id(v)
	}
	return hashKey(maphash.Bytes(keySeed, ev.scratch), valueKey)
}

func numberKeys(x xsd.Number, side Side) (value, rounded ids.ID) {
	key := func(f float64, kind uint8) ids.ID {
		if f == 0 || math.IsNaN(f) { // each has several bit patterns
			return hashKey(0, kind)
		}
		return hashKey(maphash.Comparable(keySeed, math.Float64bits(f)), kind)
	}
	f := x.Float64()
	switch float := float64(float32(f)); {
	case x.Kind() == xsd.Float:
		rounded = key(f, roundedKey+uint8(Probe+Build-side))
	case x.Kind() != xsd.Double && float != f:
		rounded = key(float, roundedKey+uint8(side))
	}
	return key(f, valueKey), rounded
}

// hashKey returns an ID that no term of the dictionary has.
func hashKey(hash uint64, kind uint8) ids.ID {
	return ids.Make(ids.Integer, ids.ID(hash<<kindBits|uint64(kind)).Payload())
}

// IsNaN reports whether t is NaN, the one value that does not equal itself.
func IsNaN(t rdf.Term) bool {
	v, err := xsd.Parse(t)
	return err == nil && v.Space == xsd.Numeric && v.Number.Compare(v.Number) != xsd.Equal
}
