package kv

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

// Badger writes through memory maps, where a full disk kills the process. So
// space is checked beforehand, and this much is kept free.
const (
	flushRoom  int64 = memTableSize + 2*MaxBatchBytes // to turn a full memtable into a table
	deleteRoom int64 = 4 << 20                        // so that a failed write can still be cleared away
)

func needSpace(dir string, need int64) error {
	free, err := freeSpace(dir)
	if err == nil && free < need {
		err = fmt.Errorf("%w: %s has %d MiB free and needs %d", errs.ErrNoSpace, dir, free>>20, need>>20+1)
	}
	return err
}

// needRoomToFlush checks that Badger can turn its write-ahead logs into tables,
// as it does when it opens and closes, and leave spare bytes free.
func needRoomToFlush(dir string, spare int64) error {
	logged, err := diskUsage(dir, walSuffix)
	if err != nil {
		return err
	}
	return needSpace(dir, min(logged+2<<20, flushRoom)+spare)
}

// needRoom is needRoomToFlush for a store that is open.
func (b *Badger) needRoom(spare int64) error {
	return b.patiently(func() error { return needRoomToFlush(b.dir, spare) })
}

// patiently repeats a failed check of free space once Badger has finished any
// table that it is writing, as until then those bytes are on disk twice.
func (b *Badger) patiently(check func() error) error {
	if check() == nil {
		return nil
	}
	for range 500 {
		if files, _ := listFiles(b.dir); len(withSuffix(files, walSuffix)) <= 1 {
			break
		}
		time.Sleep(20 * time.Millisecond)
	}
	return check()
}

func listFiles(dir string) (files []fs.FileInfo, _ error) {
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && !info.IsDir() { // a file may go meanwhile
			files = append(files, info)
		}
	}
	return files, err
}

func withSuffix(files []fs.FileInfo, suffix string) (matches []fs.FileInfo) {
	for _, f := range files {
		if strings.HasSuffix(f.Name(), suffix) {
			matches = append(matches, f)
		}
	}
	return matches
}

// diskUsage adds up the files whose names end in suffix, less their holes.
func diskUsage(dir, suffix string) (total int64, _ error) {
	files, err := listFiles(dir)
	for _, f := range withSuffix(files, suffix) {
		total += usedBytes(f)
	}
	return total, err
}

// ReplaceFile gives the file dir/name new contents, atomically and durably.
func ReplaceFile(dir, name string, data []byte) error {
	path := filepath.Join(dir, name)
	f, err := os.Create(path + ".new")
	if err != nil {
		return spaceError(err)
	}
	_, err = f.Write(data)
	if err = errors.Join(err, f.Sync(), f.Close()); err == nil {
		err = os.Rename(f.Name(), path)
	}
	if err != nil {
		os.Remove(f.Name())
		return spaceError(err)
	}
	return SyncDir(dir)
}

// acquire locks a file. Unless told to wait, it fails with errs.ErrLocked.
func acquire(path string, exclusive, wait bool) (*os.File, error) {
	access := os.O_RDONLY
	if exclusive {
		access = os.O_RDWR // which NFS wants for it
	}
	f, err := os.OpenFile(path, access|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	if err := lock(f, exclusive, wait); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// release unlocks first, as a child process that is starting shares the file.
func release(f *os.File) {
	_ = unlock(f) // closing unlocks too
	f.Close()
}
