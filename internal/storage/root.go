package storage

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/rdfstore/rdfstore/dict"
	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/blob"
	"github.com/rdfstore/rdfstore/internal/fault"
	"github.com/rdfstore/rdfstore/internal/ids"
	"github.com/rdfstore/rdfstore/internal/kv"
)

// FormatVersion numbers the stored format that this code writes.
const FormatVersion = 1

func checkVersion(version uint64) error {
	if version > FormatVersion {
		return fmt.Errorf("%w: it is version %d and this program reads up to %d", fault.ErrNewerFormat, version, FormatVersion)
	}
	return nil
}

var (
	rootKey  = []byte("root")
	sweptKey = []byte("swept")

	errNoRoot = fault.Corrupt("the root record is missing or unreadable")
)

// root is the one record that a large commit or a fold replaces.
type root struct {
	Generation uint64
	Commit     uint64   // the last that the manifest includes; the log goes on from the next
	Next       blob.Ref // every blob from this one on is an orphan
	Manifest   blob.Ref
}

func (r root) op() kv.Op {
	return kv.Checked(rootKey, appendUvarints(nil, FormatVersion, r.Generation, r.Commit, uint64(r.Next), uint64(r.Manifest)))
}

func readRoot(db kv.Store) (root, error) {
	data, err := kv.GetChecked(db, rootKey)
	if err != nil {
		return root{}, err
	}
	in := reader{data: data}
	if err := checkVersion(in.uvarint()); err != nil {
		return root{}, err
	}
	r := root{in.uvarint(), in.uvarint(), blob.Ref(in.uvarint()), blob.Ref(in.uvarint())}
	if in.bad {
		return r, fault.Corrupt("the root cannot be decoded")
	}
	return r, nil
}

// swept records how far the deletion of garbage has come.
type swept struct {
	Generation uint64   // the garbage that this one's manifest lists is gone
	Next       blob.Ref // numbers below it may have been used by blobs that are gone
}

func (s swept) op() kv.Op {
	return kv.Checked(sweptKey, appendUvarints(nil, s.Generation, uint64(s.Next)))
}

func readSwept(db kv.Store) (swept, error) {
	data, err := kv.GetChecked(db, sweptKey)
	if errors.Is(err, kv.ErrNotFound) {
		return swept{}, nil
	}
	in := reader{data: data}
	return swept{in.uvarint(), blob.Ref(in.uvarint())}, err
}

// encodeManifest describes s, which is written out, and what is still to delete.
func encodeManifest(s *state, g garbage) []byte {
	out := appendBytes(nil, s.dict.Manifest())
	out = appendUvarints(out, uint64(len(s.layers)))
	for _, set := range s.layers {
		for _, r := range set.Roots() {
			out = appendUvarints(out, uint64(r.Ref), uint64(r.Height), uint64(r.Count))
		}
	}
	out = appendUvarints(out, uint64(len(s.meta)))
	for _, name := range slices.Sorted(maps.Keys(s.meta)) {
		out = appendBytes(appendBytes(out, []byte(name)), s.meta[name])
	}
	out = appendUvarints(out, g.afterCommit, g.toCommit, uint64(len(g.blobs)))
	var last blob.Ref
	for _, ref := range slices.Sorted(slices.Values(g.blobs)) {
		out, last = appendUvarints(out, uint64(ref-last)), ref
	}
	return out
}

func readManifest(blobs *blob.Store, trees *index.Store, ref blob.Ref) (s state, g garbage, _ error) {
	data, err := blobs.Get(ref)
	if err != nil {
		return s, g, err
	}
	in := reader{data: data}
	terms := in.bytes()
	for range in.count() {
		var roots [ids.NumOrders]index.Root
		for i := range roots {
			roots[i] = index.Root{Ref: blob.Ref(in.uvarint()), Height: int(in.uvarint()), Count: int64(in.uvarint())}
		}
		s.layers = append(s.layers, trees.OpenSet(roots))
	}
	for range in.count() {
		s.setMeta(string(in.bytes()), slices.Clone(in.bytes()))
	}
	g.afterCommit, g.toCommit = in.uvarint(), in.uvarint()
	var last blob.Ref
	for range in.count() {
		last += blob.Ref(in.uvarint())
		g.blobs = append(g.blobs, last)
	}
	if in.bad {
		return s, g, fault.Corrupt("the manifest cannot be decoded")
	}
	s.dict, err = dict.Open(blobs, blobs.Cache(), terms)
	return s, g, err
}
