package exec

import (
	"slices"

	"github.com/rdfstore/rdfstore/dict"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/rdf"
)

// decoder turns the rows of a plan into chunks of terms. A short result is decoded
// as it is read. For a long one, workers run the plan and look stored terms up
// ahead of the reader, which is left to fill in blank nodes and computed terms.
type decoder struct {
	view   scopingView
	source resultRows
	rows   *batch // being read; the last column is the weight
	at     int
	total  int        // rows taken from source so far
	cells  []rdf.Term // room for one chunk

	ahead   *pipeline[*decoded] // once the result has proved long
	current *decoded
	spare   chan *decoded
}

// resultRows yields the columns of the result, and then the weight.
type resultRows struct {
	operator
	columns projection
}

func (r *resultRows) next() *batch {
	if b := r.operator.next(); b != nil {
		return r.columns.of(b)
	}
	return nil
}

// decoded is a morsel with the terms that a worker has looked up.
type decoded struct {
	rows     batch
	cells    []rdf.Term // row after row; zero where left to the reader
	complete bool       // none is
}

func (d *decoder) init(q *query, root operator) {
	d.view.q = q
	d.source = resultRows{root, project(q.plan.Root, append(slices.Clip(q.plan.Columns), plan.Weight))}
}

// next makes c the next rows, and reports whether there are any.
func (d *decoder) next(c *Chunk) bool {
	if (d.rows == nil || d.at == d.rows.n) && !d.nextBatch() {
		return false
	}
	width, from := len(d.rows.cols)-1, d.at
	d.at = min(d.rows.n, from+dict.ColumnGroup)
	c.width, c.row, c.times = width, 0, append(c.times[:0], d.rows.cols[width][from:d.at]...)
	if d.current == nil {
		d.cells = resized(d.cells, (d.at-from)*width)
		c.cells = d.cells
		cachedTerms(d.view.q.src.Dict, d.rows, from, d.at, c.cells)
	} else if c.cells = d.current.cells[from*width : d.at*width]; d.current.complete {
		return true
	}
	fillTerms(d.rows, from, d.at, c.cells, d.view.term)
	return true
}

func (d *decoder) nextBatch() bool {
	q := d.view.q
	if d.ahead == nil && d.total >= q.opts.Sharing.Decode && q.opts.Pool.Size() > 1 {
		d.startAhead()
	}
	d.rows, d.at = nil, 0
	if d.ahead != nil {
		recycle(d.spare, d.current)
		if d.current, _ = d.ahead.next(); d.current != nil {
			d.rows = &d.current.rows
		}
	} else if d.rows = d.source.next(); d.rows != nil {
		d.total += d.rows.n
	}
	return d.rows != nil && !q.halted()
}

func (d *decoder) startAhead() {
	const morselsPerCore, bytesPerCell = 4, 64
	q, width := d.view.q, len(d.source.columns.vars)
	// The morsels that wait get an eighth of the budget.
	ahead := int(min(q.memory.limit/8/int64(bytesPerCell*width*q.batchSize+maxTextAhead), int64(morselsPerCore*q.opts.Pool.Size())))
	d.spare = make(chan *decoded, ahead+q.opts.Pool.Size())
	var lanes []lane[*decoded]
	for _, c := range q.emptyChains(&dispatcher{source: &d.source, size: q.batchSize}, width) {
		lanes = append(lanes, decodingLane{q, c, d.spare})
	}
	d.ahead = newPipeline(q, lanes, ahead)
}

// maxTextAhead is how much text a worker fetches for one morsel. Rows beyond it
// are left to the reader, so that a result of huge literals is never held whole.
const maxTextAhead = 1 << 20

type decodingLane struct {
	q *query
	*chain
	spare <-chan *decoded
}

func (l decodingLane) step() (*decoded, bool) {
	in := l.next()
	if in == nil {
		return nil, false
	}
	d, width := reuse(l.spare), len(in.cols)-1
	d.rows.n, d.cells, d.complete = 0, resized(d.cells, in.n*width), true
	d.rows.appendBatch(in)
	stored := func(id ids.ID) rdf.Term {
		if id.IsBlank() || id.IsLocal() {
			d.complete = false
			return rdf.Term{}
		}
		return l.q.Term(id)
	}
	for from, text := 0, 0; from < in.n; from += dict.ColumnGroup {
		if text > maxTextAhead {
			clear(d.cells[from*width:])
			d.complete = false
			break
		}
		to := min(in.n, from+dict.ColumnGroup)
		cells := d.cells[from*width : to*width]
		cachedTerms(l.q.src.Dict, in, from, to, cells)
		fillTerms(in, from, to, cells, stored)
		for i := range cells {
			text += len(cells[i].Value())
		}
	}
	return d, true
}

// cachedTerms sets the cells of some rows, at most dict.ColumnGroup, to the terms
// that the dictionary has at hand, and the others to zero.
func cachedTerms(terms *dict.View, rows *batch, from, to int, cells []rdf.Term) {
	clear(cells)
	width := len(rows.cols) - 1
	for i, column := range rows.cols[:width] {
		terms.CachedTerms(column[from:to], cells[i:], width)
	}
}

// fillTerms sets the cells that are still zero. It goes row by row, so that blank
// nodes are labelled in the order of reading.
func fillTerms(rows *batch, from, to int, cells []rdf.Term, term func(ids.ID) rdf.Term) {
	width := len(rows.cols) - 1
	for row := from; row < to; row++ {
		for i, column := range rows.cols[:width] {
			switch cell, id := (row-from)*width+i, column[row]; {
			case id == ids.None || cells[cell].Kind() != rdf.KindNone:
			case row > from && id == column[row-1] && cells[cell-width].Kind() != rdf.KindNone:
				cells[cell] = cells[cell-width]
			default:
				cells[cell] = term(id)
			}
		}
	}
}
