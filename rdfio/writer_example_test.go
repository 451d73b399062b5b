package rdfio_test

import (
	"log"
	"os"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
)

func ExampleNewWriter() {
	const ex = "http://example.org/"
	w, err := rdfio.NewWriter(os.Stdout, rdfio.Turtle, rdfio.WriteOptions{Prefixes: map[string]string{"ex": ex}})
	if err != nil {
		log.Fatal(err)
	}
	for _, q := range []rdf.Quad{
		{Subject: rdf.IRI(ex + "ada"), Predicate: rdf.IRI(ex + "name"), Object: rdf.String("Ada")},
		{Subject: rdf.IRI(ex + "ada"), Predicate: rdf.IRI(ex + "born"), Object: rdf.Integer(1815)},
	} {
		if err := w.Write(q); err != nil {
			log.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// @prefix ex: <http://example.org/> .
	//
	// ex:ada ex:name "Ada" ;
	//     ex:born 1815 .
}

func ExampleNewResultWriter() {
	w, err := rdfio.NewResultWriter(os.Stdout, rdfio.ResultsJSON, []string{"name"}, rdfio.ResultOptions{})
	if err != nil {
		log.Fatal(err)
	}
	if err := w.Write([]rdf.Term{rdf.LangString("Ada", "en")}); err != nil {
		log.Fatal(err)
	}
	if err := w.Close(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// {"head":{"vars":["name"]},"results":{"bindings":[
	// {"name":{"type":"literal","value":"Ada","xml:lang":"en"}}
	// ]}}
}
