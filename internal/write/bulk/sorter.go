package bulk

import (
	"context"

	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/storage"
)

const (
	// maxLoggedQuads is the most quads that are cheaper to commit as one log
	// record than by rewriting the blocks that they fall into.
	maxLoggedQuads = 4000

	// checkEvery is how many quads a Sorter takes between looks at its budget.
	checkEvery = 256
)

// Sorter collects any number of quads, in any order and with repeats, and adds
// them to a layer in bulk. What outgrows its budget goes to temporary files as
// sorted runs. A Sorter is for one goroutine, and must be closed.
type Sorter struct {
	ctx     context.Context
	options Options
	buffer  buffer
	spilled bool
	files   [ids.NumOrders]spillFile
}

// NewSorter returns an empty Sorter whose work ends when ctx does. It holds
// about a quarter of o.Memory at most.
func NewSorter(ctx context.Context, o Options) *Sorter { return &Sorter{ctx: ctx, options: o} }

// Add adds a quad. After an error the Sorter is good only for Close.
func (s *Sorter) Add(q ids.Quad) error { return s.add(q[ids.S], q[ids.P], q[ids.O], q[ids.G]) }

func (s *Sorter) add(subject, predicate, object, graph ids.ID) error {
	s.buffer.add(subject, predicate, object, graph)
	if len(s.buffer.page)%checkEvery != 0 ||
		s.buffer.size() < s.options.share(quadShare) && s.buffer.len()+checkEvery <= maxBufferQuads {
		return nil
	}
	s.spilled = true
	return s.buffer.drain(s.ctx, func(order ids.Order, keys keyStream) error {
		return s.files[order].writeRun(s.options, keys)
	})
}

// MergeInto adds the quads to a layer, and leaves s empty and ready for more. It
// also indexes the triple terms that are new in txn.
func (s *Sorter) MergeInto(txn *storage.Txn, layer storage.Layer) error {
	tripleTerms := txn.TakeNewTripleTerms()
	if err := s.mergeInto(txn, layer); err != nil {
		return err
	}
	if err := tripleTerms.Each(s.Add); err != nil {
		return err
	}
	return s.mergeInto(txn, storage.TripleTerms)
}

func (s *Sorter) mergeInto(txn *storage.Txn, layer storage.Layer) error {
	defer s.Close()
	if !s.small() {
		return s.drain(func(order ids.Order, keys keyStream) error {
			_, err := txn.Merge(s.ctx, layer, order, keys)
			return err
		})
	}
	for _, codes := range s.buffer.page {
		if err := txn.Add(layer, s.buffer.quad(codes)); err != nil {
			return err
		}
	}
	return context.Cause(s.ctx)
}

func (s *Sorter) small() bool { return !s.spilled && s.buffer.len() <= maxLoggedQuads }

// drain is like buffer.drain for all the quads, but a key may repeat. The last
// run is merged from memory.
func (s *Sorter) drain(consume func(ids.Order, keyStream) error) error {
	return s.buffer.drain(s.ctx, func(order ids.Order, last keyStream) error {
		file := &s.files[order]
		defer file.close()
		runs := file.readRuns(s.ctx, s.options.share(mergeShare)/int64(ids.NumOrders))
		return consume(order, mergeStreams(append(runs, last)))
	})
}

// Close discards the quads and the temporary files.
func (s *Sorter) Close() {
	for i := range s.files {
		s.files[i].close()
	}
	s.buffer, s.spilled = buffer{}, false
}
