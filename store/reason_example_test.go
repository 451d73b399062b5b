package store_test

import (
	"context"
	"fmt"
	"log"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

func ExampleDB_EnableRegime() {
	ctx := context.Background()
	db, err := store.OpenMemory()
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()
	if err := db.EnableRegime(ctx, store.RDFS); err != nil {
		log.Fatal(err)
	}

	ex, rdfs := store.Prefix("", "http://example.org/"), store.Prefix("rdfs", "http://www.w3.org/2000/01/rdf-schema#")
	err = db.Update(ctx, `INSERT DATA { :Comet rdfs:subClassOf :Body . :halley a :Comet }`, ex, rdfs)
	if err != nil {
		log.Fatal(err)
	}
	for _, regime := range []store.Regime{store.Simple, store.RDFS} {
		rows, err := db.Query(ctx, `ASK { :halley a :Body }`, ex, store.Entailment(regime))
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(rows.Bool())
	}
	// Output:
	// false <nil>
	// true <nil>
}

func ExampleEntails() {
	mars, moons := rdf.IRI("http://example.org/mars"), rdf.IRI("http://example.org/moons")
	known := rdf.Dataset{{Subject: mars, Predicate: moons, Object: rdf.Integer(2)}}
	claim := rdf.Dataset{{
		Subject: rdf.Blank("planet"), Predicate: moons,
		Object: rdf.Literal("2.0", "http://www.w3.org/2001/XMLSchema#decimal"),
	}}
	fmt.Println(store.Entails(context.Background(), known, claim, store.Simple))
	fmt.Println(store.Entails(context.Background(), known, claim, store.D))
	// Output:
	// false <nil>
	// true <nil>
}

func ExampleLean() {
	earth, moon := rdf.IRI("http://example.org/earth"), rdf.IRI("http://example.org/moon")
	lean, err := store.Lean(context.Background(), rdf.Dataset{
		{Subject: earth, Predicate: moon, Object: rdf.Blank("some")},
		{Subject: earth, Predicate: moon, Object: rdf.IRI("http://example.org/luna")},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(lean), lean[0].Object)
	// Output: 1 <http://example.org/luna>
}
