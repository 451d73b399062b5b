package reason

import (
	"errors"
	"fmt"
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
)

func (f *fixture) inferred(name string) (n int64) {
	f.write(func(txn *storage.Txn) {
		visible, hidden := closureID{regime: name}.layers()
		n = txn.Base().Layer(visible).Len() + txn.Base().Layer(hidden).Len()
	})
	return n
}

func numbered(n int, triples func(i int) string) (g rdf.Graph) {
	for i := range n {
		g = append(g, graphOf(triples(i))...)
	}
	return g
}

// However many names come to be the same, and in whatever order, each costs a few triples.
func TestSameAsTakesLinearSpace(t *testing.T) {
	const names, perName = 400, 24
	for kind, c := range map[string]struct {
		schema string
		name   func(i int) string
	}{
		"chain":    {"", func(i int) string { return fmt.Sprintf(":n%d owl:sameAs :n%d", i, i+1) }},
		"downward": {"", func(i int) string { return fmt.Sprintf(":n%d owl:sameAs :n%d", names-i, names-i-1) }},
		"star":     {"", func(i int) string { return fmt.Sprintf(":hub owl:sameAs :n%d", i) }},
		"inverse":  {":mail rdf:type owl:InverseFunctionalProperty", func(i int) string { return fmt.Sprintf(`:n%d :mail "x"`, i) }},
		"function": {":boss rdf:type owl:FunctionalProperty", func(i int) string { return fmt.Sprintf(":x :boss :n%d", i) }},
		"key": {":C owl:hasKey :l, :l rdf:first :id, :l rdf:rest rdf:nil",
			func(i int) string { return fmt.Sprintf(":n%d rdf:type :C, :n%[1]d :id 7", i) }},
	} {
		for _, commits := range []int{0, 1, names / 4} {
			t.Run(fmt.Sprint(kind, "/", commits), func(t *testing.T) {
				f := newFixture(t, "", Options{}, storage.Options{})
				f.enable(regime.OWLRL)
				axioms := f.inferred(regime.OWLRL)
				if commits == 0 {
					f.write(func(txn *storage.Txn) { f.must(f.reasoner.Disable(t.Context(), txn, regime.OWLRL, false)) })
				}
				f.change(append(graphOf(c.schema), numbered(names, func(i int) string { return fmt.Sprintf(":n%d :has :v%[1]d", i) })...), nil)
				links := numbered(names, c.name)
				for step := len(links) / max(commits, 1); len(links) > 0; links = links[step:] {
					f.change(links[:step], nil)
				}
				f.enable(regime.OWLRL)
				if n := f.inferred(regime.OWLRL) - axioms; n > names*perName {
					t.Errorf("%d inferences for %d names", n, names)
				}
				f.write(func(txn *storage.Txn) {
					_, err := f.reasoner.Why(t.Context(), txn.Base(), Request{Regime: regime.OWLRL}, graphOf(":n399 :has :v1")[0])
					f.must(err)
				})
			})
		}
	}
}

// A store of the first release has each fact under every name. It must go on being
// true when such a thing gets a representative, and when it is split.
func TestFullyStoredNamesAreTakenOver(t *testing.T) {
	dir, unlimited := t.TempDir(), tunings[0]
	unlimited.Names = 1 << 30
	f := newFixture(t, dir, Options{tuning: unlimited}, storage.Options{})
	f.enable(regime.OWLRL, fewDatatypes(regime.OWLRL)...)
	f.change(numbered(10, func(i int) string { return fmt.Sprintf(":n%d owl:sameAs :n%d, :n%[1]d :p :v%[1]d", i, i+1) }), nil)
	f.must(f.engine.Close())
	f = newFixture(t, dir, Options{}, storage.Options{})
	for _, change := range [][2]string{
		{":n3 :q 1", ":n2 :p :v2"}, {":n10 owl:sameAs :new", ""}, {":new :q 2", ":n4 :p :v4"}, {"", ":n1 owl:sameAs :n2"}, {"", ":n6 owl:sameAs :n7"},
	} {
		f.change(graphOf(change[0]), graphOf(change[1]))
		f.check(regime.OWLRL)
	}
}

// Many small graphs are closed together, when they come, change and go.
func TestManySmallGraphs(t *testing.T) {
	const graphs = 150
	f := newFixture(t, "", Options{}, storage.Options{})
	g := newGenerator(1, regime.RDF)
	fill := func(from, to int) {
		f.write(func(txn *storage.Txn) {
			for i := from; i < to; i++ {
				for _, t := range append(graphOf("rdf:type rdf:type rdf:Property")[:i%2], g.statement()...) {
					if t[0].Kind() != rdf.KindBlank && t[2].Kind() != rdf.KindBlank {
						f.must(txn.Add(storage.Asserted, f.quad(txn, t.In(word(fmt.Sprint(":g", i))))))
					}
				}
			}
		})
	}
	fill(0, graphs)
	f.enable(regime.RDF)
	f.check(regime.RDF)
	fill(0, 2*graphs)
	f.check(regime.RDF)
	f.write(func(txn *storage.Txn) { f.must(txn.DeleteMatching(storage.Asserted, ids.Quad{}, 0)) })
	f.check(regime.RDF)
}

func TestLimitsRefuseAWrite(t *testing.T) {
	chain := append(graphOf(":p rdf:type owl:TransitiveProperty"), numbered(200, func(i int) string { return fmt.Sprintf(":n%d :p :n%d", i, i+1) })...)
	pairs := numbered(30_000, func(i int) string { return fmt.Sprintf(":a%d :p :b%[1]d", i) })
	for limit, c := range map[string]struct {
		settings Settings
		memory   int64
		graph    rdf.Graph
	}{
		"closure size":     {Settings{MaxInferred: 5000}, 0, chain},
		"reasoning memory": {Settings{}, 1, append(pairs, chain[0])},
	} {
		f := newFixture(t, "", Options{}, storage.Options{})
		f.write(func(txn *storage.Txn) { f.must(f.reasoner.Enable(t.Context(), txn, regime.OWLRL, c.settings)) })
		before := f.inferred(regime.OWLRL)
		err := f.engine.Write(t.Context(), func(txn *storage.Txn) error {
			f.reasoner.Budget(txn, c.memory)
			for _, t := range c.graph {
				f.must(txn.Add(storage.Asserted, f.quad(txn, t.In(rdf.Term{}))))
			}
			return nil
		})
		if e, _ := errors.AsType[*errs.LimitError](err); e == nil || e.Limit != limit || f.inferred(regime.OWLRL) != before {
			t.Errorf("%s: got %v", limit, err)
		}
		f.change(chain[:5], nil)
		f.expect(regime.OWLRL, graphOf(":n0 :p :n4"))
	}
}

// A triple may have two things that get their representatives in the same round.
func TestTwoThingsWithManyNames(t *testing.T) {
	for _, link := range []string{":a9 :p :b9", ":b9 :p :a9"} {
		f := newFixture(t, "", Options{}, storage.Options{})
		f.change(append(repeated(9, ":a# owl:sameAs :a+, :b# owl:sameAs :b+"), graphOf(link)...), nil)
		if f.enable(regime.OWLRL); f.count(regime.OWLRL, ":p") != 100 {
			t.Errorf("%s has %d copies", link, f.count(regime.OWLRL, ":p"))
		}
	}
}
