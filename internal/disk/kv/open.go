package kv

import (
	"errors"
	"fmt"
	"log/slog"
	"math"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/options"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

// memTableSize is part of the stored format: with a smaller one, Badger could
// overflow while it replays a write-ahead log.
const memTableSize = 16 << 20

// LockFile is the first file that OpenBadger makes in a folder.
const LockFile = "LOCK"

const (
	recoveryFile = "LOCK.recovery"
	walSuffix    = ".mem"
	walHeader    = 20
)

func badgerOptions(dir string, readOnly bool, logger *slog.Logger) badger.Options {
	o := badger.DefaultOptions(dir)
	o.ReadOnly = readOnly
	o.Logger = badgerLogger{logger}
	o.BypassLockGuard = true // our own lock lasts across a reopening
	o.SyncWrites = true
	o.DetectConflicts = false
	o.MetricsEnabled = false

	// Values are compressed already, cached once decoded, and too small for the value log.
	o.Compression = options.None
	o.BlockCacheSize = 0
	o.ValueLogFileSize = 1 << 20
	o.ChecksumVerificationMode = options.OnBlockRead
	o.MemTableSize = memTableSize
	o.NumMemtables = 2
	o.BaseTableSize = 8 << 20

	// Two levels are used, and only merge moves tables from the first to the last.
	o.NumCompactors = 0
	o.NumLevelZeroTables = 1
	o.NumLevelZeroTablesStall = math.MaxInt32
	o.BaseLevelSize = 1 << 56
	return o
}

// OpenBadger opens or starts the store in the folder dir, which must exist.
// One process may have it open to write, or any number to read. If it was not
// closed, even a reader first recovers it.
func OpenBadger(dir string, readOnly bool, logger *slog.Logger) (*Badger, error) {
	lock, err := acquire(filepath.Join(dir, LockFile), !readOnly, false)
	if errors.Is(err, errs.ErrLocked) {
		return nil, fmt.Errorf("%w: %s is in use; to share a store that is written to, use rdfstore serve", err, dir)
	} else if err != nil {
		return nil, spaceError(err)
	}
	b := &Badger{dir: dir, readOnly: readOnly, logger: logger, lock: lock}
	if readOnly {
		err = b.openToRead()
	} else if err = b.openToWrite(); err == nil {
		b.wake, b.closing = make(chan struct{}, 1), make(chan struct{})
		b.merger.Go(b.mergeWhenWoken)
	}
	if err != nil {
		release(lock)
		return nil, err
	}
	return b, nil
}

func (b *Badger) openToRead() error {
	s := readSeal(b.dir)
	if s == nil {
		if err := b.recoverToRead(); err != nil {
			return fmt.Errorf("recovering %s, which was not closed: %w", b.dir, err)
		}
	} else if err := s.check(b.dir); err != nil {
		return err
	}
	if err := checkTableEnds(b.dir); err != nil {
		return err
	}
	return b.start(true)
}

// recoverToRead seals the store. The shared lock keeps writers out, and other
// readers queue here until one of them has done it.
func (b *Badger) recoverToRead() error {
	turn, err := acquire(filepath.Join(b.dir, recoveryFile), true, true)
	if err != nil {
		return spaceError(err)
	}
	defer release(turn)
	if readSeal(b.dir) != nil {
		return nil
	}
	if err := b.openToWrite(); err != nil {
		return err
	}
	return b.stopAndSeal()
}

func (b *Badger) openToWrite() error {
	if s := readSeal(b.dir); s != nil {
		if err := s.check(b.dir); err != nil {
			return err
		}
	}
	if err := checkTableEnds(b.dir); err != nil {
		return err
	}
	if err := needRoomToFlush(b.dir, 0); err != nil {
		return err
	}
	if err := removeSeal(b.dir); err != nil {
		return err
	}
	if err := removeLeftovers(b.dir); err != nil {
		return err
	}
	if err := b.start(false); err != nil {
		return err
	}
	b.deleted = b.deletedBy(latest)
	return nil
}

func (b *Badger) start(readOnly bool) (err error) {
	defer guard(&err, debug.SetPanicOnFault(true))
	db, err := badger.OpenManaged(badgerOptions(b.dir, readOnly, b.logger))
	if err != nil {
		return readError(err)
	}
	b.db, b.version = db, max(b.version, db.MaxVersion())
	return nil
}

// removeLeftovers deletes files that hold nothing of ours but that Badger can
// stumble over: the value log and its statistics, and a write-ahead log that a
// crash left without a header.
func removeLeftovers(dir string) error {
	files, err := listFiles(dir)
	for _, f := range files {
		name := f.Name()
		if name == "DISCARD" || strings.HasSuffix(name, ".vlog") || strings.HasSuffix(name, walSuffix) && f.Size() < walHeader {
			err = errors.Join(err, os.Remove(filepath.Join(dir, name)))
		}
	}
	return err
}

// Close implements Store.
func (b *Badger) Close() error {
	defer release(b.lock)
	if b.readOnly {
		return b.stop()
	}
	close(b.closing)
	b.merger.Wait()
	b.mergeIfDue(atClose)
	return b.stopAndSeal()
}

func (b *Badger) stop() (err error) {
	defer guard(&err, debug.SetPanicOnFault(true))
	db := b.db
	if db == nil {
		return b.failed
	}
	b.db, b.failed = nil, errs.ErrClosed
	return db.Close()
}

func (b *Badger) stopAndSeal() error {
	if err := b.needRoom(0); err != nil {
		// Closing would write a table and die of SIGBUS. So Badger is left idle
		// instead, and the next open recovers from its synced log.
		b.db, b.failed = nil, errs.ErrClosed
		return fmt.Errorf("closing %s, with every commit kept: %w", b.dir, err)
	}
	if err := b.stop(); err != nil {
		return err
	}
	if err := removeLeftovers(b.dir); err != nil {
		return err
	}
	return writeSeal(b.dir)
}

// badgerLogger passes Badger's complaints to slog and drops its chatter.
type badgerLogger struct{ to *slog.Logger }

func (l badgerLogger) Errorf(format string, args ...any) {
	l.to.Error("badger: " + strings.TrimSpace(fmt.Sprintf(format, args...)))
}

func (l badgerLogger) Warningf(format string, args ...any) {
	l.to.Warn("badger: " + strings.TrimSpace(fmt.Sprintf(format, args...)))
}

func (badgerLogger) Infof(string, ...any)  {}
func (badgerLogger) Debugf(string, ...any) {}
