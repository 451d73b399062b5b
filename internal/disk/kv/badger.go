package kv

import (
	"log/slog"
	"os"
	"sync"
	"sync/atomic"
)

// Badger is a Store in a folder. The package comment follows a record through it.
type Badger struct {
	dir      string
	readOnly bool
	logger   *slog.Logger
	lock     *os.File
	limits   limits

	// writeMu is held to add to the active memtable or to freeze it. It is never
	// held together with rewriteMu, so a commit does not wait for a rewrite.
	writeMu sync.Mutex
	version uint64 // the last one given out
	nextLog uint64

	// rewriteMu is held for one flush or one step of reclamation. It guards the
	// manifest, and keeps tables from being unmapped.
	rewriteMu sync.Mutex
	flushed   uint64 // the tables hold every change up to this version
	nextTable uint64
	obsolete  []string // files to delete once a manifest that does without them is durable

	// mu is held, for a moment and besides one of the above, to change these.
	mu     sync.RWMutex
	active *memtable   // nil until something is written
	frozen []*memtable // oldest first; the slice is replaced, never changed
	tables *tableSet

	written atomic.Bool           // until then the folder is left exactly as it was found
	failure atomic.Pointer[error] // the latest, until Health finds that its cause has gone
	probeMu sync.Mutex

	steps, freed atomic.Int64 // of reclamation

	wake, closing chan struct{}
	worker        sync.WaitGroup
}

// limits are the sizes that tests lower, so that little data crosses them all.
type limits struct {
	table     int64 // bytes in a memtable, and so at most in a table
	ownTable  int64 // from this size on, the values under one prefix get a table of their own
	syncByLog int   // up to this many bytes, Sync logs what was written in place of flushing it
}

var defaultLimits = limits{table: 16 << 20, ownTable: 1 << 20, syncByLog: 1 << 20}

// Size implements Store.
func (b *Badger) Size() (int64, error) { return diskUsage(b.dir) }
