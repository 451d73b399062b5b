package exec

import (
	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// prober finds the keys that match an access for one input row after another.
//
// A lookup join locates each row's keys anew. A merge join keeps a window of the
// keys that share all but the last column of the prefix, and gallops along that
// column; it seeks only when a row falls outside the window.
type prober struct {
	keyReader
	operands [3]operand
	width    int
	key      ids.Key
	whole    bool // the window is all of a lookup's keys
	done     bool // the current key has no more spans

	merge   bool
	window  span
	pastEnd bool // no key is as high as the current one
	crossed bool // the current key's rows go on past the window that they started in
}

func (p *prober) init(q *query, access *plan.Access, input plan.Node, merge bool) {
	p.keyReader.init(q, access.Order, access.Places[ids.P].ID, access.Graph)
	p.width = access.Bound
	for i := range p.width {
		p.operands[i] = operandOf(input, access.Place(i))
	}
	// Filtering a whole window by graph would cost more than the seeks that it saves.
	p.merge = merge && p.width > 0 && p.graphs == nil
}

// probe selects the keys for a row.
func (p *prober) probe(in *batch, row int) {
	p.done = false
	if !p.merge {
		for i := range p.width {
			p.key[i] = p.operands[i].at(in, row)
		}
		if p.window, p.whole = p.located(p.operands[:p.width], in, row); !p.whole {
			p.open(&p.key, p.width)
		}
		return
	}
	last := p.width - 1
	// The window serves if the other columns are unchanged and the last has not
	// gone back. An equal key serves only if its first rows are still in the window.
	inside := !p.window.Empty()
	for i := range last {
		id := p.operands[i].at(in, row)
		inside, p.key[i] = inside && id == p.key[i], id
	}
	id := p.operands[last].at(in, row)
	inside = inside && (id > p.key[last] || id == p.key[last] && !p.crossed)
	p.key[last], p.crossed, p.pastEnd = id, false, false
	if inside {
		if column := p.window.Block.Cols[last][:p.window.Hi]; id <= column[len(column)-1] {
			p.window.Lo = index.Gallop(column, p.window.Lo, id)
			return
		}
	}
	p.open(&p.key, last)
	p.window = p.keyReader.next()
	p.pastEnd = p.window.Empty()
}

// next returns the next span of the selected keys, or an empty one.
func (p *prober) next() span {
	if p.done {
		return span{}
	}
	if p.whole {
		p.done = true
		return p.window
	}
	if !p.merge {
		rows := p.keyReader.next()
		p.done = rows.Empty() || p.ended(rows)
		return rows
	}
	if p.crossed {
		p.window = p.keyReader.next()
	}
	last := p.width - 1
	if p.window.Empty() || p.window.Block.Cols[last][p.window.Lo] != p.key[last] {
		p.done = true
		return span{}
	}
	rows := p.window
	rows.Hi = index.Gallop(rows.Block.Cols[last][:rows.Hi], rows.Lo+1, p.key[last]+1)
	p.done = rows.Hi < p.window.Hi || p.ended(rows)
	p.crossed = p.crossed || !p.done
	return rows
}

// total returns the number of selected keys, from the directory where it can.
func (p *prober) total() int64 {
	rows := p.next()
	if p.done {
		return int64(rows.Hi - rows.Lo)
	}
	if p.graphs == nil {
		p.window = span{}
		return p.countKeys(&p.key, p.width)
	}
	var n int64
	for ; !rows.Empty(); rows = p.next() {
		n += int64(rows.Hi - rows.Lo)
	}
	return n
}

// skipTo goes on at from, which has the current prefix. It is not for a merge.
func (p *prober) skipTo(from *ids.Key) {
	p.done = false
	p.open(from, p.width)
}
