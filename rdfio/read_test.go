package rdfio_test

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
)

func TestEachDocumentIsItsOwnScope(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"a.ttl", "b.ttl"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte("_:a <e:p> _:a ."), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	nodes := map[rdf.Term]bool{rdf.Blank("a"): true}
	for range 2 {
		for q, err := range rdfio.ReadFile(t.Context(), dir, rdfio.ReadOptions{}) {
			if err != nil || q.Subject != q.Object || nodes[q.Subject] {
				t.Errorf("got %v, %v", q, err)
			}
			nodes[q.Subject] = true
		}
	}
	if len(nodes) != 5 {
		t.Errorf("got %d nodes from four readings", len(nodes)-1)
	}
	for _, err := range rdfio.ReadFile(t.Context(), dir, rdfio.ReadOptions{}) {
		if err != nil {
			t.Error(err)
		}
		break // going on after this would panic
	}
}

func TestReadErrors(t *testing.T) {
	var err error
	for _, err = range rdfio.ReadFile(t.Context(), filepath.Join(t.TempDir(), "missing.ttl"), rdfio.ReadOptions{}) {
	}
	if !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file: got %v", err)
	}
	for _, err = range rdfio.Read(t.Context(), strings.NewReader("<e:s> <e:p> "+strings.Repeat("(", 1e6)), rdfio.ReadOptions{}) {
	}
	if _, ok := errors.AsType[*rdfio.LimitError](err); !ok {
		t.Errorf("deep nesting: got %v", err)
	}
}

func TestParseTerm(t *testing.T) {
	for text, want := range map[string]rdf.Term{
		" <e:a> ": rdf.IRI("e:a"), "_:g_1": rdf.Blank("g_1"), "'a'@EN": rdf.LangString("a", "en"), `""`: rdf.String(""),
		"my:a": rdf.IRI("e:a"), "-5": rdf.Integer(-5), "true": rdf.Boolean(true), `"a\n"^^xsd:string`: rdf.String("a\n"),
	} {
		if got, err := rdfio.ParseTerm(text, map[string]string{"my": "e:"}); got != want || err != nil {
			t.Errorf("ParseTerm(%q) = %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "Ada", "<relative>", "<e:a> <e:b>", `"open`, "ex:a", "[]", "?x", "1 ."} {
		got, err := rdfio.ParseTerm(text, nil)
		if _, ok := errors.AsType[*rdfio.SyntaxError](err); !ok || !got.IsZero() {
			t.Errorf("ParseTerm(%q) = %v, %v", text, got, err)
		}
	}
}

func TestParseFormat(t *testing.T) {
	for _, f := range []rdfio.Format{rdfio.NTriples, rdfio.NQuads, rdfio.Turtle, rdfio.TriG, rdfio.RDFXML, rdfio.JSONLD} {
		for _, name := range []string{string(f), "." + strings.ToUpper(string(f)), f.MediaType() + "; charset=utf-8"} {
			if got, err := rdfio.ParseFormat(name); got != f || err != nil {
				t.Errorf("ParseFormat(%q) = %q, %v", name, got, err)
			}
		}
	}
	if f, err := rdfio.ParseFormat("text/html"); err == nil {
		t.Errorf("text/html gives %q", f)
	}
}
