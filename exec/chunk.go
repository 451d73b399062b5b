package exec

import (
	"slices"

	"github.com/rdfstore/rdfstore/dict"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/rdf"
)

// Chunk is a few rows of a result, as terms. Reading it does not touch the
// store. A nil Chunk has no rows.
type Chunk struct {
	cells []rdf.Term // row after row
	width int
	times []ids.ID // how often each row is still to come
	row   int
}

// Next returns the next row, which must not be changed, and whether there is
// one. A zero term is an unbound variable.
func (c *Chunk) Next() (row []rdf.Term, ok bool) {
	if c == nil || c.row == len(c.times) {
		return nil, false
	}
	row = c.cells[c.row*c.width:][:c.width]
	if c.times[c.row]--; c.times[c.row] == 0 {
		c.row++
	}
	return row, true
}

// decode makes c the rows of b from the given one on, and returns how many it took.
func (c *Chunk) decode(view *scopingView, b *batch, weights []ids.ID, from int) int {
	n := min(b.n-from, dict.ColumnGroup)
	c.width, c.row = len(b.cols), 0
	c.times = append(c.times[:0], weights[from:from+n]...)
	c.cells = slices.Grow(c.cells[:0], n*c.width)[:n*c.width]
	clear(c.cells)
	for i, column := range b.cols {
		view.q.src.Dict.CachedTerms(column[from:from+n], c.cells[i:], c.width)
	}
	// Row by row, so that blank nodes are labelled in the order of reading.
	for row := range n {
		for i, column := range b.cols {
			switch cell, id := row*c.width+i, column[from+row]; {
			case id == ids.None || c.cells[cell].Kind() != rdf.KindNone:
			case row > 0 && id == column[from+row-1]:
				c.cells[cell] = c.cells[cell-c.width]
			default:
				c.cells[cell] = view.term(id)
			}
		}
	}
	return n
}
