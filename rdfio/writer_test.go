package rdfio_test

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode"

	"pgregory.net/rapid"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/internal/test/rdftest"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
)

var writableFormats = []rdfio.Format{rdfio.NTriples, rdfio.NQuads, rdfio.Turtle, rdfio.TriG, rdfio.RDFXML, rdfio.JSONLD}

// datasetFor generates what a format can hold. It fails if the Writer refuses a
// quad that the format has a way to write, or takes one that it has not.
func datasetFor(t *rapid.T, format rdfio.Format) rdf.Dataset {
	all := rdftest.Dataset(format == rdfio.NQuads || format == rdfio.TriG || format == rdfio.JSONLD).Draw(t, "dataset")
	return slices.DeleteFunc(all, func(q rdf.Quad) bool {
		unfit := format == rdfio.JSONLD && q.Object.Kind() == rdf.KindTriple || format == rdfio.RDFXML && !fitsRDFXML(q.Triple())
		w, _ := rdfio.NewWriter(io.Discard, format, rdfio.WriteOptions{})
		if err := errors.Join(w.Write(q), w.Close()); errors.Is(err, rdfio.ErrUnwritable) != unfit {
			t.Fatalf("%v: got %v", q, err)
		}
		return unfit
	})
}

var endsInXMLName = regexp.MustCompile(`[a-z_é][\w.é·-]*$`)

func fitsRDFXML(t rdf.Triple) bool {
	inner, isTriple := t[2].Triple()
	return endsInXMLName.MatchString(t[1].Value()) && fitsXML(oneColumn(t[2])) && (!isTriple || fitsRDFXML(inner))
}

func exampleIRI(local string) rdf.Term { return rdf.IRI("http://example.org/" + local) }

func writeDocument(t rapid.TB, format rdfio.Format, quads rdf.Dataset) string {
	prefixes := map[string]string{"": "http://example.org/", "xsd": "http://example.org/a", "unused": "urn:unused:"}
	return writeWith(t, format, rdfio.WriteOptions{Prefixes: prefixes}, quads)
}

func writeWith(t rapid.TB, format rdfio.Format, options rdfio.WriteOptions, quads rdf.Dataset) string {
	var out strings.Builder
	w, err := rdfio.NewWriter(&out, format, options)
	if err != nil {
		t.Fatal(err)
	}
	for _, q := range quads {
		if err := w.Write(q); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func readDocument(t *testing.T, format rdfio.Format, text string) (quads rdf.Dataset, err error) {
	for q, err := range rdfio.Read(t.Context(), strings.NewReader(text), rdfio.ReadOptions{Format: format}) {
		if err != nil {
			return nil, err
		}
		quads = append(quads, q)
	}
	return quads, nil
}

func checkNoRawControls(t rapid.TB, text, allowed string) {
	if strings.ContainsFunc(text, func(r rune) bool { return unicode.IsControl(r) && !strings.ContainsRune(allowed, r) }) {
		t.Fatalf("a raw control character in %q", text)
	}
}

func TestDocumentsReadBack(t *testing.T) {
	for _, format := range writableFormats {
		t.Run(string(format), func(outer *testing.T) {
			rapid.Check(outer, func(t *rapid.T) {
				want := datasetFor(t, format)
				text := writeDocument(t, format, want)
				checkNoRawControls(t, text, "\n")
				got, err := readDocument(outer, format, text)
				if same, _ := got.Equivalent(t.Context(), want); err != nil || !same {
					t.Fatalf("%v: read %v from\n%s", err, got, text)
				}
			})
		})
	}
}

// The start of a document is written before its end is known.
func TestLongDocuments(t *testing.T) {
	for format, size := range map[rdfio.Format]int{rdfio.TriG: 10_000, rdfio.RDFXML: 2000, rdfio.JSONLD: 50_000} {
		want, err := readDocument(t, rdfio.Turtle, "<urn:s> <urn:p> (1 2) .")
		if err != nil {
			t.Fatal(err)
		}
		for i := range size {
			want = append(want, rdf.Quad{Subject: exampleIRI(strconv.Itoa(i / 10)), Predicate: exampleIRI("p"), Object: rdf.Integer(int64(i))})
		}
		for _, late := range []string{"urn:unused:after-all", "urn:new:județ", "urn:newer:1ⅰ·", "unused:x"} {
			want = append(want, rdf.Quad{Subject: exampleIRI("0"), Predicate: rdf.IRI(late), Object: want[0].Subject}) // a cell of the list
		}
		got, err := readDocument(t, format, writeDocument(t, format, want))
		if same, _ := got.Equivalent(t.Context(), want); err != nil || !same {
			t.Errorf("%s: read %d quads, %v", format, len(got), err)
		}
	}
}

func TestLayouts(t *testing.T) {
	quads, err := readDocument(t, rdfio.Turtle, `PREFIX : <http://example.org/> :s a :C ; :p 1, "a"@en, _:0 ; <urn:x:q> () .`)
	if err != nil {
		t.Fatal(err)
	}
	for format, want := range map[rdfio.Format]string{
		rdfio.JSONLD: `{"@context": {
  "ex": "http://example.org/",
  "xsd": "http://www.w3.org/2001/XMLSchema#"
}, "@graph": [
  {
    "@id": "ex:s",
    "ex:p": [
      {"@id": "_:0"},
      {"@value": "1", "@type": "xsd:integer"},
      {"@value": "a", "@language": "en"}
    ],
    "@type": "ex:C",
    "urn:x:q": {"@list": []}
  }
]}
`,
		rdfio.RDFXML: `<?xml version="1.0" encoding="UTF-8"?>
<rdf:RDF
    xmlns:ex="http://example.org/"
    xmlns:ns1="urn:x:"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
  <rdf:Description rdf:about="http://example.org/s">
    <rdf:type rdf:resource="http://example.org/C"/>
    <ex:p rdf:datatype="http://www.w3.org/2001/XMLSchema#integer">1</ex:p>
    <ex:p xml:lang="en">a</ex:p>
    <ex:p rdf:nodeID="_0"/>
    <ns1:q rdf:resource="http://www.w3.org/1999/02/22-rdf-syntax-ns#nil"/>
  </rdf:Description>
</rdf:RDF>
`,
	} {
		if got := writeWith(t, format, rdfio.WriteOptions{Prefixes: map[string]string{"ex": "http://example.org/"}}, quads); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}

func TestTriGLayout(t *testing.T) {
	s, p, g := exampleIRI("s"), exampleIRI("p"), exampleIRI("g")
	got := writeDocument(t, rdfio.TriG, rdf.Dataset{
		{Subject: s, Predicate: rdf.IRI(vocab.RDFType), Object: rdf.IRI(vocab.RDFS + "Class")},
		{Subject: s, Predicate: p, Object: rdf.Literal("+05", vocab.XSDInteger)},
		{Subject: s, Predicate: p, Object: rdf.Literal("1", vocab.XSDBoolean)},
		{Subject: s, Predicate: p, Object: exampleIRI("x/y"), Graph: g},
		{Subject: rdf.Blank("n"), Predicate: p, Object: rdf.Boolean(true), Graph: g},
	})
	const want = `@prefix : <http://example.org/> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .

:s a rdfs:Class ;
    :p +05,
        "1"^^<http://www.w3.org/2001/XMLSchema#boolean> .

:g {
    :s :p <http://example.org/x/y> .

    _:n :p true .
}
`
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestWriterRefuses(t *testing.T) {
	good := rdf.Quad{Subject: exampleIRI("s"), Predicate: exampleIRI("p"), Object: exampleIRI("o")}
	for _, c := range []struct {
		format rdfio.Format
		quad   rdf.Quad
		want   error
	}{
		{rdfio.NTriples, good.Triple().In(exampleIRI("g")), rdfio.ErrNamedGraph},
		{rdfio.Turtle, good.Triple().In(rdf.Blank("g")), rdfio.ErrNamedGraph},
		{rdfio.NQuads, good.Triple().In(exampleIRI("a b")), rdf.ErrInvalid},
		{rdfio.TriG, rdf.Quad{}, rdf.ErrInvalid},
		{rdfio.RDFXML, good.Triple().In(exampleIRI("g")), rdfio.ErrNamedGraph},
		{rdfio.RDFXML, rdf.Quad{Subject: good.Subject, Predicate: rdf.IRI(vocab.RDF + "li"), Object: good.Object}, rdfio.ErrUnwritable},
		{rdfio.RDFXML, rdf.Quad{Subject: good.Subject, Predicate: rdf.IRI("http://www.w3.org/2000/xmlns/p"), Object: good.Object}, rdfio.ErrUnwritable},
		{rdfio.JSONLD, rdf.Quad{Subject: good.Subject, Predicate: good.Predicate, Object: rdf.TripleTerm(good.Subject, good.Predicate, good.Object)}, rdfio.ErrUnwritable},
	} {
		var out strings.Builder
		w, _ := rdfio.NewWriter(&out, c.format, rdfio.WriteOptions{})
		if err := w.Write(good); err != nil {
			t.Fatal(err)
		}
		for _, err := range []error{w.Write(c.quad), w.Write(good), w.Close()} {
			if !errors.Is(err, c.want) {
				t.Errorf("%s: got %v, want %v", c.format, err, c.want)
			}
		}
		if _, err := readDocument(t, c.format, out.String()); err == nil {
			t.Errorf("%s: an unfinished document parses:\n%s", c.format, &out)
		}
	}
	if _, err := rdfio.NewWriter(io.Discard, "n3", rdfio.WriteOptions{}); err == nil {
		t.Error("an unknown format was accepted")
	}
	if _, err := rdfio.NewWriter(io.Discard, rdfio.Turtle, rdfio.WriteOptions{Prefixes: map[string]string{"a b": "a:"}}); err == nil {
		t.Error("a prefix with a space was accepted")
	}
}

func TestWriterAfterClose(t *testing.T) {
	var out bytes.Buffer
	w, _ := rdfio.NewWriter(&out, rdfio.Turtle, rdfio.WriteOptions{})
	if err := errors.Join(w.Close(), w.Close()); err != nil {
		t.Fatal(err)
	}
	w.Abort(errors.New("too late"))
	if err := w.Write(rdf.Triple{exampleIRI("s"), exampleIRI("p"), exampleIRI("o")}.In(rdf.Term{})); err == nil || out.Len() > 0 {
		t.Errorf("got %v and %q", err, &out)
	}
}

func BenchmarkWriteDocument(b *testing.B) {
	row := typicalRow()
	q := rdf.Quad{Subject: row[0], Predicate: exampleIRI("predicate")}
	for _, format := range []rdfio.Format{rdfio.NQuads, rdfio.Turtle, rdfio.RDFXML, rdfio.JSONLD} {
		b.Run(string(format), func(b *testing.B) {
			w, _ := rdfio.NewWriter(io.Discard, format, rdfio.WriteOptions{})
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				q.Object = row[i%len(row)]
				if err := w.Write(q); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
