package exec

import (
	"bytes"
	"encoding/binary"
	"os"
	"slices"

	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// sorter is a stable external sort of rows by a key of bytes. It sorts a run
// at a time, which bounds how long a cancellation waits, and moves the sorted
// runs to a file when memory is short.
type sorter struct {
	q     *query
	width int // of a row, in bytes

	// top, if positive, is how many rows are wanted. No key from cutoff on is
	// among them.
	top    int
	cutoff []byte

	data        []byte // records: a key and a row
	records     []record
	runs        []sortedRun
	kept        int64 // bytes of the runs in memory
	reservation reservation
	file        *os.File
	written     int64
}

type record struct {
	start, keyEnd int
	digit         uint64 // the part of the key that sortFrom is comparing
}

// sortedRun is sorted records, each after the length of its key.
type sortedRun struct {
	data         []byte // nil once in the file
	offset, size int64
}

const (
	maxRunRows  = 1 << 16
	maxRunBytes = 8 << 20
)

func newSorter(q *query, columns int) *sorter { return &sorter{q: q, width: 8 * columns} }

func appendRow(dst []byte, columns [][]ids.ID, row int) []byte {
	for _, column := range columns {
		dst = binary.BigEndian.AppendUint64(dst, uint64(column[row]))
	}
	return dst
}

// decodeKey undoes appendRow into dst.
func decodeKey(dst []ids.ID, row []byte) []ids.ID {
	for i := range dst {
		dst[i] = ids.ID(binary.BigEndian.Uint64(row[8*i:]))
	}
	return dst
}

// addEncoded appends a row that appendRow made.
func (b *batch) addEncoded(row []byte) {
	for i, column := range b.cols {
		column[b.n] = ids.ID(binary.BigEndian.Uint64(row[8*i:]))
	}
	b.n++
}

// beyondTop reports whether no key that starts with prefix is wanted.
func (s *sorter) beyondTop(prefix []byte) bool {
	return s.cutoff != nil && bytes.Compare(prefix, s.cutoff) >= 0
}

// add takes a key followed by a row.
func (s *sorter) add(keyAndRow []byte) {
	s.records = append(growDoubling(s.records, 1), record{start: len(s.data), keyEnd: len(s.data) + len(keyAndRow) - s.width})
	s.data = append(growDoubling(s.data, len(keyAndRow)), keyAndRow...)
	switch {
	case len(s.records) >= maxRunRows || int64(len(s.data)) >= min(maxRunBytes, s.reservation.minimum(&s.q.memory)):
		s.endRun()
	case s.top > 0 && len(s.records) >= max(2*s.top, s.q.batchSize):
		s.sort()
		best, records := make([]byte, 0, len(s.data)), s.records
		for i, r := range records {
			records[i] = record{start: len(best), keyEnd: len(best) + r.keyEnd - r.start}
			best = append(best, s.data[r.start:r.keyEnd+s.width]...)
		}
		s.data = best
	}
}

func (s *sorter) sort() {
	s.sortFrom(0, s.records)
	if s.top > 0 && len(s.records) >= s.top {
		s.records = s.records[:s.top]
		last := s.records[s.top-1]
		s.cutoff = append(s.cutoff[:0], s.data[last.start:last.keyEnd]...)
	}
}

// sortFrom sorts records whose keys agree before depth. It compares seven bytes at
// a time, copied into the records, so that a comparison follows no pointer and a
// prefix that many keys share, as IRIs do, is read once for each.
//
// The lowest byte of a digit is how many bytes of the key are left, up to eight.
// It puts a key before those that extend it with zeros, and tells whether equal
// digits are equal keys.
func (s *sorter) sortFrom(depth int, records []record) {
	const digitBytes, goesOn = 7, 8
	for same := true; same && len(records) > 1; depth += digitBytes {
		for i := range records {
			r := &records[i]
			var digit [8]byte
			left := copy(digit[:], s.data[r.start+depth:r.keyEnd])
			digit[digitBytes] = byte(left)
			r.digit = binary.BigEndian.Uint64(digit[:])
			same = same && r.digit == records[0].digit && digit[digitBytes] == goesOn
		}
	}
	slices.SortFunc(records, func(a, b record) int {
		if a.digit != b.digit {
			return 2*bit(a.digit > b.digit) - 1
		}
		return a.start - b.start
	})
	for len(records) > 1 {
		n := 1
		for n < len(records) && records[n].digit == records[0].digit {
			n++
		}
		if n > 1 && byte(records[0].digit) == goesOn {
			s.sortFrom(depth, records[:n])
		}
		records = records[n:]
	}
}

func (s *sorter) endRun() {
	if len(s.records) == 0 {
		return
	}
	s.sort()
	sorted := make([]byte, 0, len(s.data)+2*len(s.records))
	for _, r := range s.records {
		sorted = binary.AppendUvarint(sorted, uint64(r.keyEnd-r.start))
		sorted = append(sorted, s.data[r.start:r.keyEnd+s.width]...)
	}
	s.data, s.records = s.data[:0], s.records[:0]
	c := sortedRun{data: sorted, size: int64(len(sorted))}
	if s.reservation.resize(&s.q.memory, s.kept+c.size+int64(cap(s.data)+24*cap(s.records))) {
		c.data, c.offset = nil, s.written
		s.q.fail(s.spill(sorted))
	} else {
		s.kept += c.size
	}
	s.runs = append(s.runs, c)
}

func (s *sorter) spill(data []byte) (err error) {
	if s.file == nil {
		if s.file, err = s.q.createScratch(); err != nil {
			return err
		}
	}
	s.written += int64(len(data))
	_, err = s.file.Write(data)
	return spillError(err)
}

// discard frees what s holds. It may be nil.
func (s *sorter) discard() {
	if s == nil {
		return
	}
	s.reservation.resize(&s.q.memory, 0)
	s.q.closeScratch(s.file)
}
