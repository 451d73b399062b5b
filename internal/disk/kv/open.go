package kv

import (
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"slices"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

// OpenBadger opens or starts the store in the folder dir, which must exist. One
// process may have it open to write, or any number to read. Nothing in an existing
// store changes before the first write, even if it was not closed.
func OpenBadger(dir string, readOnly bool, logger *slog.Logger) (*Badger, error) {
	return openBadger(dir, readOnly, logger, defaultLimits)
}

func openBadger(dir string, readOnly bool, logger *slog.Logger, l limits) (*Badger, error) {
	lock, err := acquire(filepath.Join(dir, LockFile), !readOnly, false)
	if errors.Is(err, errs.ErrLocked) {
		return nil, fmt.Errorf("%w: %s is in use", err, dir)
	} else if err != nil {
		return nil, err
	}
	b := &Badger{dir: dir, readOnly: readOnly, logger: logger, lock: lock, limits: l, nextLog: 1, nextTable: 1}
	if err := b.load(); err != nil {
		release(lock)
		return nil, err
	}
	if !readOnly {
		b.wake, b.closing = make(chan struct{}, 1), make(chan struct{})
		b.worker.Go(b.work)
	}
	return b, nil
}

func (b *Badger) load() (err error) {
	defer awaitFormat1Recovery(b.dir)()
	entries, err := os.ReadDir(b.dir)
	if err != nil {
		return err
	}
	m, err := readManifest(b.dir)
	if errors.Is(err, fs.ErrNotExist) {
		err = b.start(entries)
	}
	if err != nil {
		return err
	}

	var tables []*tableFile
	defer func() {
		if err != nil {
			unmap(tables)
		}
	}()
	b.flushed = m.flushed
	listed := map[uint64]bool{}
	for _, info := range m.tables {
		t, err := mapTable(b.dir, info)
		if err != nil {
			return err
		}
		if tables = append(tables, t); m.format1 {
			if err := t.describe(); err != nil {
				return err
			}
		}
		listed[t.id], b.flushed = true, max(b.flushed, t.maxVersion)
	}
	b.tables, b.version = newTableSet(tables), b.flushed

	var logs []string
	for _, entry := range entries {
		name := entry.Name()
		if id, ok := fileNumber(name, logSuffix); ok {
			logs, b.nextLog = append(logs, name), max(b.nextLog, id+1)
		} else if id, ok := fileNumber(name, tableSuffix); ok {
			if b.nextTable = max(b.nextTable, id+1); !listed[id] {
				b.obsolete = append(b.obsolete, name)
			}
		} else if isFormat1Leftover(name) || name == probeFile {
			b.obsolete = append(b.obsolete, name)
		}
	}
	return b.replay(logs)
}

func readManifest(dir string) (manifest, error) {
	path := filepath.Join(dir, manifestFile)
	data, err := os.ReadFile(path)
	if err != nil {
		return manifest{}, err
	}
	m, err := decodeManifest(data)
	if err != nil {
		return m, errs.Corrupt(fmt.Sprintf("%s %v", path, err))
	}
	if m.format1 {
		err = applySeal(dir, &m, data)
	}
	return m, err
}

// start begins a store in a folder that has no manifest.
func (b *Badger) start(entries []fs.DirEntry) error {
	if slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return filepath.Ext(e.Name()) == tableSuffix }) {
		return errs.Corrupt(filepath.Join(b.dir, manifestFile) + " is missing")
	}
	if b.readOnly {
		return nil
	}
	return ReplaceFile(b.dir, manifestFile, manifest{}.encode())
}

// replay reads into one frozen memtable what the logs hold and the tables do not.
func (b *Badger) replay(logs []string) error {
	if len(logs) == 0 {
		return nil
	}
	var unflushed []transaction
	var size int64
	for _, name := range logs {
		path := filepath.Join(b.dir, name)
		data, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		whole, tail := readLog(data)
		if spansAppends(tail, b.flushed) {
			return errs.Corrupt(fmt.Sprintf("%s is damaged after its first %d bytes, and later commits follow", path, len(data)-len(tail)))
		}
		for _, t := range whole {
			if t.version > b.flushed {
				unflushed, size = append(unflushed, t), size+arenaSize(t.ops)
			}
		}
	}
	m := newMemtable(size)
	for _, t := range unflushed {
		m.add(t.ops, t.version)
	}
	m.logNames, m.doubtful = logs, true
	b.frozen, b.version = []*memtable{m}, max(b.version, m.last)
	return nil
}

// Close implements Store. If it fails, every commit is still in a log.
func (b *Badger) Close() error {
	defer release(b.lock)
	var err error
	if !b.readOnly {
		close(b.closing)
		b.worker.Wait()
	}
	if b.written.Load() {
		if err = b.settle(atClose); err != nil {
			err = fmt.Errorf("closing %s, with every commit kept: %w", b.dir, err)
		}
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	unmap(b.tables.all)
	b.frozen, b.tables = nil, newTableSet(nil)
	return err
}

// HoldsBadger reports whether dir has a Badger database that this package wrote,
// and not some other program.
func HoldsBadger(dir string) bool {
	m, err := readManifest(dir)
	if err != nil || !m.format1 {
		return err == nil
	}
	s, err := readSeal(dir)
	return err == nil && s != nil
}
