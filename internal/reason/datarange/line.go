package datarange

import (
	"math/big"
	"sort"
)

// cut divides the line of real numbers just before or just after a point.
type cut struct {
	at    *big.Rat
	after bool
}

func (c cut) compare(other cut) int {
	switch order := c.at.Cmp(other.at); {
	case order != 0 || c.after == other.after:
		return order
	case c.after:
		return 1
	}
	return -1
}

// line is a step function on the real numbers: pieces[i] holds between
// cuts[i-1] and cuts[i]. The zero line is the zero T everywhere.
type line[T comparable] struct {
	cuts   []cut
	pieces []T
}

func constant[T comparable](piece T) line[T] { return line[T]{pieces: []T{piece}} }

// between returns the line that is piece from low to high, and zero elsewhere.
// A cut with no point is no bound.
func between[T comparable](low, high cut, piece T) line[T] {
	var zero T
	switch {
	case low.at == nil && high.at == nil:
		return constant(piece)
	case low.at == nil:
		return line[T]{[]cut{high}, []T{piece, zero}}
	case high.at == nil:
		return line[T]{[]cut{low}, []T{zero, piece}}
	case low.compare(high) >= 0:
		return line[T]{}
	}
	return line[T]{[]cut{low, high}, []T{zero, piece, zero}}
}

func (l line[T]) piece(i int) (piece T) {
	if l.pieces == nil {
		return piece
	}
	return l.pieces[i]
}

// bounds returns the cuts on either side of a piece.
func (l line[T]) bounds(i int) (low, high cut) {
	if i > 0 {
		low = l.cuts[i-1]
	}
	if i < len(l.cuts) {
		high = l.cuts[i]
	}
	return low, high
}

func (l line[T]) at(point *big.Rat) T {
	return l.piece(sort.Search(len(l.cuts), func(i int) bool { return l.cuts[i].compare(cut{at: point}) > 0 }))
}

// overlay returns the line that is f of a and b at each point.
func overlay[T comparable](a, b line[T], f func(a, b T) T) line[T] {
	out := constant(f(a.piece(0), b.piece(0)))
	for i, j := 0, 0; i < len(a.cuts) || j < len(b.cuts); {
		var order int
		switch {
		case i == len(a.cuts):
			order = 1
		case j == len(b.cuts):
			order = -1
		default:
			order = a.cuts[i].compare(b.cuts[j])
		}
		var next cut
		if order <= 0 {
			next, i = a.cuts[i], i+1
		}
		if order >= 0 {
			next, j = b.cuts[j], j+1
		}
		if piece := f(a.piece(i), b.piece(j)); piece != out.pieces[len(out.cuts)] {
			out.cuts, out.pieces = append(out.cuts, next), append(out.pieces, piece)
		}
	}
	return out
}

// wholeBounds returns the first and last integer between two cuts; nil is no bound.
func wholeBounds(low, high cut) (first, last *big.Int) {
	one := big.NewInt(1)
	if low.at != nil {
		if first = floor(low.at); low.after || !low.at.IsInt() {
			first.Add(first, one)
		}
	}
	if high.at != nil {
		if last = floor(high.at); !high.after && high.at.IsInt() {
			last.Sub(last, one)
		}
	}
	return first, last
}

func floor(r *big.Rat) *big.Int { return new(big.Int).Div(r.Num(), r.Denom()) }
