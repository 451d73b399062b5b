package storage

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/rdfstore/rdfstore/dict"
	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/base/varint"
	"github.com/rdfstore/rdfstore/internal/disk/blob"
	"github.com/rdfstore/rdfstore/internal/disk/kv"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// FormatVersion numbers the stored format that this code writes.
const FormatVersion = 1

func checkVersion(version uint64) error {
	if version > FormatVersion {
		return fmt.Errorf("%w: it is version %d and this program reads up to %d", errs.ErrNewerFormat, version, FormatVersion)
	}
	return nil
}

var (
	rootKey  = []byte("root")
	sweptKey = []byte("swept")

	errNoRoot = errs.Corrupt("the root record is missing or unreadable")
)

// root is the one record that a large commit or a fold replaces.
type root struct {
	Generation uint64
	Commit     uint64   // the last that the manifest includes; the log goes on from the next
	Next       blob.Ref // every blob from this one on is an orphan
	Manifest   blob.Ref
}

func (r root) op() kv.Op {
	return kv.Checked(rootKey, varint.AppendUvarints(nil, FormatVersion, r.Generation, r.Commit, uint64(r.Next), uint64(r.Manifest)))
}

func readRoot(db kv.Store) (root, error) {
	data, err := kv.GetChecked(db, rootKey)
	if err != nil {
		return root{}, err
	}
	in := varint.Reader{Data: data}
	if err := checkVersion(in.Uvarint()); err != nil {
		return root{}, err
	}
	r := root{in.Uvarint(), in.Uvarint(), blob.Ref(in.Uvarint()), blob.Ref(in.Uvarint())}
	if in.Failed {
		return r, errs.Corrupt("the root cannot be decoded")
	}
	return r, nil
}

// swept records how far the deletion of garbage has come.
type swept struct {
	Generation uint64   // the garbage that this one's manifest lists is gone
	Next       blob.Ref // numbers below it may have been used by blobs that are gone
}

func (s swept) op() kv.Op {
	return kv.Checked(sweptKey, varint.AppendUvarints(nil, s.Generation, uint64(s.Next)))
}

func readSwept(db kv.Store) (swept, error) {
	data, err := kv.GetChecked(db, sweptKey)
	if errors.Is(err, kv.ErrNotFound) {
		return swept{}, nil
	}
	in := varint.Reader{Data: data}
	return swept{in.Uvarint(), blob.Ref(in.Uvarint())}, err
}

// encodeManifest describes s, which is written out, and what is still to delete.
func encodeManifest(s *state, g garbage) []byte {
	out := varint.AppendBytes(nil, s.dict.Manifest())
	out = varint.AppendUvarints(out, uint64(len(s.layers)))
	for _, set := range s.layers {
		for _, r := range set.Roots() {
			out = varint.AppendUvarints(out, uint64(r.Ref), uint64(r.Height), uint64(r.Count))
		}
	}
	out = varint.AppendUvarints(out, uint64(len(s.meta)))
	for _, name := range slices.Sorted(maps.Keys(s.meta)) {
		out = varint.AppendBytes(varint.AppendBytes(out, []byte(name)), s.meta[name])
	}
	out = varint.AppendUvarints(out, g.afterCommit, g.toCommit, uint64(len(g.blobs)))
	var last blob.Ref
	for _, ref := range slices.Sorted(slices.Values(g.blobs)) {
		out, last = varint.AppendUvarints(out, uint64(ref-last)), ref
	}
	return out
}

func readManifest(blobs *blob.Store, trees *index.Store, ref blob.Ref) (s state, g garbage, _ error) {
	data, err := blobs.Get(ref)
	if err != nil {
		return s, g, err
	}
	in := varint.Reader{Data: data}
	terms := in.Bytes()
	for range in.Count() {
		var roots [ids.NumOrders]index.Root
		for i := range roots {
			roots[i] = index.Root{Ref: blob.Ref(in.Uvarint()), Height: int(in.Uvarint()), Count: int64(in.Uvarint())}
		}
		s.layers = append(s.layers, trees.OpenSet(roots))
	}
	for range in.Count() {
		s.setMeta(string(in.Bytes()), slices.Clone(in.Bytes()))
	}
	g.afterCommit, g.toCommit = in.Uvarint(), in.Uvarint()
	var last blob.Ref
	for range in.Count() {
		last += blob.Ref(in.Uvarint())
		g.blobs = append(g.blobs, last)
	}
	if in.Failed {
		return s, g, errs.Corrupt("the manifest cannot be decoded")
	}
	s.dict, err = dict.Open(blobs, blobs.Cache(), terms)
	return s, g, err
}
