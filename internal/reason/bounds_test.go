package reason

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rdfstore/rdfstore/exec"
	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/query/sparql"
	"github.com/rdfstore/rdfstore/internal/reason/direct"
	"github.com/rdfstore/rdfstore/internal/reason/owl/mapping"
	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/planner"
	"github.com/rdfstore/rdfstore/rdf"
)

var ontologyCount = flag.Uint64("ontologies", 20, "random ontologies on which to compare the bounds with the reasoner")

// In these shapes X is a class expression, R a property expression, V a data range,
// and _ a blank node of its own. The other letters are as in dlPools.
var (
	dlAxioms = []string{
		"X rdfs:subClassOf X", "X rdfs:subClassOf X", "C rdfs:subClassOf X", "X rdfs:subClassOf C", "C owl:equivalentClass X", "C rdfs:subClassOf C",
		"C owl:disjointWith X", "C owl:disjointUnionOf (C)", "P rdfs:domain X", "P rdfs:range X", "R rdfs:subPropertyOf P", "P owl:inverseOf P",
		":t owl:propertyChainAxiom (R)", ":t rdf:type owl:TransitiveProperty, P rdfs:subPropertyOf :t", "P rdf:type F", "P owl:propertyDisjointWith P",
		"C owl:hasKey (P)", "C owl:hasKey (D)", "D rdfs:domain X", "D rdfs:range V", "D rdf:type owl:FunctionalProperty", "D rdf:type owl:InverseFunctionalProperty",
		"D rdfs:subPropertyOf D",
		"D owl:propertyDisjointWith D", "I rdf:type X", "_ rdf:type owl:AllDifferent, _ owl:members (I)",
		"_ owl:sourceIndividual I, _ owl:assertionProperty P, _ owl:targetIndividual I", "_ owl:sourceIndividual I, _ owl:assertionProperty D, _ owl:targetValue L",
	}
	// From these, things follow by cases or through witnesses.
	dlPuzzles = []string{
		"C rdfs:subClassOf _, _ owl:unionOf (X), C owl:disjointWith C", "_ owl:complementOf C, _ rdfs:subClassOf X, C owl:disjointWith C",
		"C owl:equivalentClass _, _ owl:onProperty R, _ owl:allValuesFrom C, P rdf:type owl:FunctionalProperty",
		"C rdfs:subClassOf _, _ owl:onProperty :p, _ owl:someValuesFrom X, :p rdf:type owl:FunctionalProperty",
		"C owl:equivalentClass _, _ owl:onProperty R, _ owl:minCardinality 2, I owl:differentFrom I, I rdf:type C, C owl:disjointWith C",
		"C rdfs:subClassOf _, _ owl:oneOf (I), I owl:differentFrom I, C owl:disjointWith C",
		"C rdfs:subClassOf _, _ owl:onProperty R, _ owl:someValuesFrom X, :t owl:propertyChainAxiom (R), :t rdfs:domain C",
		"C owl:equivalentClass _, _ owl:onProperty D, _ owl:minCardinality 2",
	}
	dlClasses = []string{
		"_ owl:intersectionOf (X)", "_ owl:unionOf (X)", "_ owl:unionOf (C)", "_ owl:complementOf X", "_ owl:oneOf (I)",
		"_ owl:onProperty R, _ owl:someValuesFrom X", "_ owl:onProperty R, _ owl:someValuesFrom X", "_ owl:onProperty :t, _ owl:someValuesFrom X",
		"_ owl:onProperty R, _ owl:allValuesFrom X", "_ owl:onProperty R, _ owl:hasValue I", "_ owl:onProperty R, _ owl:hasSelf true^^xsd:boolean",
		"_ owl:onProperty R, _ K #", "_ owl:onProperty R, _ Q #, _ owl:onClass X",
		"_ owl:onProperty D, _ owl:someValuesFrom V", "_ owl:onProperty D, _ owl:allValuesFrom V", "_ owl:onProperty D, _ owl:hasValue L",
		"_ owl:onProperty D, _ K #", "_ owl:onProperty D, _ Q #, _ owl:onDataRange V",
	}
	dlRanges = []string{"_ rdf:type rdfs:Datatype, _ owl:oneOf (L)", "_ owl:datatypeComplementOf V"}
	dlFacts  = []string{
		"I rdf:type C", "I rdf:type C", "I rdf:type C", "I P I", "I P I", "I P I", "I P I", "I D L", "I D L", "I rdfs:label L", "I :undeclared I",
	}
	dlRareFacts = []string{
		"I owl:sameAs I", "I owl:sameAs I", "I owl:sameAs I", "I owl:differentFrom I", "I rdf:type owl:NamedIndividual", "I rdf:type :New",
		"C P I", "I :undeclared L", "I P L", "I D x^^xsd:integer", "I P rdf:nil", "C :undeclared I",
	}
	dlPools = map[string][]string{
		"I": {":a", ":b", ":c", ":d", ":e", ":f", ":g", "_:someone"},
		"C": {":A", ":B", ":C", ":D"},
		"P": {":p", ":q", ":r"},
		"D": {":u", ":v"},
		"L": {"1", "01^^xsd:byte", "2", "-3", "1.50^^xsd:decimal", `"x"`},
		"T": {"xsd:integer", "xsd:decimal", "xsd:nonNegativeInteger", "rdfs:Literal"},
		"F": {"owl:FunctionalProperty", "owl:InverseFunctionalProperty", "owl:SymmetricProperty", "owl:AsymmetricProperty", "owl:ReflexiveProperty", "owl:IrreflexiveProperty"},
		"K": {"owl:minCardinality", "owl:maxCardinality", "owl:cardinality"},
		"Q": {"owl:minQualifiedCardinality", "owl:maxQualifiedCardinality", "owl:qualifiedCardinality"},
		"#": {"0", "1", "1", "2"},
	}
	dlQueries = []string{
		"?x a ?c", "?x :p ?y", "?x :q ?y", "?x :t ?y", "?x :u ?v", "?x owl:sameAs ?y", "?x rdfs:label ?l", "?x a :A", ":a a ?c", "?x :r :b", "?x :v 1.0",
		":a (:p|^:q)* ?y", "?x a ?c . ?c rdfs:subClassOf :B", "?c a owl:Class", "?x a :B ; :undeclared ?y OPTIONAL { ?y rdfs:label ?l }", ":nobody a :C",
	}
)

const dlDeclarations = `:p rdf:type owl:ObjectProperty, :q rdf:type owl:ObjectProperty, :r rdf:type owl:ObjectProperty, :t rdf:type owl:ObjectProperty,
	:u rdf:type owl:DatatypeProperty, :v rdf:type owl:DatatypeProperty, :A rdf:type owl:Class, :B rdf:type owl:Class`

// ontologyMaker writes random statements. Each keeps to a few shapes, or most
// ontologies would be inconsistent.
type ontologyMaker struct {
	*rand.Rand
	axioms, classes []string
	blanks          int
	triples         []string
}

func (m *ontologyMaker) pick(from []string) string { return from[m.IntN(len(from))] }

func (m *ontologyMaker) blank() string {
	m.blanks++
	return fmt.Sprint("_:n", m.blanks)
}

// write adds the triples of a shape, and returns its blank node.
func (m *ontologyMaker) write(shape string, depth int) string {
	self := m.blank()
	for triple := range strings.SplitSeq(shape, ",") {
		words := strings.Fields(triple)
		for i, w := range words {
			if words[i] = self; w != "_" {
				words[i] = m.term(w, depth)
			}
		}
		m.triples = append(m.triples, strings.Join(words, " "))
	}
	return self
}

func (m *ontologyMaker) term(w string, depth int) string {
	switch nest := m.IntN(2+depth) < 2 && depth < 3; {
	case w == "X" && nest && m.IntN(4) > 0:
		return m.write(m.pick(m.classes), depth+1)
	case w == "X" && m.IntN(10) == 0:
		return "owl:Thing"
	case w == "V" && nest && m.IntN(3) == 0:
		return m.write(m.pick(dlRanges), depth+1)
	case w == "R" && m.IntN(4) == 0:
		return m.write("_ owl:inverseOf P", depth)
	case w == "X" || w == "V" || w == "R":
		return m.pick(dlPools[map[string]string{"X": "C", "V": "T", "R": "P"}[w]])
	case w[0] == '(':
		list := "rdf:nil"
		for range 2 {
			list = m.write("_ rdf:first "+w[1:2]+", _ rdf:rest "+list, depth)
		}
		return list
	case dlPools[w] != nil:
		return m.pick(dlPools[w])
	}
	return w
}

func (m *ontologyMaker) statement(shapes []string) rdf.Graph {
	m.triples = nil
	m.write(m.pick(shapes), 0)
	return graphOf(strings.Join(m.triples, ","))
}

// dlHistory is a store under owl-dl, whose every graph has bounds.
type dlHistory struct {
	*fixture
	*ontologyMaker
	graphs     []rdf.Term
	from       string
	union      bool
	blankIDs   map[rdf.Term]ids.ID
	statements [][]ids.Quad
	tally      map[string]int
}

// After each random write, the bounds give the answers, or the kind of error, that the
// reasoner gives for the whole graph. So does Why.
func TestBoundsAgreeWithTheReasoner(t *testing.T) {
	tally := map[string]int{}
	for seed := range *ontologyCount {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { newDLHistory(t, seed, tally).run() })
	}
	t.Log(tally)
	if ran := tally["ontologies"] == int(*ontologyCount); ran && (tally["served"] < 2*tally["not served"] || tally["confirmed"] == 0 || tally["errors"] == 0) {
		t.Error("too little was compared")
	}
}

func newDLHistory(t *testing.T, seed uint64, tally map[string]int) *dlHistory {
	tally["ontologies"]++
	m := &ontologyMaker{Rand: rand.New(rand.NewPCG(seed, 4)), axioms: slices.Clone(dlAxioms[:5])}
	for range 4 {
		m.axioms, m.classes = append(m.axioms, m.pick(dlAxioms)), append(m.classes, m.pick(dlClasses))
	}
	h := &dlHistory{ontologyMaker: m, graphs: []rdf.Term{{}}, blankIDs: map[rdf.Term]ids.ID{}, tally: tally}
	h.fixture = newFixture(t, "", Options{tuning: tunings[seed%5], leastBounded: 1}, storage.Options{BlockKeys: 16})
	switch seed % 8 {
	case 1:
		h.graphs, h.union = append(h.graphs, word(":g")), true
	case 2:
		h.graphs, h.from = []rdf.Term{word(":g"), word(":h")}, "FROM :g FROM :h"
	case 3:
		h.graphs, h.from = []rdf.Term{word(":g")}, "FROM :g"
	}
	return h
}

func (h *dlHistory) add(txn *storage.Txn, statement rdf.Graph) {
	var quads []ids.Quad
	graph := h.graphs[h.IntN(len(h.graphs))]
	for _, t := range statement {
		named := t
		for i, term := range t {
			if term.Kind() == rdf.KindBlank {
				named[i] = rdf.Term{}
			}
		}
		q := h.quad(txn, named.In(graph))
		for i, term := range t {
			if term.Kind() == rdf.KindBlank && h.blankIDs[term] == ids.None {
				h.blankIDs[term] = txn.Dict().NewBlank()
			}
			q[i] = max(q[i], h.blankIDs[term])
		}
		h.must(txn.Add(storage.Asserted, q))
		quads = append(quads, q)
	}
	h.statements = append(h.statements, quads)
}

func (h *dlHistory) run() {
	h.fixture.write(func(txn *storage.Txn) {
		h.add(txn, graphOf(dlDeclarations))
		h.add(txn, h.statement(dlPuzzles))
		for range 1 + h.IntN(3) {
			h.add(txn, h.statement(h.axioms))
		}
		for range 6 + h.IntN(10) {
			h.add(txn, h.statement(dlFacts))
		}
		h.must(h.reasoner.Enable(h.Context(), txn, regime.OWLDL, Settings{Union: h.union}))
	})
	for step := range 5 {
		consistent := h.compare()
		if step == 2 {
			h.must(h.engine.Compact(h.Context()))
		}
		h.fixture.write(func(txn *storage.Txn) {
			for deletions := h.IntN(2); (deletions > 0 || !consistent) && len(h.statements) > 1; deletions, consistent = deletions-1, true {
				i := len(h.statements) - 1 - h.IntN(min(len(h.statements)-1, 1+h.IntN(30)))
				for _, q := range h.statements[i] {
					h.must(txn.Delete(storage.Asserted, q))
				}
				h.statements = slices.Delete(h.statements, i, i+1)
			}
			h.add(txn, h.statement([][]string{dlFacts, dlFacts, dlRareFacts, dlRareFacts[:3], h.axioms}[h.IntN(5)]))
		})
	}
}

// answer returns the rows of a query, each with how often it comes, or else the kind of error.
func (h *dlHistory) answer(ctx context.Context, v View, err error) (rows map[string]int, _ error) {
	for _, kind := range []error{ErrInconsistent, ErrNotDL, rdf.ErrInvalid} {
		if errors.Is(err, kind) {
			return map[string]int{kind.Error(): 1}, kind
		}
	}
	if err != nil {
		return nil, err
	}
	if v.Source.Stats = new(index.Stats); v.Release != nil {
		defer v.Release()
	}
	p, err := planner.Plan(ctx, v.Query, v.Source, plan.Options{UnionDefaultGraph: v.Union})
	h.must(err)
	result, err := exec.Run(ctx, p, v.Source, plan.RunOptions{StableBlanks: true, Functions: v.Functions})
	h.must(err)
	defer result.Close()
	for rows = map[string]int{}; result.Next(); {
		rows[fmt.Sprint(result.Row())]++
	}
	return rows, result.Err()
}

// compare reports whether the graph has answers.
func (h *dlHistory) compare() (consistent bool) {
	snap, err := h.engine.Acquire()
	h.must(err)
	defer snap.Release()
	// A random ontology can be very hard. Nothing is concluded from one that is.
	ctx, cancel := context.WithTimeout(h.Context(), 20*time.Second)
	defer cancel()
	for _, text := range dlQueries {
		q, err := sparql.ParseQuery("SELECT * "+h.from+" { "+text+" }", sparql.Options{Prefixes: namespaces})
		h.must(err)
		req := &Request{Regime: regime.OWLDL, Query: q, Union: h.union}
		v, err := h.reasoner.prepareBounded(ctx, snap, req, rewriting(snap, req))
		if errors.Is(err, errUnbounded) {
			h.tally["not served"]++
			continue
		}
		if h.tally["served"]++; len(v.Source.Layers) > 2 {
			h.tally["confirmed"]++
		}
		got, err := h.answer(ctx, v, err)
		whole, failure := h.reasoner.prepareDirect(ctx, snap, req)
		want, failure := h.answer(ctx, whole, failure)
		if ctx.Err() != nil {
			h.tally["too hard"]++
			h.SkipNow()
		}
		if got == nil || !maps.Equal(got, want) {
			h.Fatalf("%s\n got %v, %v\nwant %v, %v\n%s", text, got, err, want, failure, h.dump(snap))
		}
		if errors.Is(err, ErrInconsistent) || errors.Is(err, ErrNotDL) {
			h.tally["errors"]++
			return false
		}
		if text == dlQueries[0] {
			h.compareWhy(ctx, snap, req)
		}
	}
	return true
}

func (h *dlHistory) compareWhy(ctx context.Context, snap *storage.Snapshot, req *Request) {
	scope, err := defaultScope(snap, req.Query.Dataset, req.Union)
	h.must(err)
	for range 3 {
		t := graphOf(h.pick(dlPools["I"][:7]) + " rdf:type " + h.pick(dlPools["C"]))[0]
		quads, err := h.reasoner.whyBounded(ctx, snap, req, scope, t)
		_, want := h.reasoner.whyDirect(ctx, snap, req, scope, t)
		if errors.Is(err, errUnbounded) || ctx.Err() != nil {
			continue
		} else if !errors.Is(err, want) {
			h.Fatalf("why %v: got %v, want %v\n%s", t, err, want, h.dump(snap))
		} else if err != nil {
			continue
		}
		causes := mapping.NewGraph(graphOf(dlDeclarations)...)
		for _, q := range quads {
			causes.AddTerms(q.Triple())
		}
		o, err := direct.Open(ctx, causes, direct.Options{})
		h.must(err)
		if _, entailed, err := o.Why(ctx, t); !entailed && ctx.Err() == nil {
			h.Fatalf("%v does not follow from %v (%v)", t, quads, err)
		}
	}
}

func (h *dlHistory) dump(snap *storage.Snapshot) string {
	text := fmt.Sprint(h.read(snap, storage.Asserted))
	for prefix, namespace := range namespaces {
		text = strings.ReplaceAll(text, "<"+namespace, prefix+":")
	}
	return strings.ReplaceAll(text, ">", "")
}
