package exec

import (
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
