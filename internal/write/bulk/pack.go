package bulk

import (
	"context"

	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// row is the four ranks of a quad. One word holds them for most data.
type row interface{ [1]uint64 | [2]uint64 }

// field is a range of bits within one word of a row.
type field struct {
	word, shift, bits int
}

func (f field) mask() uint64 { return 1<<f.bits - 1 }

// layout says, for each position of a quad, how it is ranked and where in a
// row its rank lies.
type layout struct {
	rankings [4]*ranking
	fields   [4]field
	words    int
}

func newLayout(columns *[4]column) *layout {
	l := new(layout)
	var next field
	for position := range columns {
		l.rankings[position] = columns[position].ranking()
		if next.bits = l.rankings[position].bits; next.shift+next.bits > 64 {
			next.word, next.shift = next.word+1, 0
		}
		l.fields[position] = next
		next.shift += next.bits
	}
	l.words = next.word + 1
	return l
}

// pack fills rows, which are zero, from quads.
func pack[R row](l *layout, rows []R, quads [][4]code) {
	const stretch = 1024 // stays in cache while each position is added
	for len(quads) > 0 {
		n := min(stretch, len(quads))
		for position, f := range l.fields {
			if f.bits == 0 {
				continue
			}
			r := l.rankings[position]
			for i := range rows[:n] {
				rows[i][f.word] |= uint64(r.rank(quads[i][position])) << (f.shift & 63)
			}
		}
		rows, quads = rows[n:], quads[n:]
	}
}

// streamKeys is how many keys a keyStream gives at a time, at most.
const streamKeys = 1024

// unpack returns the rows, which are sorted in the given order, as keys.
func unpack[R row](ctx context.Context, l *layout, order ids.Order, rows []R) keyStream {
	buf := make([]ids.Key, min(streamKeys, len(rows)))
	return func() ([]ids.Key, error) {
		keys := buf[:min(len(buf), len(rows))]
		for column, position := range order.Positions() {
			unpackColumn(keys, column, rows, l.fields[position], l.rankings[position])
		}
		rows = rows[len(keys):]
		return keys, context.Cause(ctx)
	}
}

// unpackColumn spares the usual rankings the search that ranking.id makes.
func unpackColumn[R row](keys []ids.Key, column int, rows []R, f field, r *ranking) {
	rows, column = rows[:len(keys)], column&3
	word, shift, mask := f.word, f.shift&63, f.mask()
	switch {
	case len(r.spans) == 0:
		for i := range rows {
			keys[i][column] = r.sorted[rows[i][word]>>shift&mask]
		}
	case len(r.spans) == 1 && len(r.sorted) == 0:
		first := r.spans[0].first
		for i := range rows {
			keys[i][column] = first + ids.ID(rows[i][word]>>shift&mask)
		}
	default:
		for i := range rows {
			keys[i][column] = r.id(uint32(rows[i][word] >> shift & mask))
		}
	}
}
