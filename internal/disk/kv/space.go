package kv

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

// admit refuses ops that would take too much of the disk. Deleting is how room is
// made, so it is always tried, and so is replacing the small records that keep track of it.
func (b *Badger) admit(ops []Op, a admission) error {
	if !slices.ContainsFunc(ops, func(op Op) bool { return op.Value != nil }) {
		return nil
	}
	err := b.ensureSpace(2*addedSize(ops) + a.spare)
	if errors.Is(err, errs.ErrNoSpace) && len(ops) == 1 && addedSize(ops) < 1<<10 {
		if _, absent := b.Get(ops[0].Key); absent == nil {
			return nil
		}
	}
	return err
}

// ensureSpace checks that bytes can be written with room left to flush the
// memtables and to take a step of reclamation, without which a store that has
// filled its disk could never shrink. It first frees what it quickly can.
func (b *Badger) ensureSpace(bytes int64) error {
	if err := needSpace(b.dir, bytes+b.reserve()); !errors.Is(err, errs.ErrNoSpace) {
		return err
	}
	if err := b.settle(whenFull); err != nil {
		return fmt.Errorf("making room: %w", err)
	}
	return needSpace(b.dir, bytes+b.reserve())
}

func (b *Badger) reserve() int64 {
	active, frozen, tables := b.parts()
	var size int64
	for _, m := range frozen {
		size += m.list.MemSize()
	}
	if active != nil {
		size += active.list.MemSize()
	}
	return size + min(tables.size+size, b.limits.table)
}

func needSpace(dir string, need int64) error {
	free, err := freeSpace(dir)
	if err == nil && free < need {
		err = fmt.Errorf("%w: %s has %d MiB free and needs %d", errs.ErrNoSpace, dir, free>>20, need>>20+1)
	}
	return err
}
