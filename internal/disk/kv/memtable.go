package kv

import (
	"math"

	"github.com/dgraph-io/badger/v4/skl"
	"github.com/dgraph-io/badger/v4/y"
)

// Bits in the first byte of an entry, as Badger's format has them.
const (
	bitDelete       = 1 << 0
	bitValuePointer = 1 << 1 // the value is in a value log, which no store of ours has
	bitTxn          = 1 << 6 // in a log: part of a transaction
	bitEndTxn       = 1 << 7 // in a log: the end of one
)

const newest = math.MaxUint64 // seeking to this version of a key finds its newest

func isTombstone(v y.ValueStruct) bool { return v.Meta&bitDelete != 0 }

// storedSize returns about how many bytes an entry takes in a table.
func storedSize(key, value []byte) int64 { return int64(len(key) + len(value) + 16) }

// arenaSize returns the most that ops can take in a skip list. Badger ends the
// process if one overflows.
func arenaSize(ops []Op) (size int64) {
	for _, op := range ops {
		size += storedSize(op.Key, op.Value) + int64(skl.MaxNodeSize) + 16
	}
	return size
}

// memtable holds the latest changes. Its list can be read while one writer adds
// to it; the rest is the writer's, and fixed once the memtable is frozen.
type memtable struct {
	list     *skl.Skiplist
	capacity int64
	last     uint64 // the newest version in it, or that failed on its way there
	frees    int64  // bytes in tables that its tombstones make garbage

	log      *writeAheadLog // nil until something must be durable, and once frozen
	logNames []string

	// unsynced says that it holds Writes that no log has. While they are few,
	// unlogged has them, ready to be appended.
	unsynced bool
	unlogged []byte

	// doubtful says that its log on disk may differ from it: an append failed, or
	// the log was found after a crash and may never have been synced. Nothing more
	// may become durable until it is flushed, which puts that log out of use.
	doubtful bool
}

func newMemtable(capacity int64) *memtable {
	return &memtable{list: skl.NewSkiplist(capacity + 4*int64(skl.MaxNodeSize)), capacity: capacity}
}

func (m *memtable) fits(ops []Op) bool { return m.list.MemSize()+arenaSize(ops) <= m.capacity }

func (m *memtable) add(ops []Op, version uint64) {
	for _, op := range ops {
		value := y.ValueStruct{Value: op.Value}
		if op.Value == nil {
			value.Meta = bitDelete
		}
		m.list.Put(y.KeyWithTs(op.Key, version), value)
	}
	m.last = max(m.last, version)
}
