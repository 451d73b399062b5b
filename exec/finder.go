package exec

import (
	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// finder yields the quads that match any pattern, one by one, through whichever
// order suits that pattern.
type finder struct {
	q       *query
	graph   plan.Graph
	readers [ids.NumOrders]*reader

	want    ids.Quad // None where anything matches
	order   ids.Order
	columns [4][]ids.ID // the rest of the current run, by position
	row     int

	sized     ids.ID // the graph whose size is known
	graphSize int64
}

func (f *finder) reader(order ids.Order) *reader {
	if f.readers[order] == nil {
		f.readers[order] = new(reader)
		f.readers[order].init(f.q, order, f.graph)
	}
	return f.readers[order]
}

// open selects the quads that match want. Its graph is None unless the finder's
// is a variable.
func (f *finder) open(want ids.Quad) {
	if only := f.graph.Set.Only(); want[ids.G] == ids.None {
		want[ids.G] = only
	}
	mask := index.MaskOf(want)
	var keys index.Selection
	switch order := mask.Orders()[0]; {
	case want[ids.G] != ids.None:
		keys = index.SelectInGraph(order, want, mask, f.size)
	case mask == 0 && f.graph.Var != plan.NoVar:
		keys.Order = ids.GSPO // which holds just the named graphs
	default:
		keys = index.Select(order, want, mask)
	}
	f.want, f.order, f.columns, f.row = want, keys.Order, [4][]ids.ID{}, 0
	f.reader(keys.Order).open(&keys.Prefix, keys.Width)
}

// size counts the keys of a selection. That of a whole graph is asked for row
// after row, so the last is remembered.
func (f *finder) size(keys index.Selection) int64 {
	if keys.Order != ids.GSPO || keys.Width > 1 {
		return f.reader(keys.Order).span(&keys.Prefix, keys.Width)
	}
	if g := keys.Prefix[0]; g != f.sized {
		f.sized, f.graphSize = g, f.reader(ids.GSPO).span(&keys.Prefix, 1)
	}
	return f.graphSize
}

// next stores the next quad in quad, and reports whether there was one.
func (f *finder) next(quad *ids.Quad) bool {
rows:
	for {
		if f.row == len(f.columns[0]) && !f.nextRun() {
			return false
		}
		row := f.row
		f.row++
		for i, want := range &f.want {
			if quad[i] = f.columns[i][row]; want != ids.None && quad[i] != want {
				continue rows
			}
		}
		return true
	}
}

func (f *finder) nextRun() bool {
	rows := f.readers[f.order].next()
	if rows.Empty() || f.q.halted() {
		return false
	}
	for column, position := range f.order.Positions() {
		f.columns[position] = rows.Column(column)
	}
	f.row = 0
	return true
}
