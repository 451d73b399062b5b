package kv

import (
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"sync/atomic"

	"github.com/dgraph-io/badger/v4/options"
	"github.com/dgraph-io/badger/v4/table"
	"github.com/dgraph-io/badger/v4/y"
	"github.com/dgraph-io/ristretto/v2/z"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/base/parallel"
)

// tableInfo is what the manifest records of a table. It is enough to open a store
// and to choose what to rewrite without reading any table.
type tableInfo struct {
	id          uint64
	size        int64
	sum         uint32 // of the whole file; zero if format 1 wrote it
	first, last []byte // keys
	maxVersion  uint64
	kind        tableKind
	garbage     int64 // about how many of its bytes rewriting would drop; changes under both rewriteMu and mu
}

type tableKind uint8

const (
	// A narrow table holds values whose keys share their first byte. As keys are
	// mostly written in order, such tables seldom overlap.
	narrow tableKind = iota
	// A mixed table holds tombstones, and values too few for a table of their own.
	// Its range spans many other tables, so there must be few of them.
	mixed
	// An unmerged table is a mixed one that format 1 left. What it supersedes has
	// not yet been counted as garbage.
	unmerged
)

// tableFile is a table that is mapped into memory. It holds no descriptor.
type tableFile struct {
	tableInfo
	path   string
	data   []byte
	reader atomic.Pointer[table.Table] // made when first needed
	damage atomic.Pointer[error]
}

// Values are compressed already, and cached once decoded.
func tableOptions() table.Options {
	return table.Options{BlockSize: 4 << 10, BloomFalsePositive: 0.01, Compression: options.None, ChkMode: options.OnBlockRead}
}

// mapTable opens the table that info describes. If info has no size, any will do.
func mapTable(dir string, info tableInfo) (*tableFile, error) {
	t := &tableFile{tableInfo: info, path: filepath.Join(dir, tableName(info.id))}
	f, err := os.Open(t.path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, errs.Corrupt(t.path + " is missing")
	} else if err != nil {
		return nil, err
	}
	defer f.Close()
	stat, err := f.Stat()
	if err != nil {
		return nil, err
	}
	if t.size = stat.Size(); t.size == 0 || info.size != 0 && info.size != t.size {
		return nil, errs.Corrupt(fmt.Sprintf("%s has %d bytes, which is not what was written", t.path, t.size))
	}
	if t.data, err = z.Mmap(f, false, t.size); err != nil {
		return nil, &fs.PathError{Op: "mmap", Path: t.path, Err: err}
	}
	return t, nil
}

func unmap(tables []*tableFile) {
	for _, t := range tables {
		_ = z.Munmap(t.data) // at worst, some address space stays in use
	}
}

// open checks the index of the table, and returns Badger's reader of it.
func (t *tableFile) open() (reader *table.Table, err error) {
	if reader = t.reader.Load(); reader != nil {
		return reader, nil
	}
	defer guard(&err, debug.SetPanicOnFault(true), t)
	if reader, err = table.OpenInMemoryTable(t.data, t.id, new(tableOptions())); err != nil || reader.Biggest() == nil {
		return nil, diagnose("the index cannot be read", t)
	}
	t.reader.Store(reader)
	return reader, nil
}

// get returns the newest entry of a key that is within the range of t, or one
// with no version. Unless it is copied, the value lies in the file.
func (t *tableFile) get(seek []byte, hash uint32, copied bool) (v y.ValueStruct, err error) {
	reader, err := t.open()
	if err != nil {
		return v, err
	}
	defer guard(&err, debug.SetPanicOnFault(true), t)
	if reader.DoesNotHave(hash) {
		return v, nil
	}
	it := reader.NewIterator(0)
	defer it.Close()
	if it.Seek(seek); !it.Valid() {
		return v, diagnose("a block cannot be read", t)
	}
	if !y.SameKey(seek, it.Key()) {
		return v, nil
	}
	if v = it.Value(); v.Meta&bitValuePointer != 0 {
		return v, errs.Corrupt(t.path + " refers to a value log, which a store does not keep")
	}
	if v.Version = y.ParseTs(it.Key()); copied {
		v.Value = bytes.Clone(v.Value)
	}
	return v, nil
}

// guard turns a panic into an error. A damaged table makes Badger panic, and a
// failed read of a mapped file is a memory fault. Use it as:
//
//	defer guard(&err, debug.SetPanicOnFault(true), tables...)
func guard(err *error, panicOnFault bool, suspects ...*tableFile) {
	debug.SetPanicOnFault(panicOnFault)
	if r := recover(); r != nil {
		*err = diagnose(fmt.Sprintf("%.80q", fmt.Sprint(r)), suspects...)
	}
}

// diagnose explains a failure to read one of some tables. It reads them again by
// system calls, to tell a damaged file from a disk that failed to deliver a sound one.
func diagnose(symptom string, suspects ...*tableFile) error {
	for _, t := range suspects {
		if known := t.damage.Load(); known != nil {
			return *known
		}
		if sound, err := t.isSound(); err != nil {
			return fmt.Errorf("reading a table (%s): %w", symptom, err)
		} else if !sound {
			return t.markDamaged(symptom)
		}
	}
	return fmt.Errorf("reading or writing tables failed, though their files are sound: %s", symptom)
}

// isSound checks the file against its checksum or, as format 1 has none for the
// whole, against those of its index and blocks.
func (t *tableFile) isSound() (bool, error) {
	if t.sum != 0 {
		sum, err := fileSum(t.path)
		return sum == t.sum, err
	}
	data, err := os.ReadFile(t.path)
	if err != nil {
		return false, err
	}
	damage := parallel.Protect(func() error {
		reader, err := table.OpenInMemoryTable(data, t.id, new(tableOptions()))
		if err != nil {
			return err
		}
		return reader.VerifyChecksum()
	})
	return damage == nil, nil
}

func (t *tableFile) markDamaged(symptom string) error {
	err := errs.Corrupt(fmt.Sprintf("%s is damaged: %s", t.path, symptom))
	t.damage.Store(&err)
	return err
}

// fileSum reads a file from the disk itself, as far as the system lets it.
func fileSum(path string) (uint32, error) {
	f, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	defer f.Close()
	dropCache(f)
	hash := crc32.New(castagnoli)
	_, err = io.CopyBuffer(hash, struct{ io.Reader }{f}, make([]byte, 256<<10))
	return hash.Sum32(), err
}
