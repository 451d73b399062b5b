package dict

import (
	"encoding/binary"

	"github.com/rdfstore/rdfstore/internal/fault"
	"github.com/rdfstore/rdfstore/internal/keytab"
)

// AppendLog appends a record of what w has added, for Replay. It must not be
// called after Flush.
func (w *Writer) AppendLog(dst []byte) []byte {
	v := w.View()
	dst = binary.AppendUvarint(dst, v.blanks)
	for i := range v.sequences {
		s, base := &v.sequences[i], w.base.sequences[i].count
		dst = binary.AppendUvarint(dst, base)
		dst = binary.AppendUvarint(dst, s.count-base)
		for n := base + 1; n <= s.count; n++ {
			key := s.tailKey(n)
			dst = append(binary.AppendUvarint(dst, uint64(len(key))), key...)
		}
	}
	return dst
}

var errBadLog = fault.Corrupt("a log record's terms do not follow the dictionary's")

// Replay adds the terms of a record from AppendLog, under the same IDs. Records
// must come in the order in which they were made.
func (w *Writer) Replay(record []byte) error {
	r := reader{data: record}
	w.view.blanks = max(w.view.blanks, r.uvarint())
	for which := range w.open {
		count := w.view.sequences[which].count
		if seg := w.open[which]; seg != nil {
			count = seg.end()
		}
		if r.uvarint() != count {
			return errBadLog
		}
		for range r.count() {
			key := r.bytes()
			if len(key) == 0 || sequenceOfKey(key) != which {
				return errBadLog
			}
			w.add(keytab.Hash(key), key)
		}
	}
	if !r.done() {
		return errBadLog
	}
	return nil
}
