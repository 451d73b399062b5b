package rdfio_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/rdfstore/rdfstore/rdfio"
)

func ExampleRead() {
	text := `@prefix ex: <http://example.org/> .
		ex:tea ex:label "thé"@fr ; ex:madeFrom ex:leaves .`
	for quad, err := range rdfio.Read(context.Background(), strings.NewReader(text), rdfio.ReadOptions{}) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(quad)
	}
	// Output:
	// <http://example.org/tea> <http://example.org/label> "thé"@fr .
	// <http://example.org/tea> <http://example.org/madeFrom> <http://example.org/leaves> .
}

func ExampleRead_skipInvalid() {
	text := `<http://example.org/green tea> <http://example.org/label> "green tea" .
<http://example.org/coffee> <http://example.org/label> "coffee" .`
	options := rdfio.ReadOptions{
		Format: rdfio.NTriples,
		OnInvalid: func(bad *rdfio.SyntaxError) error {
			fmt.Printf("skipped line %d: %s\n", bad.Line, bad.Message)
			return nil
		},
	}
	for quad, err := range rdfio.Read(context.Background(), strings.NewReader(text), options) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(quad.Object)
	}
	// Output:
	// skipped line 1: an IRI may not hold a space; write it as %20
	// "coffee"
}

func ExampleReadFile() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "tea.jsonld")
	text := `{"@context": {"@vocab": "http://example.org/"}, "@id": "tea", "label": "tea"}`
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		log.Fatal(err)
	}

	for quad, err := range rdfio.ReadFile(context.Background(), path, rdfio.ReadOptions{Base: "http://example.org/"}) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(quad)
	}
	// Output:
	// <http://example.org/tea> <http://example.org/label> "tea" .
}

func ExampleParseTerm() {
	term, err := rdfio.ParseTerm(`"2001-02-03"^^xsd:date`, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(term.Value(), term.Datatype())
	// Output: 2001-02-03 http://www.w3.org/2001/XMLSchema#date
}

func ExampleDecodeText() {
	text, err := rdfio.DecodeText([]byte("\xff\xfeA\x00S\x00K\x00{\x00}\x00"), "")
	fmt.Println(text, err)
	// Output: ASK{} <nil>
}
