package dict

import (
	"encoding/binary"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/base/keytab"
	"github.com/rdfstore/rdfstore/internal/base/varint"
)

// AppendLog appends a record of what w has added, for Replay. It must not be
// called after Flush.
func (w *Writer) AppendLog(dst []byte) []byte {
	v := w.View()
	dst = binary.AppendUvarint(dst, v.blanks)
	for i := range v.sequencesInUse() {
		s, base := &v.sequences[i], w.base.sequences[i].count
		dst = varint.AppendUvarints(dst, base, s.count-base)
		for n := base + 1; n <= s.count; n++ {
			dst = varint.AppendBytes(dst, s.tailKey(n))
		}
	}
	return dst
}

var errBadLog = errs.Corrupt("a log record's terms do not follow the dictionary's")

// Replay adds the terms of a record from AppendLog, under the same IDs. Records
// must come in the order in which they were made.
func (w *Writer) Replay(record []byte) error {
	r := varint.Reader{Data: record}
	w.view.blanks = max(w.view.blanks, r.Uvarint())
	for which := range w.open {
		if which == triples && r.Done() {
			break
		}
		if r.Uvarint() != w.count(which) {
			return errBadLog
		}
		for range r.Count() {
			key := r.Bytes()
			if len(key) == 0 || sequenceOfKey(key) != which {
				return errBadLog
			}
			w.add(keytab.Hash(key), key)
		}
	}
	if !r.Done() {
		return errBadLog
	}
	return nil
}
