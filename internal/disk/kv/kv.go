package kv

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

// Limits that every Store supports, and that callers keep to.
const (
	MaxValue      = 768 << 10 // bytes in one value
	MaxBatchBytes = 2 << 20   // bytes of keys and values in one Write or Commit
	MaxBatchOps   = 8192      // operations in one Write or Commit
)

// ErrNotFound is what Get returns for an absent key.
var ErrNotFound = errors.New("key not found")

// Op sets Key to Value, or deletes Key if Value is nil.
type Op struct{ Key, Value []byte }

// Store is an ordered map of byte strings, safe for concurrent use. Nobody
// changes a slice that was passed to it or returned by it. Keys are not empty,
// and those that start with the byte 0xff are reserved.
//
// A Write or Commit that fails has no effect on what is read, and the store can
// be used further. But a crash may bring back the whole of a failed Commit, until
// anything written after it is durable.
type Store interface {
	// Get returns the value of key, or ErrNotFound.
	Get(key []byte) ([]byte, error)
	// List returns in order the first keys, at most limit, from from up to but not including to.
	List(from, to []byte, limit int) ([][]byte, error)
	// Write applies ops. A crash before the next Sync may lose any of them.
	Write(ops []Op) error
	// Sync makes every earlier Write durable.
	Sync() error
	// Commit applies all of ops or none, durably. It does not wait for earlier Writes.
	Commit(ops []Op) error
	// Confirm is a Commit of nothing: after it, a crash neither brings back a failed
	// Commit nor takes away one that was found on opening. It is nearly always free.
	Confirm() error
	// Reclaim gives back the space of everything deleted so far.
	Reclaim(ctx context.Context) error
	// Health returns why the store cannot be written to or read just now, or nil.
	Health() error
	// Size returns the bytes that the store occupies.
	Size() (int64, error)
	// Close releases the store. No other call may be running.
	Close() error
}

// Each calls visit for every key from from up to but not including to.
func Each(s Store, from, to []byte, visit func(key []byte) error) error {
	const page = 4096
	for {
		keys, err := s.List(from, to, page)
		if err != nil {
			return err
		}
		for _, key := range keys {
			if err := visit(key); err != nil {
				return err
			}
		}
		if len(keys) < page {
			return nil
		}
		last := keys[page-1]
		from = append(last[:len(last):len(last)], 0)
	}
}

// Delete removes any number of keys, not atomically.
func Delete(s Store, keys [][]byte) error {
	for len(keys) > 0 {
		ops := make([]Op, min(len(keys), MaxBatchOps))
		for i := range ops {
			ops[i].Key = keys[i]
		}
		if err := s.Write(ops); err != nil {
			return err
		}
		keys = keys[len(ops):]
	}
	return nil
}

// ChecksumSize is how many bytes Checked adds to a value.
const ChecksumSize = 4

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func checksum(key, value []byte) uint32 {
	return crc32.Update(crc32.Checksum(key, castagnoli), castagnoli, value)
}

// Checked returns the Op that stores value with a checksum of it and its key,
// which it appends to value.
func Checked(key, value []byte) Op {
	return Op{key, binary.LittleEndian.AppendUint32(value, checksum(key, value))}
}

// Check undoes Checked, or reports corruption.
func Check(key, stored []byte) ([]byte, error) {
	n := len(stored) - ChecksumSize
	if n < 0 || binary.LittleEndian.Uint32(stored[n:]) != checksum(key, stored[:n]) {
		return nil, errs.Corrupt(fmt.Sprintf("record %q fails its checksum", key))
	}
	return stored[:n:n], nil
}

// GetChecked reads a value that was stored by Checked.
func GetChecked(s Store, key []byte) ([]byte, error) {
	stored, err := s.Get(key)
	if err != nil {
		return nil, err
	}
	return Check(key, stored)
}
