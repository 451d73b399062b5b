package reason

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
)

// Examples of the rules of OWL 2 RL that specRules does not have, in the same form.
const owlExamples = `
eq-ref    :s :p :o => :s owl:sameAs :s, :p owl:sameAs :p, :o owl:sameAs :o
eq-diff2  :x rdf:type owl:AllDifferent, :x owl:members LIST, :m1 owl:sameAs :m3 =>
eq-diff3  :x rdf:type owl:AllDifferent, :x owl:distinctMembers LIST, :m3 owl:sameAs :m2 =>
prp-ap    :s :p :o => rdfs:label rdf:type owl:AnnotationProperty, owl:deprecated rdf:type owl:AnnotationProperty
prp-spo2  :p owl:propertyChainAxiom LIST, :a :m1 :b, :b :m2 :c, :c :m3 :d => :a :p :d
prp-adp   :x rdf:type owl:AllDisjointProperties, :x owl:members LIST, :a :m1 :b, :a :m3 :b =>
prp-key   :c owl:hasKey LIST, :a rdf:type :c, :b rdf:type :c, :a :m1 1, :b :m1 01^^xsd:integer, :a :m2 :v, :b :m2 :v, :a :m3 :w, :b :m3 :w => :a owl:sameAs :b
cls-thing :s :p :o => owl:Thing rdf:type owl:Class, owl:Nothing rdf:type owl:Class
cls-int1  :c owl:intersectionOf LIST, :a rdf:type :m1, :a rdf:type :m2, :a rdf:type :m3 => :a rdf:type :c
cls-int2  :c owl:intersectionOf LIST, :a rdf:type :c => :a rdf:type :m1, :a rdf:type :m3, :c rdfs:subClassOf :m2
cls-uni   :c owl:unionOf LIST, :a rdf:type :m2 => :a rdf:type :c, :m3 rdfs:subClassOf :c
cls-oo    :c owl:oneOf LIST => :m1 rdf:type :c, :m3 rdf:type :c
cax-adc   :x rdf:type owl:AllDisjointClasses, :x owl:members LIST, :a rdf:type :m2, :a rdf:type :m3 =>
dt-type1  :s :p :o => xsd:byte rdf:type rdfs:Datatype, rdfs:Literal rdf:type rdfs:Datatype
dt-type2  :r owl:someValuesFrom xsd:byte, :r owl:onProperty :p, :a :p 1.0^^xsd:decimal => :a rdf:type :r
dt-eq     :a :p 1.0^^xsd:decimal => :a :p 1
dt-diff   :p rdf:type owl:FunctionalProperty, :a :p 1, :a :p 2 =>
dt-not-type :p rdfs:range xsd:byte, :a :p 300 =>`

const exampleList = ":l1, :l1 rdf:first :m1, :l1 rdf:rest :l2, :l2 rdf:first :m2, :l2 rdf:rest :l3, :l3 rdf:first :m3, :l3 rdf:rest rdf:nil"

// Each rule fires on an instance of its premises, whichever of them comes last, and
// is undone whichever goes first.
func TestEachRule(t *testing.T) {
	for name, rules := range map[string]string{regime.RDFS: rdfsRules, regime.OWLRL: owlRules + owlExamples} {
		f := newFixture(t, "", Options{}, storage.Options{})
		f.enable(name, fewDatatypes(name)...)
		for line := range strings.Lines(strings.TrimSpace(rules)) {
			rule, text, _ := strings.Cut(strings.NewReplacer("?", ":", "LIST", exampleList).Replace(line), " ")
			body, head, _ := strings.Cut(text, "=>")
			t.Run(rule, func(t *testing.T) {
				f.TB = t
				premises := graphOf(body)
				f.change(premises, nil)
				for i := range premises {
					f.change(nil, premises[i:i+1])
					f.check(name)
					f.change(premises[i:i+1], nil)
					f.expect(name, graphOf(head))
				}
				f.check(name)
				f.change(nil, premises)
			})
		}
	}
}

// expect checks that the default graph entails the triples, or with none, that it
// is inconsistent.
func (f *fixture) expect(name string, triples rdf.Graph) {
	f.Helper()
	id := closureID{regime: name}
	visible, _ := id.layers()
	f.write(func(txn *storage.Txn) {
		if err := f.consistency(txn.Base(), id, rdf.Term{}); (err != nil) != (len(triples) == 0) {
			f.Errorf("consistency: %v", err)
		}
		for _, t := range triples {
			inferred, err := txn.Base().Layer(visible).Has(f.quad(txn, t.In(rdf.Term{})))
			if f.must(err); !inferred {
				f.Errorf("%v was not inferred", t)
			}
		}
	})
}

// count returns how many triples with a predicate queries see.
func (f *fixture) count(name, predicate string) (total int64) {
	f.write(func(txn *storage.Txn) {
		c, err := f.reasoner.stored(txn.Base(), closureID{regime: name})
		f.must(err)
		standsFor := func(name ids.ID) int64 {
			if !c.names.any() || c.names.thingOf(name, ids.None) == nil {
				return 1
			} else if t := c.names.thingOf(name, ids.None); t.representative == name {
				return int64(len(t.names))
			}
			return 0
		}
		for _, layer := range []*index.Set{c.asserted, c.visible} {
			f.must(layer.Match(f.quad(txn, rdf.Quad{Predicate: word(predicate)}), 1<<ids.P, func(q ids.Quad) error {
				total += standsFor(q[ids.S]) * standsFor(q[ids.O])
				return nil
			}))
		}
	})
	return total
}

func repeated(n int, format string) (g rdf.Graph) {
	for i := range n {
		g = append(g, graphOf(strings.NewReplacer("#", fmt.Sprint(i), "+", fmt.Sprint(i+1)).Replace(format))...)
	}
	return g
}

// chainOfNames returns a store in which :n0, :n1 and so on are the same, and a
// check of the pairs of those names and of the triples with :p.
func chainOfNames(t *testing.T, names int) (f *fixture, want func(pairs, copies int)) {
	f = newFixture(t, "", Options{}, storage.Options{})
	f.enable(regime.OWLRL)
	f.change(graphOf(":n0 :p :s, :s :p :n1"), nil)
	others := f.count(regime.OWLRL, "owl:sameAs") - 2
	f.change(repeated(names-1, ":n# owl:sameAs :n+"), nil)
	return f, func(pairs, copies int) {
		t.Helper()
		if same, p := f.count(regime.OWLRL, "owl:sameAs")-others, f.count(regime.OWLRL, ":p"); same != int64(pairs) || p != int64(copies) {
			t.Errorf("%d pairs and %d copies, want %d and %d", same, p, pairs, copies)
		}
	}
}

func TestManyNamesForOneThing(t *testing.T) {
	f, want := chainOfNames(t, 1000)
	want(1000*1000, 2000)
	f.change(nil, graphOf(":n0 :p :s"))
	want(1000*1000, 1000)
}

func TestSplittingNames(t *testing.T) {
	f, want := chainOfNames(t, 100)
	f.change(nil, graphOf(":n39 owl:sameAs :n40"))
	want(40*40+60*60, 2*40)
}

// Every name gets every key, so a join of all with all would be cubic.
func TestManyNamesWithKeysOfTheirOwn(t *testing.T) {
	const names = 200
	f := newFixture(t, "", Options{}, storage.Options{})
	f.change(append(repeated(names, ":n# :key :k#, :n# :key :shared"), graphOf(":key rdf:type owl:InverseFunctionalProperty")...), nil)
	f.enable(regime.OWLRL)
	if keys := f.count(regime.OWLRL, ":key"); keys != names*(names+1) {
		t.Errorf("%d keys", keys)
	}
}

// The copy for :same is what makes :same and :leader one, so a copy from :leader
// must not keep it alive.
func TestCopiesDoNotSupportEachOther(t *testing.T) {
	f := newFixture(t, "", Options{}, storage.Options{})
	f.change(graphOf(":a :leader :b"), nil)
	f.enable(regime.OWLRL)
	f.change(graphOf(`:same owl:sameAs owl:inverseOf, :a :same :b,
		:same :a :leader, :b rdfs:subPropertyOf owl:sameAs`), nil)
	f.expect(regime.OWLRL, graphOf(":leader owl:sameAs :same"))
	f.change(nil, graphOf(":a :same :b"))
	f.check(regime.OWLRL)
}

func TestLongAllDifferent(t *testing.T) {
	f := newFixture(t, "", Options{}, storage.Options{})
	f.change(append(repeated(1000, ":l# rdf:first :m#, :l# rdf:rest :l+"),
		graphOf(":l1000 rdf:first :last, :l1000 rdf:rest rdf:nil, :x rdf:type owl:AllDifferent, :x owl:members :l0")...), nil)
	f.enable(regime.OWLRL)
	f.expect(regime.OWLRL, graphOf(":x owl:sameAs :x"))
	f.change(graphOf(":m3 owl:sameAs :last"), nil)
	f.expect(regime.OWLRL, nil)
}
