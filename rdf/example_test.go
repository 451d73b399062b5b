package rdf_test

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/rdfstore/rdfstore/rdf"
)

func ExampleTerm() {
	colour := rdf.LangString("colour", "en-GB")
	fmt.Println(colour, colour.Value(), colour.Language())
	fmt.Println(rdf.Integer(1) == rdf.Literal("01", "http://www.w3.org/2001/XMLSchema#integer"))
	// Output:
	// "colour"@en-gb colour en-gb
	// false
}

func ExampleKind() {
	fmt.Println(rdf.Blank("a").Kind(), rdf.Integer(1).Kind() == rdf.KindLiteral)
	// Output: blank node true
}

func ExampleTerm_MarshalText() {
	text, err := json.Marshal(map[string]rdf.Term{"name": rdf.LangString("Ada", "en")})
	fmt.Println(string(text), err)
	// Output: {"name":"\"Ada\"@en"} <nil>
}

func ExampleQuad_Validate() {
	quad := rdf.Quad{Subject: rdf.IRI("ada"), Predicate: rdf.IRI("http://example.org/born"), Object: rdf.Integer(1815)}
	fmt.Println(quad.Validate())
	// Output: invalid RDF: <ada> is not an absolute IRI
}

func ExampleGraph_Equivalent() {
	knows := rdf.IRI("http://example.org/knows")
	g := rdf.Graph{{rdf.Blank("a"), knows, rdf.Blank("b")}}
	h := rdf.Graph{{rdf.Blank("x"), knows, rdf.Blank("y")}}
	loop := rdf.Graph{{rdf.Blank("x"), knows, rdf.Blank("x")}}
	fmt.Println(g.Equivalent(context.Background(), h))
	fmt.Println(g.Equivalent(context.Background(), loop))
	// Output:
	// true <nil>
	// false <nil>
}
