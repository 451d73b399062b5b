package jsonld_test

import (
	"encoding/json"
	"errors"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/piprate/json-gold/ld"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
)

type noDocuments struct{}

func (noDocuments) LoadDocument(string) (*ld.RemoteDocument, error) {
	return nil, errors.New("a written document names no other")
}

// checkOracleReads has json-gold, which shares no code with this package, read text.
func checkOracleReads(t *testing.T, text string, want rdf.Dataset) {
	t.Helper()
	var document any
	if err := json.Unmarshal([]byte(text), &document); err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	options := ld.NewJsonLdOptions("")
	options.DocumentLoader = noDocuments{}
	read, err := ld.NewJsonLdProcessor().ToRDF(document, options)
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	var got rdf.Dataset
	for _, quads := range read.(*ld.RDFDataset).Graphs {
		for _, q := range quads {
			got = append(got, rdf.Triple{oracleTerm(q.Subject), oracleTerm(q.Predicate), oracleTerm(q.Object)}.In(oracleTerm(q.Graph)))
		}
	}
	if same, err := got.Equivalent(t.Context(), want); err != nil || !same {
		t.Fatalf("json-gold read %v\nnot %v\nfrom %s", got, want, text)
	}
}

func oracleTerm(n ld.Node) rdf.Term {
	switch n := n.(type) {
	case ld.IRI:
		return rdf.IRI(n.Value)
	case ld.BlankNode:
		return rdf.Blank(n.Attribute)
	case ld.Literal:
		if n.Language != "" {
			return rdf.LangString(n.Value, n.Language)
		}
		return rdf.Literal(n.Value, n.Datatype)
	}
	return rdf.Term{}
}

// awkwardPrefixes has names that are also schemes, and some that no context can declare.
var awkwardPrefixes = map[string]string{
	"ex": "http://example.org/", "geo": "http://example.org/geo#", "urn": "urn:x:", "": "http://example.org/empty/", "go": "http://example.org/GO_",
}

// tangledDataset has lists that are whole, broken, shared, typed, nested and cyclic.
// Its rdf:JSON is canonical, since json-gold respells even one that is given as a string.
func tangledDataset(random *rand.Rand) (d rdf.Dataset) {
	pick := func(terms ...rdf.Term) rdf.Term { return terms[random.IntN(len(terms))] }
	blank := func() rdf.Term { return rdf.Blank(strconv.Itoa(random.IntN(12))) }
	name := func() rdf.Term {
		return pick(rdf.IRI("http://example.org/a"), rdf.IRI("http://example.org/geo#lat"), rdf.IRI("geo:48,16"), rdf.IRI("urn:x:a"),
			rdf.IRI("http://example.org/GO_1"), rdf.IRI("http://example.org/empty/a"), rdf.IRI("http://example.org/"), rdf.IRI(vocab.RDF+"List"))
	}
	first, rest, null := rdf.IRI(vocab.RDFFirst), rdf.IRI(vocab.RDFRest), rdf.IRI(vocab.RDFNil)
	value := func() rdf.Term {
		return pick(blank(), blank(), name(), null, pick(rdf.String("a\"\\\n\x00é"), rdf.LangString("a", "en-GB"), rdf.Literal("01", vocab.XSDInteger),
			rdf.Literal("x", name().Value()), rdf.Literal(`{"a":[1,"b"]}`, vocab.RDFJSON)))
	}
	graphs := []rdf.Term{{}, {}, {}, name(), blank()}
	for range random.IntN(6) {
		graph, o := pick(graphs...), value()
		if random.IntN(2) == 0 {
			o = null
			for range 1 + random.IntN(3) {
				cell := blank()
				d, o = append(d, rdf.Triple{cell, first, value()}.In(graph), rdf.Triple{cell, rest, o}.In(graph)), cell
			}
		}
		if random.IntN(8) > 0 {
			d = append(d, rdf.Triple{pick(name(), name(), blank()), pick(name(), name(), rdf.IRI(vocab.RDFType)), o}.In(graph))
		}
	}
	return d
}

func TestOracleReadsWhatIsWritten(t *testing.T) {
	lists := 0
	for seed := range uint64(600) {
		want := tangledDataset(rand.New(rand.NewPCG(seed, 0)))
		for _, prefixes := range []map[string]string{nil, awkwardPrefixes} {
			text, err := write(want, rdfio.WriteOptions{Prefixes: prefixes})
			if err != nil {
				t.Fatal(err)
			}
			checkReadsBack(t, text, want)
			checkOracleReads(t, text, want)
			lists += strings.Count(text, `"@list": [{`)
		}
	}
	if lists < 100 {
		t.Errorf("only %d lists were written as such", lists)
	}
}

func TestJSONLiteralsKeepTheirSpelling(t *testing.T) {
	var want rdf.Dataset
	for _, text := range []string{`{"b": 1.0}`, `{"a":1,"a":2}`, "", "1],[2", "12345678901234567890", strings.Repeat("[", 999) + strings.Repeat("]", 999)} {
		want = append(want, rdf.Quad{Subject: rdf.IRI("urn:s"), Predicate: rdf.IRI("urn:p"), Object: rdf.Literal(text, vocab.RDFJSON)})
	}
	text, err := write(want, rdfio.WriteOptions{})
	if err != nil {
		t.Fatal(err)
	}
	checkReadsBack(t, text, want)
}

func TestListsThatHoldThemselvesOrNestDeeply(t *testing.T) {
	cell := func(i int, member rdf.Term) rdf.Dataset {
		node := rdf.Blank(strconv.Itoa(i))
		return rdf.Dataset{
			{Subject: node, Predicate: rdf.IRI(vocab.RDFFirst), Object: member},
			{Subject: node, Predicate: rdf.IRI(vocab.RDFRest), Object: rdf.IRI(vocab.RDFNil)},
		}
	}
	want := append(cell(-1, rdf.Blank("-1")), rdf.Quad{Subject: rdf.IRI("urn:s"), Predicate: rdf.IRI("urn:p"), Object: rdf.Blank("0")})
	for i := range 600 {
		want = append(want, cell(i, rdf.Blank(strconv.Itoa(i+1)))...)
	}
	text, err := write(want, rdfio.WriteOptions{})
	if err != nil {
		t.Fatal(err)
	}
	checkReadsBack(t, text, want)
}
