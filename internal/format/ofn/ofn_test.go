package ofn

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/rdf"
)

func collect(quads *rdf.Dataset) turtle.Sink {
	term := func(key []byte) rdf.Term { return termkey.Term(string(key)) }
	return turtle.SinkFunc(func(s, p, o, g []byte) error {
		*quads = append(*quads, rdf.Triple{term(s), term(p), term(o)}.In(term(g)))
		return nil
	})
}

func parse(r io.Reader, o turtle.Options) (quads rdf.Dataset, err error) {
	err = Parse(context.Background(), r, o, collect(&quads))
	return quads, err
}

func document(axioms string) string { return "Prefix(:=<e:>)\nOntology(:o\n" + axioms + ")" }

const turtlePrefixes = `@prefix : <e:> . @prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix swrl: <http://www.w3.org/2003/11/swrl#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . :o a owl:Ontology . `

// The W3C's OWL 2 tests, many of which are in this syntax, run in package reason.
var translations = map[string]string{
	`:v Import(<e:i>) Annotation(:n "x"@EN)`:                        `:o owl:versionIRI :v; owl:imports :i; :n "x"@en`,
	`Declaration(DataProperty(:p)) # a remark` + "\n":               `:p a owl:DatatypeProperty`,
	`EquivalentClasses(:A :B :C)`:                                   `:A owl:equivalentClass :B . :B owl:equivalentClass :C`,
	`DisjointClasses(:A :B)`:                                        `:A owl:disjointWith :B`,
	`DisjointDataProperties(:p :q :r)`:                              `[] a owl:AllDisjointProperties; owl:members (:p :q :r)`,
	`ObjectPropertyAssertion(ObjectInverseOf(:p) :a _:b)`:           `[] :p :a`,
	`DataPropertyAssertion(:p :a "a\"\\` + "\n" + `#"^^xsd:string)`: `:a :p "a\"\\\n#"`,
	`DataPropertyAssertion(:p :a "a@b@de"^^rdf:PlainLiteral)`:       `:a :p "a@b"@de`,
	`HasKey(:A (ObjectInverseOf(:p)) (:d))`:                         `:A owl:hasKey ([owl:inverseOf :p] :d)`,
	`SubObjectPropertyOf(ObjectPropertyChain(:p :q) :r)`:            `:r owl:propertyChainAxiom (:p :q)`,
	`SubClassOf(:A ObjectExactCardinality(2 :p ObjectComplementOf(:B)))`: `:A rdfs:subClassOf [a owl:Restriction; owl:onProperty :p;
		owl:qualifiedCardinality "2"^^xsd:nonNegativeInteger; owl:onClass [a owl:Class; owl:complementOf :B]]`,
	`ClassAssertion(DataMaxCardinality(0 :d) :a)`: `:a a [a owl:Restriction; owl:onProperty :d; owl:maxCardinality "0"^^xsd:nonNegativeInteger]`,
	`DatatypeDefinition(:T DatatypeRestriction(xsd:int xsd:minInclusive "1"^^xsd:integer))`: `:T owl:equivalentClass
		[a rdfs:Datatype; owl:onDatatype xsd:int; owl:withRestrictions ([xsd:minInclusive 1])]`,
	`NegativeDataPropertyAssertion(Annotation(:n :x) :d :a "v")`: `[] a owl:NegativePropertyAssertion;
		owl:sourceIndividual :a; owl:assertionProperty :d; owl:targetValue "v"; :n :x`,
	`SubClassOf(Annotation(Annotation(:m "2") :n "1") :A :B)`: `:A rdfs:subClassOf :B .
		_:x a owl:Axiom; owl:annotatedSource :A; owl:annotatedProperty rdfs:subClassOf; owl:annotatedTarget :B; :n "1" .
		[] a owl:Annotation; owl:annotatedSource _:x; owl:annotatedProperty :n; owl:annotatedTarget "1"; :m "2"`,
	`DLSafeRule(Body(ClassAtom(:A Variable(:x))) Head())`: `:x a swrl:Variable . [] a swrl:Imp; swrl:head ();
		swrl:body [a swrl:AtomList; rdf:first [a swrl:ClassAtom; swrl:classPredicate :A; swrl:argument1 :x]; rdf:rest ()]`,
}

func TestTranslation(t *testing.T) {
	for axioms, triples := range translations {
		var want rdf.Dataset
		if err := turtle.Parse(t.Context(), strings.NewReader(turtlePrefixes+triples+" ."), turtle.Turtle, turtle.Options{}, collect(&want)); err != nil {
			t.Fatal(err)
		}
		got, err := parse(strings.NewReader(document(axioms)), turtle.Options{})
		if same, _ := got.Equivalent(t.Context(), want); !same || err != nil {
			t.Errorf("%s gives %v, %v\nwant %v", axioms, got, err, want)
		}
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]string{
		document(`SubClassOf(:A)`):                    "wrong number of arguments: SubClassOf takes 2",
		document(`SubClassOf(:A x:B)`):                `the prefix "x:" is not declared`,
		document(`SubClassOf(:A <B>)`):                "relative IRI",
		document(`SubClassOf(:A <e:a b>)`):            "line 3, column 15",
		document(`SubClassOf(:A "B")`):                "expected a class expression",
		document("SubClassOf(:A\u00a0 :B)"):           "only a plain space",
		document(`Subclass(:A :B)`):                   "expected an axiom",
		document(`DataPropertyAssertion(:p :a "\n")`): "the only escapes",
		document("Annotation(:p \"\xff\")"):           "not valid UTF-8",
		document(`Annotation(:p "a)`):                 "close the string",
		document(`SubClassOf(:A :B`):                  "close the ontology",
		document(``) + ")":                            "expected Prefix( or Ontology(",
		"Prefix(:=<e:>)":                              "expected Prefix( or Ontology(",
		"Prefix(a <e:>)":                              "expected '(' after a keyword",
		document(strings.Repeat("A(", maxDepth+1)):    "nesting depth",
	} {
		if _, err := parse(strings.NewReader(text), turtle.Options{File: "f"}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %v, want %q", text, err, want)
		}
	}
}

func TestSkipsAWholeAxiom(t *testing.T) {
	skipped := 0
	quads, err := parse(strings.NewReader(document(`SubClassOf(ObjectUnionOf(:A :B) x:C) SubClassOf(:A :B)`)),
		turtle.Options{OnInvalid: func(*errs.SyntaxError) error { skipped++; return nil }})
	if err != nil || skipped != 1 || len(quads) != 2 {
		t.Errorf("got %v and %v, with %d skipped", quads, err, skipped)
	}
}

// checkCuts parses a text at the start of a block and across its end, and requires
// the same outcome and valid quads.
func checkCuts(t *testing.T, text string, before int) {
	skip := turtle.Options{OnInvalid: func(*errs.SyntaxError) error { return nil }}
	want, wantErr := parse(strings.NewReader("\n"+text), skip)
	got, err := parse(iotest.HalfReader(strings.NewReader(strings.Repeat(" ", blockSize-before-1)+"\n"+text)), skip)
	a, _ := errors.AsType[*errs.SyntaxError](wantErr)
	b, _ := errors.AsType[*errs.SyntaxError](err)
	if len(got) != len(want) || (err == nil) != (wantErr == nil) || a != nil && (b == nil || a.Line != b.Line || a.Column != b.Column || a.Message != b.Message) {
		t.Fatalf("%q cut at %d gives %v, %v\nwant %v, %v", text, before, got, err, want, wantErr)
	}
	for i, q := range got {
		if err := q.Validate(); err != nil || q != want[i] {
			t.Fatalf("%q cut at %d gives %v, want %v: %v", text, before, q, want[i], err)
		}
	}
}

func TestAnyCutReadsTheSame(t *testing.T) {
	text := document(`# é` + "\r\n" + `DataPropertyAssertion(:p _:a "é\"" ^^ xsd:string) Annotation(:p "a"@en-GB) SubClassOf (:A ObjectMinCardinality(12 <e:p>))`)
	for before := range len(text) {
		checkCuts(t, text, before)
	}
}

func FuzzFunctionalSyntax(f *testing.F) {
	for axioms := range translations {
		f.Add(document(axioms), uint8(len(axioms)))
	}
	f.Fuzz(func(t *testing.T, text string, before uint8) { checkCuts(t, text, int(before)) })
}
