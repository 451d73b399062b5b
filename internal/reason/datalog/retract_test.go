package datalog

import (
	"fmt"
	"testing"

	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// deletionSteps returns the rows read and facts derived to delete one member from
// a hub, whose type every member gives it and takes a type from.
func deletionSteps(t *testing.T, name string, members int) (steps int) {
	engine := must(storage.OpenMemory(storage.Options{}))
	defer engine.Close()
	err := engine.Write(t.Context(), func(txn *storage.Txn) error {
		terms := interner{dict: txn.Dict()}
		add := func(iris ...string) (q ids.Quad) {
			for i, iri := range iris {
				q[i] = must(terms.intern(rdf.IRI(iri)))
			}
			return must(q, txn.Add(storage.Asserted, q))
		}
		add("x:memberOf", vocab.RDFSRange, "x:Club")
		add("x:memberOf", vocab.RDFSDomain, "x:Person")
		add("x:memberOf", vocab.OWL+"inverseOf", "x:hasMember")
		add("x:Club", vocab.RDFSSubClassOf, "x:Group")
		add("x:Joiner", vocab.OWL+"onProperty", "x:memberOf")
		add("x:Joiner", vocab.OWL+"someValuesFrom", "x:Group")
		first := add("x:first", "x:memberOf", "x:hub")
		for i := range members {
			add(fmt.Sprint("x:", i), "x:memberOf", "x:hub")
		}
		layers := Options{Visible: storage.LayerNamed("regime/rdf"), Hidden: storage.LayerNamed("regime/rdf/hidden")}
		c := must(New(txn.Dict(), regime.New(name, must(regime.Recognised(name, nil))), layers))
		work := Work{Terms: txn.Dict()}
		before := must(c, c.Build(t.Context(), work, txn)).start(c.newJob(t.Context(), work, ids.None), txn)

		closed := must(txn.Current())
		now := must(must(txn, txn.Delete(storage.Asserted, first)).Current())
		r := c.start(c.newJob(t.Context(), work, ids.None), txn)
		r.apply(r.findChanges(closed, now, 1)[0], closed, now)
		if r.size(visible) >= before.size(visible) {
			t.Errorf("%s: no inference went", name)
		}
		steps = r.steps
		return r.finish()
	})
	return must(steps, err)
}

func TestDeletionDoesNotSpreadThroughAHub(t *testing.T) {
	for _, name := range []string{regime.RDFS, regime.OWLRL} {
		if few, many := deletionSteps(t, name, 50), deletionSteps(t, name, 5000); many > few {
			t.Errorf("%s: %d steps with 50 members, and %d with 5000", name, few, many)
		}
	}
}
