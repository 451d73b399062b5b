package store_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
	"github.com/rdfstore/rdfstore/store"
)

// planets returns a store in memory that holds the sample data.
func planets() *store.DB {
	db, err := store.OpenMemory()
	if err != nil {
		log.Fatal(err)
	}
	if _, err := db.LoadFile(context.Background(), "../testdata/planets.ttl"); err != nil {
		log.Fatal(err)
	}
	return db
}

func ExampleOpen() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	db, err := store.Open(filepath.Join(dir, "data"))
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()

	report, err := db.LoadFile(context.Background(), "../testdata/planets.ttl")
	fmt.Println(report.Added, err)
	// Output: 62 <nil>
}

func ExampleDB_Load() {
	db := planets()
	defer db.Close()

	document := strings.NewReader(`<deimos> <orbits> <mars> . <two words> <orbits> <mars> .`)
	skip := func(err *rdfio.SyntaxError) error {
		fmt.Println("skipping a statement on line", err.Line)
		return nil
	}
	report, err := db.Load(context.Background(), document,
		store.Base("http://example.org/"),
		store.Into(rdf.IRI("http://example.org/extra")),
		store.Input(rdfio.ReadOptions{Format: rdfio.Turtle, OnInvalid: skip}))
	fmt.Printf("%+v %v\n", report, err)
	// Output:
	// skipping a statement on line 1
	// {Documents:1 Read:1 Added:1 Skipped:1} <nil>
}

func ExampleDB_Query() {
	db := planets()
	defer db.Close()

	rows, err := db.Query(context.Background(),
		`SELECT ?name ?radius { [] :orbits ?planet ; :name ?name ; :radius ?radius } ORDER BY ?name`,
		store.Prefix("", "http://example.org/"), store.Bind("planet", rdf.IRI("http://example.org/jupiter")))
	if err != nil {
		log.Fatal(err)
	}
	defer rows.Close()
	for rows.Next() {
		var name string
		var radius int
		if err := rows.Scan(&name, &radius); err != nil {
			log.Fatal(err)
		}
		fmt.Println(name, radius)
	}
	if err := rows.Err(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// Europa 1561
	// Ganymede 2634
	// Io 1822
}

func ExampleDB_Match() {
	db := planets()
	defer db.Close()

	name, radius := rdf.IRI("http://example.org/name"), rdf.IRI("http://example.org/radius")
	rows, err := db.Match(context.Background(), rdf.BGP{
		{rdf.Var("x"), name, rdf.String("Mars")},
		{rdf.Var("x"), radius, rdf.Var("km")},
	})
	if err != nil {
		log.Fatal(err)
	}
	for row, err := range rows.All() {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(row[0], row[1].Value())
	}
	// Output: <http://example.org/mars> 3390
}

func ExampleDB_Prepare() {
	db := planets()
	defer db.Close()

	hasMoon, err := db.Prepare(`ASK { [] :orbits/:name ?name }`, store.Prefix("", "http://example.org/"))
	if err != nil {
		log.Fatal(err)
	}
	for _, name := range []string{"Venus", "Earth"} {
		rows, err := hasMoon.Query(context.Background(), store.Bind("name", rdf.String(name)))
		if err != nil {
			log.Fatal(err)
		}
		yes, err := rows.Bool()
		fmt.Println(name, yes, err)
	}
	// Output:
	// Venus false <nil>
	// Earth true <nil>
}

func ExampleDB_Write() {
	db, ctx := planets(), context.Background()
	defer db.Close()

	mars, name := rdf.IRI("http://example.org/mars"), rdf.IRI("http://example.org/name")
	err := db.Write(ctx, func(tx *store.Tx) error {
		for quad, err := range tx.Quads(ctx, rdf.Triple{mars, name}) {
			if err != nil {
				return err
			}
			if err := tx.Delete(quad); err != nil {
				return err
			}
		}
		return tx.Add(rdf.Quad{Subject: mars, Predicate: name, Object: rdf.LangString("Marte", "it")})
	})
	if err != nil {
		log.Fatal(err)
	}
	for quad, err := range db.Quads(ctx, rdf.Triple{mars, name}) {
		fmt.Println(quad.Object, err)
	}
	// Output: "Marte"@it <nil>
}

func ExampleDB_Quads() {
	db := planets()
	defer db.Close()

	orbits, mars := rdf.IRI("http://example.org/orbits"), rdf.IRI("http://example.org/mars")
	for quad, err := range db.Quads(context.Background(), rdf.Triple{{}, orbits, mars}) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(quad.Subject)
	}
	// Output: <http://example.org/phobos>
}

func ExampleDB_Read() {
	db, ctx := planets(), context.Background()
	defer db.Close()

	err := db.Read(ctx, func(snapshot *store.Snapshot) error {
		if err := db.Update(ctx, `CLEAR ALL`); err != nil {
			return err
		}
		rows, err := snapshot.Query(ctx, `SELECT (COUNT(*) AS ?quads) { ?s ?p ?o }`)
		if err != nil {
			return err
		}
		return rows.Write(os.Stdout, rdfio.ResultsTSV, rdfio.ResultOptions{})
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// ?quads
	// 62
}

func ExampleDB_Update() {
	db, ctx := planets(), context.Background()
	defer db.Close()

	err := db.Update(ctx, `DELETE WHERE { ?moon :orbits ?planet ; ?p ?o }`,
		store.Prefix("", "http://example.org/"), store.Bind("planet", rdf.IRI("http://example.org/jupiter")))
	if err != nil {
		log.Fatal(err)
	}
	stats, err := db.Stats()
	fmt.Println(stats.Quads, err)
	// Output: 50 <nil>
}

func ExampleFunction() {
	db := planets()
	defer db.Close()

	spaced := func(args []rdf.Term) (rdf.Term, error) {
		if len(args) != 1 {
			return rdf.Term{}, fmt.Errorf("got %d arguments, want 1", len(args))
		}
		return rdf.String(strings.Join(strings.Split(args[0].Value(), ""), " ")), nil
	}
	rows, err := db.Query(context.Background(), `SELECT (:spaced(?name) AS ?title) { :titan :name ?name }`,
		store.Prefix("", "http://example.org/"), store.Function("http://example.org/spaced", spaced))
	if err != nil {
		log.Fatal(err)
	}
	for row, err := range rows.All() {
		fmt.Println(row, err)
	}
	// Output: ["T i t a n"] <nil>
}
