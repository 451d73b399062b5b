package storage

import (
	"bytes"
	"crypto/rand"
	"encoding/binary"
	"errors"
	"slices"

	"github.com/rdfstore/rdfstore/internal/disk/kv"
)

var forksKey = []byte("forks")

// forks lists where the history of a store left that of others with the same ID,
// which happens when a backup is first written to. From there on, their commits have
// the same numbers and different contents, and a backup of one must not replace a
// backup of the other. Each fork is the last shared commit and a random number.
type forks []byte

const forkSize = 16

func readForks(db kv.Store) (forks, error) {
	f, err := kv.GetChecked(db, forksKey)
	if errors.Is(err, kv.ErrNotFound) {
		return nil, nil
	}
	return f, err
}

func (f forks) op() kv.Op { return kv.Checked(forksKey, slices.Clone(f)) }

// includes reports whether the history of f has all of another, up to its commit last.
func (f forks) includes(other forks, last uint64) bool {
	later, ok := bytes.CutPrefix(f, other)
	return ok && (len(later) < forkSize || last <= binary.BigEndian.Uint64(later))
}

// fork turns a backup, which is at the given commit, into a store with a history of
// its own. The caller is the writer.
func (e *Engine) fork(commit uint64) error {
	f, err := readForks(e.kv)
	if err != nil {
		return err
	}
	var fork [forkSize]byte
	binary.BigEndian.PutUint64(fork[:], commit)
	rand.Read(fork[8:])
	f = append(f, fork[:]...)
	if err := e.kv.Commit([]kv.Op{{Key: backupKey}, f.op()}); err != nil {
		return err
	}
	e.isBackup = false
	return nil
}
