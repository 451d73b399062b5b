package reason

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/rdfstore/rdfstore/internal/reason/datalog"
	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/bulk"
	"github.com/rdfstore/rdfstore/internal/write/catalog"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
)

var seeds = flag.Uint64("seeds", 8, "random histories to try for each regime, and three times as many for owl-rl")

// tunings make small data take each path that large data does.
var tunings = []datalog.Tuning{
	{Batch: 1 << 18, Heavy: 4096, Width: 8, Effort: 256, Rebuild: 20_000, Small: 256, Names: 2},
	{Batch: 1, Heavy: 1, Width: 1, Effort: 1, Rebuild: 1 << 30, Names: 1}, // streamed, and hardly a proof found
	{Batch: 8, Heavy: 4, Width: 2, Effort: 4, Rebuild: 1 << 30, Small: 2, Names: 3},
	{Batch: 2, Heavy: 0, Width: 8, Effort: 256, Rebuild: 2, Small: 64, Names: 1}, // often rebuilt
	{},
}

// history is a random sequence of writes.
type history struct {
	*fixture
	*generator
	name   string
	graphs []rdf.Term
	added  []rdf.Quad // now or earlier
}

// After every step of a random history, the stored inferences are those of a naive
// closure from scratch, and so is the verdict on consistency.
func TestInferencesFollowWrites(t *testing.T) {
	for _, name := range regime.Names {
		n := *seeds
		if name == regime.OWLRL {
			n *= 3
		}
		for seed := range n {
			t.Run(fmt.Sprint(name, "/", seed), func(t *testing.T) { runHistory(t, name, seed) })
		}
	}
}

func runHistory(t *testing.T, name string, seed uint64) {
	h := &history{generator: newGenerator(seed, name), name: name, graphs: []rdf.Term{{}}}
	options, engine, dir := Options{tuning: tunings[seed%5]}, storage.Options{BlockKeys: 16, FoldAt: 4096}, ""
	if seed%3 == 0 {
		h.graphs = append(h.graphs, rdf.Term{}, word(":graph"))
	}
	if seed%12 == 5 {
		dir = t.TempDir()
	}
	h.fixture = newFixture(t, dir, options, engine)
	h.makeBlank()
	h.write(func(txn *storage.Txn) { h.add(txn, 8) })
	h.write(func(txn *storage.Txn) {
		h.must(h.reasoner.Enable(t.Context(), txn, name, Settings{Datatypes: fewDatatypes(name), Union: seed%6 == 3}))
	})
	h.check(name)
	for step := range 12 {
		if dir != "" && step%5 == 4 {
			blank := h.blank
			h.must(h.engine.Close())
			h.fixture = newFixture(t, dir, options, engine)
			h.blank = blank
		}
		h.step()
		h.check(name)
	}
	h.must(h.engine.Verify(t.Context()))
}

// The operator for transitive properties needs longer paths than a history has.
func TestTransitiveClosureFollowsWrites(t *testing.T) {
	for seed := range *seeds {
		random := rand.New(rand.NewPCG(seed, 2))
		f := newFixture(t, "", Options{tuning: tunings[seed%5]}, storage.Options{})
		f.enable(regime.OWLRL, fewDatatypes(regime.OWLRL)...)
		f.change(graphOf(":p rdf:type owl:TransitiveProperty"), nil)
		var edges rdf.Graph
		for range 12 {
			var added rdf.Graph
			for range random.IntN(8) {
				from := random.IntN(20)
				added = append(added, graphOf(fmt.Sprintf(":n%d :p :n%d", from, from-1+random.IntN(6)))...)
			}
			random.Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
			deleted := min(len(edges), random.IntN(3))
			f.change(added, edges[:deleted])
			edges = append(edges[deleted:], added...)
			f.check(regime.OWLRL)
		}
	}
}

var errAbandoned = errors.New("abandoned")

func (h *history) step() {
	switch h.IntN(16) {
	case 0:
		h.must(h.engine.Compact(h.Context()))
	case 1:
		err := h.engine.Write(h.Context(), func(txn *storage.Txn) error {
			h.mix(txn)
			return errors.Join(errAbandoned, h.reasoner.Maintain(h.Context(), txn))
		})
		if err.Error() != errAbandoned.Error() {
			h.Fatal(err)
		}
	}
	h.write(func(txn *storage.Txn) {
		switch h.IntN(12) {
		case 0:
			h.load(txn)
		case 1:
			h.mix(txn)
			h.must(h.reasoner.Maintain(h.Context(), txn))
			h.mix(txn)
		case 2:
			h.dropGraph(txn)
		case 3, 4, 5:
			h.mix(txn)
		case 6, 7, 8:
			h.remove(txn, 1+h.IntN(2))
		default:
			h.add(txn, 1+h.IntN(3))
		}
	})
}

func (h *history) quads(txn *storage.Txn, statements int) (quads []ids.Quad) {
	for range statements {
		graph := h.graphs[h.IntN(len(h.graphs))]
		for _, t := range h.statement() {
			for i := range t {
				if t[i].Kind() == rdf.KindBlank {
					t[i] = h.blank
				}
			}
			h.added, quads = append(h.added, t.In(graph)), append(quads, h.quad(txn, t.In(graph)))
		}
	}
	return quads
}

func (h *history) add(txn *storage.Txn, statements int) {
	for _, q := range h.quads(txn, statements) {
		h.must(txn.Add(storage.Asserted, q))
	}
	h.must(txn.Add(storage.Asserted, h.earlier(txn)))
}

func (h *history) earlier(txn *storage.Txn) ids.Quad {
	return h.quad(txn, h.added[h.IntN(len(h.added))])
}

func (h *history) remove(txn *storage.Txn, n int) {
	for range n {
		h.must(txn.Delete(storage.Asserted, h.earlier(txn)))
	}
}

func (h *history) mix(txn *storage.Txn) {
	h.add(txn, h.IntN(3))
	h.remove(txn, 1+h.IntN(4))
}

// load repeats its quads until they are enough to be merged in bulk.
func (h *history) load(txn *storage.Txn) {
	s, quads := bulk.NewSorter(h.Context(), bulk.Options{}), h.quads(txn, 6)
	defer s.Close()
	for i := range 5000 {
		h.must(s.Add(quads[i%len(quads)]))
	}
	h.must(s.MergeInto(txn, storage.Asserted))
}

func (h *history) dropGraph(txn *storage.Txn) {
	graph := h.quad(txn, rdf.Quad{Graph: word(":graph")})
	h.must(txn.DeleteMatching(storage.Asserted, graph, 1<<ids.G))
	if record := catalog.Record(graph[ids.G]); h.IntN(2) == 0 {
		h.must(txn.Add(storage.Graphs, record))
	} else {
		h.must(txn.Delete(storage.Graphs, record))
	}
}
