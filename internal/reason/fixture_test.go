package reason

import (
	"errors"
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
	t.Cleanup(func() { f.engine.Close() })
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
	f.write(func(txn *storage.Txn) { f.must(f.reasoner.Enable(f.Context(), txn, name, datatypes)) })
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
	want, inconsistent := map[rdf.Quad]bool{}, false
	for graph, triples := range graphs {
		n := naiveClosure(name, datatypesOf(snap, name), triples)
		for t := range n.triples() {
			want[t.In(graph)] = true
		}
		inconsistent = inconsistent || n.inconsistent
	}
	if problems := f.compare(snap, name, want); len(problems) > 0 {
		slices.Sort(problems)
		f.Fatalf("under %s:\n%s\nasserted: %v", name, strings.Join(problems[:min(len(problems), 20)], "\n"), graphs)
	}
	f.checkClash(snap, name, inconsistent, graphs)
}

func (f *fixture) compare(snap *storage.Snapshot, name string, want map[rdf.Quad]bool) (problems []string) {
	visible, hidden := layersOf(name)
	for _, layer := range []storage.Layer{storage.Asserted, visible, hidden} {
		for _, q := range f.read(snap, layer) {
			if !want[q] {
				problems = append(problems, "not entailed, or in two layers: "+q.String())
			}
			if wellFormed := q.Validate() == nil; wellFormed == (layer == hidden) {
				problems = append(problems, "in the wrong layer: "+q.String())
			}
			delete(want, q)
		}
	}
	for q := range want {
		problems = append(problems, "missing: "+q.String())
	}
	return problems
}

func (f *fixture) checkClash(snap *storage.Snapshot, name string, want bool, graphs map[rdf.Term]rdf.Graph) {
	f.Helper()
	var clash *InconsistentError
	err := checkConsistent(snap, name)
	if errors.As(err, &clash) != want {
		f.Fatalf("under %s: inconsistent = %v, but the error is %v\nasserted: %v", name, want, err, graphs)
	}
	if !want {
		return
	}
	var causes rdf.Graph
	for _, q := range clash.Quads {
		if causes = append(causes, q.Triple()); !slices.Contains(graphs[q.Graph], q.Triple()) {
			f.Fatalf("blames a quad that is not asserted: %v", clash)
		}
	}
	if !naiveClosure(name, datatypesOf(snap, name), causes).inconsistent {
		f.Fatalf("blames too little: %v\nasserted: %v", clash, graphs)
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
