package main

import (
	"encoding/binary"
	"errors"
	"time"

	"github.com/dgraph-io/badger/v4"
)

// timeBareCommits returns how long n synced commits of one small value take in
// a new Badger database in dir, with nothing of rdfstore around them. It is the
// yardstick for the store's own commits.
func timeBareCommits(dir string, n int) (_ time.Duration, err error) {
	db, err := badger.Open(badger.DefaultOptions(dir).WithSyncWrites(true).WithDetectConflicts(false).WithLogger(nil))
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	value := make([]byte, 32)
	start := time.Now()
	for i := range uint64(n) {
		key := binary.BigEndian.AppendUint64(nil, i)
		if err := db.Update(func(txn *badger.Txn) error { return txn.Set(key, value) }); err != nil {
			return 0, err
		}
	}
	return time.Since(start), nil
}
