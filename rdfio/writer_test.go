package rdfio_test

import (
	"bytes"
	"errors"
	"io"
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

var writableFormats = []rdfio.Format{rdfio.NTriples, rdfio.NQuads, rdfio.Turtle, rdfio.TriG}

func exampleIRI(local string) rdf.Term { return rdf.IRI("http://example.org/" + local) }

func writeDocument(t rapid.TB, format rdfio.Format, quads rdf.Dataset) string {
	var out strings.Builder
	prefixes := map[string]string{"": "http://example.org/", "xsd": "http://example.org/a", "unused": "urn:unused:"}
	w, err := rdfio.NewWriter(&out, format, rdfio.WriteOptions{Prefixes: prefixes})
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
				want := rdftest.Dataset(format == rdfio.NQuads || format == rdfio.TriG).Draw(t, "dataset")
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

func TestPrefixFirstUsedLateInALongDocument(t *testing.T) {
	var want rdf.Dataset
	for i := range 10_000 {
		want = append(want, rdf.Quad{Subject: exampleIRI(strconv.Itoa(i)), Predicate: exampleIRI("p"), Object: rdf.Integer(1), Graph: exampleIRI("g")})
	}
	want[len(want)-1].Object = rdf.IRI("urn:unused:after-all")
	got, err := readDocument(t, rdfio.TriG, writeDocument(t, rdfio.TriG, want))
	if same, _ := got.Equivalent(t.Context(), want); err != nil || !same {
		t.Fatalf("read %d quads, %v", len(got), err)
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
	if _, err := rdfio.NewWriter(io.Discard, rdfio.RDFXML, rdfio.WriteOptions{}); err == nil {
		t.Error("RDF/XML was accepted")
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
	for _, format := range []rdfio.Format{rdfio.NQuads, rdfio.Turtle} {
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
