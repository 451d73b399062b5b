package reason

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/internal/write/catalog"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
)

// fixture is a storage engine with a Reasoner.
type fixture struct {
	testing.TB
	engine   *storage.Engine
	reasoner *Reasoner
	blank    rdf.Term // the stored node that every blank node of a test stands for
}

// newFixture opens the store in dir, or one in memory.
func newFixture(t testing.TB, dir string, o Options, engine storage.Options) *fixture {
	f := &fixture{TB: t, reasoner: New(o)}
	engine.BeforeCommit = append(engine.BeforeCommit, f.reasoner.Maintain)
	var err error
	if dir == "" {
		f.engine, err = storage.OpenMemory(engine)
	} else {
		f.engine, err = storage.Open(dir, engine)
	}
	f.must(err)
	t.Cleanup(func() { f.engine.Close(); f.reasoner.Close() })
	return f
}

func (f *fixture) must(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

func (f *fixture) write(change func(*storage.Txn)) {
	f.Helper()
	f.must(f.engine.Write(f.Context(), func(txn *storage.Txn) error {
		change(txn)
		return nil
	}))
}

func (f *fixture) enable(name string, datatypes ...string) {
	f.Helper()
	f.write(func(txn *storage.Txn) {
		f.must(f.reasoner.Enable(f.Context(), txn, name, Settings{Datatypes: datatypes}))
	})
}

func (f *fixture) makeBlank() {
	f.write(func(txn *storage.Txn) {
		id := txn.Dict().NewBlank()
		f.must(txn.Add(storage.Graphs, catalog.Record(id)))
		var err error
		f.blank, err = txn.Dict().View().Term(id)
		f.must(err)
	})
	f.write(func(txn *storage.Txn) { f.must(txn.DropLayer(storage.Graphs)) })
}

func (f *fixture) quad(txn *storage.Txn, q rdf.Quad) (quad ids.Quad) {
	for i, t := range []rdf.Term{q.Subject, q.Predicate, q.Object, q.Graph} {
		if !t.IsZero() {
			var err error
			quad[i], err = txn.Dict().Intern(termkey.Append(nil, t))
			f.must(err)
		}
	}
	return quad
}

// change adds and deletes triples of the default graph in one transaction.
func (f *fixture) change(add, remove rdf.Graph) {
	f.Helper()
	f.write(func(txn *storage.Txn) {
		for _, t := range remove {
			f.must(txn.Delete(storage.Asserted, f.quad(txn, t.In(rdf.Term{}))))
		}
		for _, t := range add {
			f.must(txn.Add(storage.Asserted, f.quad(txn, t.In(rdf.Term{}))))
		}
	})
}

func (f *fixture) read(snap *storage.Snapshot, layer storage.Layer) []rdf.Quad {
	quads, err := readLayers(snap, layer)
	f.must(err)
	return quads
}

// check compares a regime's layers with the naive closure of each graph.
func (f *fixture) check(name string) {
	f.Helper()
	snap, err := f.engine.Acquire()
	f.must(err)
	defer snap.Release()
	graphs := map[rdf.Term]rdf.Graph{{}: nil}
	for _, record := range f.read(snap, storage.Graphs) {
		graphs[record.Subject] = nil
	}
	for _, q := range f.read(snap, storage.Asserted) {
		graphs[q.Graph] = append(graphs[q.Graph], q.Triple())
	}
	f.checkClosure(snap, closureID{name, false}, graphs)
	if union := (closureID{name, true}); union.isOn(snap) {
		f.checkClosure(snap, union, map[rdf.Term]rdf.Graph{{}: slices.Concat(slices.Collect(maps.Values(graphs))...)})
	}
}

func (f *fixture) checkClosure(snap *storage.Snapshot, id closureID, graphs map[rdf.Term]rdf.Graph) {
	f.Helper()
	want := map[rdf.Quad]bool{}
	inconsistent := map[rdf.Term]bool{}
	for graph, triples := range graphs {
		n := naiveClosure(id.regime, datatypesOf(snap, id.regime), triples)
		for t := range n.triples() {
			want[t.In(graph)] = true
		}
		inconsistent[graph] = n.inconsistent
	}
	if problems := f.compare(snap, id, want); len(problems) > 0 {
		slices.Sort(problems)
		f.Fatalf("under %v:\n%s\nasserted: %v", id, strings.Join(problems[:min(len(problems), 20)], "\n"), graphs)
	}
	for graph, triples := range graphs {
		f.checkClash(snap, id, graph, inconsistent[graph], triples)
	}
}

// compare checks that each stored fact is entailed, and that they stand for all that is.
func (f *fixture) compare(snap *storage.Snapshot, id closureID, want map[rdf.Quad]bool) (problems []string) {
	visible, hidden := id.layers()
	names, found := f.names(snap, id), map[rdf.Quad]storage.Layer{}
	expanded := map[rdf.Quad]bool{}
	for _, layer := range []storage.Layer{storage.Asserted, visible, hidden} {
		for _, q := range f.read(snap, layer) {
			if id.union {
				q.Graph = rdf.Term{}
			}
			if other, twice := found[q]; twice && other != layer {
				problems = append(problems, "in two layers: "+q.String())
			}
			if wellFormed := q.Validate() == nil; wellFormed == (layer == hidden) {
				problems = append(problems, "in the wrong layer: "+q.String())
			}
			found[q] = layer
			for _, s := range names(q.Subject, q.Graph) {
				for _, p := range names(q.Predicate, q.Graph) {
					for _, o := range names(q.Object, q.Graph) {
						expanded[rdf.Triple{s, p, o}.In(q.Graph)] = true
					}
				}
			}
		}
	}
	for q := range expanded {
		if !want[q] {
			problems = append(problems, "not entailed: "+q.String())
		}
	}
	for q := range want {
		if !expanded[q] {
			problems = append(problems, "missing: "+q.String())
		}
	}
	return problems
}

// names returns the function that gives the names which a term stands for in a graph.
func (f *fixture) names(snap *storage.Snapshot, id closureID) func(t, graph rdf.Term) []rdf.Term {
	c, err := f.reasoner.stored(snap, id)
	f.must(err)
	term := func(id ids.ID) rdf.Term {
		t, err := snap.Dict().Term(id)
		f.must(err)
		return t
	}
	all := map[[2]rdf.Term][]rdf.Term{}
	if c.names != nil {
		for _, m := range c.names.members {
			key := [2]rdf.Term{term(m.thing.representative), term(m.thing.graph)}
			all[key] = append(all[key], term(m.name))
		}
	}
	return func(t, graph rdf.Term) []rdf.Term {
		if names := all[[2]rdf.Term{t, graph}]; names != nil {
			return names
		}
		return []rdf.Term{t}
	}
}

// consistency returns the error of a query that reads one graph of a closure.
func (f *fixture) consistency(snap *storage.Snapshot, id closureID, graph rdf.Term) error {
	c, err := f.reasoner.stored(snap, id)
	f.must(err)
	if !id.union {
		graph, err := lookup(snap.Dict(), graph)
		f.must(err)
		c = c.in(graph)
	}
	return f.reasoner.checkConsistent(f.Context(), snap, &Request{Regime: id.regime}, c)
}

func (f *fixture) checkClash(snap *storage.Snapshot, id closureID, graph rdf.Term, want bool, asserted rdf.Graph) {
	f.Helper()
	var clash *InconsistentError
	err := f.consistency(snap, id, graph)
	if errors.As(err, &clash) != want || !want && err != nil {
		f.Fatalf("under %v: inconsistent = %v, but the error is %v\nasserted: %v", id, want, err, asserted)
	}
	if !want {
		return
	}
	var causes rdf.Graph
	for _, q := range clash.Quads {
		if causes = append(causes, q.Triple()); !slices.Contains(asserted, q.Triple()) || !id.union && q.Graph != graph {
			f.Fatalf("blames a quad that is not asserted: %v", clash)
		}
	}
	if !naiveClosure(id.regime, datatypesOf(snap, id.regime), causes).inconsistent {
		f.Fatalf("blames too little: %v\nasserted: %v", clash, asserted)
	}
}

// fewDatatypes keeps the axioms, and so the naive closure, small.
func fewDatatypes(name string) []string {
	if name == regime.RDFS {
		return nil
	}
	var iris []string
	for _, local := range []string{"integer", "decimal", "byte", "positiveInteger"} {
		iris = append(iris, word("xsd:"+local).Value())
	}
	return iris
}
