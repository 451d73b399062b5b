package kv

import (
	"errors"
	"os"
	"path/filepath"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

// note remembers err, which may be nil, for Health, and returns it.
func (b *Badger) note(err error) error {
	if err != nil && !errors.Is(err, errs.ErrCorrupt) { // which its table remembers
		b.failure.Store(&err)
	}
	return err
}

// Health implements Store. It costs no system call unless something has failed.
// Then it tries what a write would do, since no writer may come to a store that
// is reported as failing.
func (b *Badger) Health() error {
	_, _, tables := b.parts()
	for _, t := range tables.all {
		if damage := t.damage.Load(); damage != nil {
			return *damage
		}
	}
	if b.failure.Load() == nil {
		return nil
	}
	b.probeMu.Lock()
	defer b.probeMu.Unlock()
	failure := b.failure.Load()
	if failure == nil {
		return nil
	}
	if err := b.probe(); err != nil {
		return err
	}
	b.failure.CompareAndSwap(failure, nil)
	return nil
}

func (b *Badger) probe() error {
	if err := b.flushFrozen(); err != nil {
		return err
	}
	if err := b.ensureSpace(forCommit.spare + logPadding); err != nil {
		return err
	}
	// These make the kinds of call that a flush and a commit make.
	if err := ReplaceFile(b.dir, probeFile, make([]byte, 4<<10)); err != nil {
		return err
	}
	path := filepath.Join(b.dir, probeFile)
	defer os.Remove(path)
	f, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	defer f.Close()
	return SpaceError((&writeAheadLog{file: f, size: 4 << 10}).append([]byte{0}))
}
