package index

import (
	"math"

	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// Block is consecutive keys of a Tree, decoded into columns of equal length. It is
// shared between goroutines and never changed.
type Block struct {
	Cols [4][]ids.ID

	// The columns before lead are constant, with the values in head.
	lead int
	head [3]ids.ID
	// If the lead column has many repeats, groups lists its distinct values, and
	// starts the first row of each followed by Len. Searching these touches a few
	// cache lines, where the column itself takes over a hundred.
	groups []ids.ID
	starts []uint16
}

// finish is called once the columns are filled in. It returns the bytes it allocated.
func (b *Block) finish() int64 {
	const shortestGroup = 4 // on average
	n := b.Len()
	for ; b.lead < len(b.head) && n > 0 && b.Cols[b.lead][0] == b.Cols[b.lead][n-1]; b.lead++ {
		b.head[b.lead] = b.Cols[b.lead][0]
	}
	column, groups := b.Cols[b.lead], 1
	for row := 1; row < n; row++ {
		groups += below(0, column[row-1]^column[row]) // 1 if they differ
	}
	if groups*shortestGroup > n || n > math.MaxUint16 {
		return 0
	}
	b.groups, b.starts = make([]ids.ID, groups), make([]uint16, groups+1)
	b.groups[0], b.starts[groups] = column[0], uint16(n)
	for i, row := 1, 1; i < groups; row++ {
		if column[row] != column[row-1] {
			b.groups[i], b.starts[i] = column[row], uint16(row)
			i++
		}
	}
	return int64(10 * groups)
}

// grouped reports whether groups and starts describe a column.
func (b *Block) grouped(column int) bool { return column == b.lead && b.groups != nil }

// Group returns the value of a column in a row, and the first row up to end that
// has another. The columns before it must not change between those rows.
func (b *Block) Group(column, row, end int) (id ids.ID, next int) {
	if column < b.lead {
		return b.head[column], end
	}
	if !b.grouped(column) {
		id = b.Cols[column][row]
		return id, Gallop(b.Cols[column][:end], row+1, id+1)
	}
	i := b.groupAt(row)
	return b.groups[i], min(int(b.starts[i+1]), end)
}

// groupAt returns the last group that starts at or before row, by a branch-free
// binary search. That group is always among the n from i on: if group i+n/2 starts
// in time, i moves there, and if not, the first n-n/2 still include all before
// that one. -below is all ones or zero, so the & yields n/2 or 0.
func (b *Block) groupAt(row int) (i int) {
	for n := len(b.groups); n > 1; n -= n / 2 {
		i += n / 2 & -below(ids.ID(b.starts[i+n/2]), ids.ID(row+1))
	}
	return i
}

// TakeGroups takes groups of rows that agree in a column off the start of s, as
// many as values has room for, but never the last. It stores the value of each and,
// unless sizes is nil, its number of rows, and returns how many it took. The columns
// before it must not change within s.
func (s *Span) TakeGroups(column int, values, sizes []ids.ID) (n int) {
	b := s.Block
	if column < b.lead {
		return 0
	}
	if b.grouped(column) {
		for i := b.groupAt(s.Lo); n < len(values) && int(b.starts[i+1]) < s.Hi; i, n = i+1, n+1 {
			end := int(b.starts[i+1])
			if values[n] = b.groups[i]; sizes != nil {
				sizes[n] = ids.ID(end - s.Lo)
			}
			s.Lo = end
		}
		return n
	}
	// Groups are short here, so their ends cannot be predicted. Every row stores its
	// group as it stands, and n moves on only if the next row has another value.
	cells, start := b.Cols[column][:s.Hi], s.Lo
	for row := start + 1; row < len(cells) && n < len(values); row++ {
		if values[n] = cells[row-1]; sizes != nil {
			sizes[n] = ids.ID(row - start)
		}
		ended := below(cells[row-1], cells[row])
		n, start = n+ended, start+(row-start)&-ended
	}
	s.Lo = start
	return n
}

// Len returns the number of keys.
func (b *Block) Len() int { return len(b.Cols[0]) }

// Key returns the key in the given row.
func (b *Block) Key(row int) ids.Key {
	return ids.Key{b.Cols[0][row], b.Cols[1][row], b.Cols[2][row], b.Cols[3][row]}
}
