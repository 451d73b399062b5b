package reason

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/storage"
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
	visible, _ := layersOf(name)
	f.write(func(txn *storage.Txn) {
		if err := checkConsistent(txn.Base(), name); (err != nil) != (len(triples) == 0) {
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
	visible, _ := layersOf(name)
	f.write(func(txn *storage.Txn) {
		for _, layer := range []storage.Layer{storage.Asserted, visible} {
			n, err := txn.Base().Layer(layer).Count(f.quad(txn, rdf.Quad{Predicate: word(predicate)}), 1<<1)
			f.must(err)
			total += n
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

func TestManyNamesForOneThing(t *testing.T) {
	const names = 1000
	f := newFixture(t, "", Options{}, storage.Options{})
	f.enable(regime.OWLRL)
	f.change(graphOf(":n0 :p :s, :s :p :n1"), nil)
	others := f.count(regime.OWLRL, "owl:sameAs") - 2
	f.change(repeated(names-1, ":n# owl:sameAs :n+"), nil)
	if same, p := f.count(regime.OWLRL, "owl:sameAs")-others, f.count(regime.OWLRL, ":p"); same != names*names || p != 2*names {
		t.Errorf("%d pairs of names, and %d copies of two triples", same, p)
	}
	f.change(nil, graphOf(":n0 :p :s"))
	if p := f.count(regime.OWLRL, ":p"); p != names {
		t.Errorf("%d copies of one triple", p)
	}
	f.change(nil, graphOf(":n499 owl:sameAs :n500"))
	if same, p := f.count(regime.OWLRL, "owl:sameAs")-others, f.count(regime.OWLRL, ":p"); same != names*names/2 || p != names/2 {
		t.Errorf("after a split, %d pairs of names and %d copies of one triple", same, p)
	}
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
