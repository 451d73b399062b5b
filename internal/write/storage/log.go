package storage

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/bits"

	"github.com/rdfstore/rdfstore/dict"
	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/base/varint"
	"github.com/rdfstore/rdfstore/internal/disk/kv"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

const logPrefix = 'l'

func logKey(commit uint64) []byte {
	return binary.BigEndian.AppendUint64(append(make([]byte, 0, 9), logPrefix), commit)
}

// A log record is a series of items, each starting with one of these bytes.
// Only changes that had an effect are recorded.
const (
	itemAdd    = iota // uvarints: a layer, and four IDs with the tag rotated to the bottom
	itemDelete        // likewise
	itemMeta          // a name and a value, each after its length
	itemTerms         // the rest is the dictionary's; always there, and last
)

const tagBits = 4

// weight returns what a record adds to the backlog: about its cost to keep in
// memory and to replay, counted in changes.
func weight(record []byte, changes int) int { return 1 + changes + len(record)/128 }

// entry builds a log record.
type entry struct{ data []byte }

func (e *entry) addChanges(l Layer, changes []index.Change) {
	for _, c := range changes {
		item := uint64(itemAdd)
		if c.Delete {
			item = itemDelete
		}
		e.data = varint.AppendUvarints(e.data, item, uint64(l))
		for _, id := range c.Quad {
			e.data = binary.AppendUvarint(e.data, bits.RotateLeft64(uint64(id), tagBits))
		}
	}
}

func (e *entry) addMeta(name string, value []byte) {
	e.data = varint.AppendBytes(varint.AppendBytes(append(e.data, itemMeta), []byte(name)), value)
}

func (e *entry) finish(terms *dict.Writer) []byte {
	return terms.AppendLog(append(e.data, itemTerms))
}

// replay gathers log records, to patch each layer just once.
type replay struct {
	*Snapshot
	terms   *dict.Writer // nil if the terms are known already
	changes map[Layer][]index.Change
}

// replayLog brings s, which nobody else has yet, up to the commit last.
func replayLog(ctx context.Context, db kv.Store, trees *index.Store, s *Snapshot, last uint64, withTerms bool) error {
	r := replay{Snapshot: s, changes: map[Layer][]index.Change{}}
	if withTerms {
		r.terms = s.dict.Writer()
	}
	for ; s.commit < last; s.commit++ {
		data, err := readRecord(ctx, db, s.commit+1)
		if err == nil {
			err = r.read(data)
		}
		if err != nil {
			return err
		}
	}
	for l, changes := range r.changes {
		set, err := s.layer(l).Replay(trees, changes)
		if err != nil {
			return err
		}
		s.setLayer(l, set)
	}
	if withTerms {
		s.dict = r.terms.View()
	}
	return nil
}

func readRecord(ctx context.Context, db kv.Store, commit uint64) ([]byte, error) {
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	data, err := kv.GetChecked(db, logKey(commit))
	if errors.Is(err, kv.ErrNotFound) {
		err = errMissing(commit)
	}
	return data, err
}

// lastCommit returns the number of the last record after the commit from, or from.
func lastCommit(db kv.Store, from uint64) (last uint64, _ error) {
	last = from
	err := kv.Each(db, logKey(from+1), []byte{logPrefix + 1}, func(key []byte) error {
		if last++; !bytes.Equal(key, logKey(last)) {
			return errMissing(last)
		}
		return nil
	})
	return last, err
}

func errMissing(commit uint64) error {
	return errs.Corrupt(fmt.Sprintf("commit %d is missing from the log", commit))
}

func (r *replay) read(record []byte) error {
	changes := 0
	for in := (varint.Reader{Data: record}); !in.Failed; {
		switch item := in.Uvarint(); item {
		case itemAdd, itemDelete:
			l, c := Layer(in.UpTo(math.MaxUint8)), index.Change{Delete: item == itemDelete}
			for i := range c.Quad {
				c.Quad[i] = ids.ID(bits.RotateLeft64(in.Uvarint(), -tagBits))
			}
			r.changes[l] = append(r.changes[l], c)
			changes++
		case itemMeta:
			r.setMeta(string(in.Bytes()), in.Bytes())
		case itemTerms:
			if r.backlog += weight(record, changes); r.terms == nil {
				return nil
			}
			return r.terms.Replay(in.Data)
		default:
			in.Fail()
		}
	}
	return errs.Corrupt(fmt.Sprintf("the log record of commit %d cannot be decoded", r.commit+1))
}
