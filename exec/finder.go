package exec

import (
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
	order, width := plan.OrderFor(want)
	if f.graphFirst(want, order, width) {
		order, width = ids.GSPO, 0
		for key := order.Key(want); width < len(key) && key[width] != ids.None; {
			width++
		}
	}
	key := order.Key(want)
	clear(key[width:])
	f.want, f.order, f.columns, f.row = want, order, [4][]ids.ID{}, 0
	f.reader(order).open(&key, width)
}

// graphFirst reports whether GSPO has fewer keys to look at than the given order.
func (f *finder) graphFirst(want ids.Quad, order ids.Order, width int) bool {
	const fewKeys = 64
	g := want[ids.G]
	if g == ids.None {
		return width == 0 && f.graph.Var != plan.NoVar
	}
	if width == 0 || want[ids.S] != ids.None {
		return true
	}
	if g != f.sized {
		f.sized, f.graphSize = g, f.reader(ids.GSPO).span(&ids.Key{g}, 1)
	}
	want[ids.G] = ids.None
	key := order.Key(want)
	return f.graphSize <= fewKeys || f.graphSize < f.reader(order).span(&key, width)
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
