package exec

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/rdfstore/rdfstore/internal/base/tempfile"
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

type record struct{ start, keyEnd int }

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
	s.records = append(s.records, record{len(s.data), len(s.data) + len(keyAndRow) - s.width})
	s.data = append(s.data, keyAndRow...)
	switch {
	case len(s.records) >= maxRunRows || int64(len(s.data)) >= min(maxRunBytes, s.q.memory.limit/16):
		s.endRun()
	case s.top > 0 && len(s.records) >= max(2*s.top, s.q.batchSize):
		s.sort()
		best, records := make([]byte, 0, len(s.data)), s.records
		for i, r := range records {
			records[i] = record{len(best), len(best) + r.keyEnd - r.start}
			best = append(best, s.data[r.start:r.keyEnd+s.width]...)
		}
		s.data = best
	}
}

func (s *sorter) sort() {
	slices.SortFunc(s.records, func(a, b record) int {
		if c := bytes.Compare(s.data[a.start:a.keyEnd], s.data[b.start:b.keyEnd]); c != 0 {
			return c
		}
		return cmp.Compare(a.start, b.start)
	})
	if s.top > 0 && len(s.records) >= s.top {
		s.records = s.records[:s.top]
		last := s.records[s.top-1]
		s.cutoff = append(s.cutoff[:0], s.data[last.start:last.keyEnd]...)
	}
}

func (s *sorter) endRun() {
	s.sort()
	sorted := make([]byte, 0, len(s.data)+2*len(s.records))
	for _, r := range s.records {
		sorted = binary.AppendUvarint(sorted, uint64(r.keyEnd-r.start))
		sorted = append(sorted, s.data[r.start:r.keyEnd+s.width]...)
	}
	s.data, s.records = s.data[:0], s.records[:0]
	c := sortedRun{data: sorted, size: int64(len(sorted))}
	if s.reservation.resize(&s.q.memory, s.kept+c.size+int64(cap(s.data)+16*cap(s.records))) {
		c.data, c.offset = nil, s.written
		s.q.fail(s.spill(sorted))
	} else {
		s.kept += c.size
	}
	s.runs = append(s.runs, c)
}

func (s *sorter) spill(data []byte) (err error) {
	q := s.q
	if s.file == nil {
		if s.file, err = tempfile.Create(q.opts.TempDir); err != nil {
			return spillError(err)
		}
		q.mu.Lock()
		if q.files == nil {
			q.files = map[io.Closer]struct{}{}
		}
		q.files[s.file] = struct{}{}
		q.mu.Unlock()
	}
	s.written += int64(len(data))
	_, err = s.file.Write(data)
	return spillError(err)
}

func spillError(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("query outgrew its memory and could not use a temporary file: %w", err)
}

// discard frees what s holds. It may be nil.
func (s *sorter) discard() {
	if s == nil {
		return
	}
	s.reservation.resize(&s.q.memory, 0)
	if s.file != nil {
		s.q.mu.Lock()
		delete(s.q.files, s.file)
		s.q.mu.Unlock()
		_ = s.file.Close() // a scratch file that nobody will read
	}
}
