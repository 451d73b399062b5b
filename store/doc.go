// Package store is an embedded RDF quad store with SPARQL 1.1.
//
// [Open] returns a [DB] for a folder, and [OpenMemory] one that needs none. A DB
// is safe for concurrent use, and is meant to be opened once and shared.
//
// # Reading
//
// [DB.Query] runs SPARQL and returns [Rows], which work as those of database/sql
// do. Give parameters with [Bind], never by building text:
//
//	rows, err := db.Query(ctx, `SELECT ?name { ?who foaf:name ?name }`,
//		store.Prefix("foaf", "http://xmlns.com/foaf/0.1/"), store.Bind("who", alice))
//	if err != nil {
//		return err
//	}
//	defer rows.Close()
//	for rows.Next() {
//		var name string
//		if err := rows.Scan(&name); err != nil {
//			return err
//		}
//	}
//	return rows.Err()
//
// [DB.Match] takes a pattern in place of text, and [DB.Quads] lists quads. Each
// read sees one commit; a [Snapshot] lets several see the same one.
//
// # Writing
//
// [DB.Write] runs a function as a transaction, a [Tx]: all of it or none, on disk
// when Write returns, and of any size. [DB.Update] and [DB.LoadFile] are each a
// transaction of one call. Writers take turns, and readers never wait for them.
//
// # Caveats
//
//   - One process at a time can have a store open for writing, and then no other
//     can read it. Package server shares a store over HTTP.
//   - Patterns match terms, not values: 1 and 01 differ. FILTER compares values.
//   - Each result has blank nodes of its own, which mean nothing to a later call.
//     [StableBlankNodes] and [DB.Quads] give those that do.
//   - The default graph is a graph of its own, unless a query asks for
//     [UnionDefaultGraph].
//   - Rows and snapshots that are left open keep deleted data on disk.
//   - A query has no time limit unless its context or [Timeout] sets one.
//   - Badger imports expvar, which puts /debug/vars, with the program's command line,
//     on http.DefaultServeMux. Give a public server a mux of its own.
package store
