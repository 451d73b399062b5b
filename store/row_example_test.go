package store_test

import (
	"context"
	"fmt"
	"log"

	"github.com/rdfstore/rdfstore/store"
)

// solarSystem returns a store that knows the prefix ":" from the file.
func solarSystem() *store.DB {
	db, err := store.OpenMemory()
	if err == nil {
		_, err = db.LoadFile(context.Background(), "../testdata/planets.ttl")
	}
	if err != nil {
		log.Fatal(err)
	}
	return db
}

func ExampleCollect() {
	ctx, db := context.Background(), solarSystem()
	defer db.Close()

	type Moon struct {
		Name   string
		Radius int `sparql:"km"`
	}
	moons, err := store.Collect[Moon](db.Query(ctx,
		`SELECT ?name ?km { [] :orbits/:name ?planet ; :name ?name ; :radius ?km } ORDER BY ?km`,
		store.Param("planet", []string{"Earth", "Mars"})))
	fmt.Println(moons, err)
	// Output: [{Phobos 11} {Moon 1737}] <nil>
}

func ExampleDB_QueryRow() {
	ctx, db := context.Background(), solarSystem()
	defer db.Close()

	stmt := `SELECT ?km { [] :name ?name ; :radius ?km }`
	var km int
	err := db.QueryRow(ctx, stmt, store.Param("name", "Io")).Scan(&km)
	fmt.Println(km, err)
	fmt.Println(db.QueryRow(ctx, stmt, store.Param("name", "Vulcan")).Scan(&km))
	// Output:
	// 1822 <nil>
	// the query gave no rows
}

func ExampleDB_PrepareUpdate() {
	ctx, db := context.Background(), solarSystem()
	defer db.Close()

	rename, err := db.PrepareUpdate(`DELETE { ?s :name ?old } INSERT { ?s :name ?new } WHERE { ?s :name ?old }`)
	if err != nil {
		log.Fatal(err)
	}
	report, err := rename.Exec(ctx, store.Param("old", "Moon"), store.Param("new", "Luna"))
	fmt.Printf("%+v %v\n", report, err)
	// Output: {Added:1 Deleted:1} <nil>
}
