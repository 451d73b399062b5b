package kv

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"maps"
	"math"
	"slices"

	"github.com/dgraph-io/badger/v4/pb"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"

	"github.com/rdfstore/rdfstore/internal/base/varint"
)

// The manifest, in Badger's format, is a magic number and then sets of changes,
// each after its length and checksum. We write one set that creates every table,
// with our own facts in a field that Badger ignores. Format 1 appended sets.
const (
	manifestMagic = "Bdgr\x00\x00\x00\x08"
	factsField    = 1000
)

// manifest lists the tables of a store.
type manifest struct {
	tables  []tableInfo
	flushed uint64 // they hold every change up to this version, so logs count only after it
	format1 bool   // only the id and kind of each table are known
}

func (m manifest) encode() []byte {
	var set pb.ManifestChangeSet
	facts := varint.AppendUvarints(nil, m.flushed, uint64(len(m.tables)))
	for _, t := range m.tables {
		set.Changes = append(set.Changes, &pb.ManifestChange{Id: t.id, Op: pb.ManifestChange_CREATE}) // in level 0, where tables may overlap
		facts = varint.AppendUvarints(facts, t.id, uint64(t.size), uint64(t.sum), t.maxVersion, uint64(t.kind), uint64(t.garbage))
		facts = varint.AppendBytes(varint.AppendBytes(facts, t.first), t.last)
	}
	body, _ := proto.Marshal(&set) // it has no field that could be invalid
	body = protowire.AppendBytes(protowire.AppendTag(body, factsField, protowire.BytesType), facts)
	out := binary.BigEndian.AppendUint32([]byte(manifestMagic), uint32(len(body)))
	return append(binary.BigEndian.AppendUint32(out, crc32.Checksum(body, castagnoli)), body...)
}

var errManifest = errors.New("cannot be decoded")

func decodeManifest(data []byte) (manifest, error) {
	data, ok := bytes.CutPrefix(data, []byte(manifestMagic))
	if !ok {
		return manifest{}, errManifest
	}
	levels := map[uint64]uint32{}
	for sets := 0; ; sets++ {
		if len(data) < 8 || uint64(binary.BigEndian.Uint32(data)) > uint64(len(data)-8) {
			if sets == 0 { // the first is written whole; a crash may have cut a later one
				return manifest{}, errManifest
			}
			return format1Manifest(levels), nil
		}
		body := data[8 : 8+binary.BigEndian.Uint32(data)]
		var set pb.ManifestChangeSet
		if binary.BigEndian.Uint32(data[4:]) != crc32.Checksum(body, castagnoli) || proto.Unmarshal(body, &set) != nil {
			return manifest{}, errManifest
		}
		data = data[8+len(body):]
		if unknown := set.ProtoReflect().GetUnknown(); len(unknown) > 0 {
			if len(data) > 0 {
				return manifest{}, errors.New("was added to by another program")
			}
			return decodeFacts(unknown)
		}
		for _, change := range set.Changes {
			if levels[change.Id] = change.Level; change.Op == pb.ManifestChange_DELETE {
				delete(levels, change.Id)
			}
		}
	}
}

func decodeFacts(field []byte) (m manifest, _ error) {
	number, kind, n := protowire.ConsumeTag(field)
	if number != factsField || kind != protowire.BytesType {
		return m, errManifest
	}
	facts, _ := protowire.ConsumeBytes(field[n:])
	in := varint.Reader{Data: facts}
	m.flushed = in.Uvarint()
	for range in.Count() {
		m.tables = append(m.tables, tableInfo{
			id: in.Uvarint(), size: int64(in.UpTo(math.MaxUint32)), sum: uint32(in.Uvarint()), maxVersion: in.Uvarint(),
			kind: tableKind(in.UpTo(int(unmerged))), garbage: int64(in.UpTo(math.MaxUint32)), first: in.Bytes(), last: in.Bytes(),
		})
	}
	if in.Failed {
		return m, errManifest
	}
	return m, nil
}

func format1Manifest(levels map[uint64]uint32) manifest {
	m := manifest{format1: true}
	for _, id := range slices.Sorted(maps.Keys(levels)) {
		info := tableInfo{id: id}
		if levels[id] == 0 {
			info.kind = unmerged
		}
		m.tables = append(m.tables, info)
	}
	return m
}
