package kv

import (
	"encoding/binary"
	"errors"
	"log/slog"
	"time"

	"github.com/dgraph-io/badger/v4"
)

// TimeBareCommits returns how long n synced commits of one small value take in
// a new Badger database in dir, with nothing of this package around them. It is
// the yardstick for the store's own commits.
func TimeBareCommits(dir string, n int) (_ time.Duration, err error) {
	db, err := badger.Open(badgerOptions(dir, false, slog.New(slog.DiscardHandler)))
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
