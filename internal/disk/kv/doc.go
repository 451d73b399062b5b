// Package kv is the narrow key-value interface that the store is built on, with
// one implementation in a Badger database and one in memory. No other package of
// the product imports Badger.
//
// # The Badger database
//
// The folder has Badger's format, and Badger's own skip list, table builder,
// table reader and merge iterator hold and find every record. The system calls,
// though, are made here and not by badger.DB. When one of them fails, that type
// exits the process, retries for ever, or deletes tables whose replacement it
// could not write, and no option prevents it. docs/storage.md has the details.
//
// Every change has a version, and of all entries for a key the newest counts. A
// deletion is an entry too, a tombstone. A record goes this way:
//
//	write.go    into the active memtable, and for a Commit into its log (wal.go)
//	flush.go    a full memtable is frozen and rewritten as tables
//	read.go     a read tries the memtables, then the tables that cover the key (tableset.go)
//	reclaim.go  tables that are small, or hold much garbage, are rewritten a few at a time
//
// Both kinds of rewriting are rewrite.go's, and end by replacing the manifest
// (manifest.go), which lists the tables. That is the only step that changes what
// a later Open sees. It comes after the new tables have been synced and read
// back, and before any old file is deleted, so a failure anywhere loses nothing.
package kv
