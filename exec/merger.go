package exec

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"
)

// merger yields the records of some sorters in order. Of equal keys, those of
// an earlier run come first.
type merger struct {
	q       *query
	width   int // of a row, in bytes
	sorters []*sorter
	heads   []*runReader // a heap; the first holds the current record
}

type runReader struct {
	number   int
	rest     []byte        // of a run in memory
	file     *bufio.Reader // of one that is not
	buffer   []byte
	key, row []byte
}

// merge ends the adding to sorters, whose rows have one width.
func merge(sorters ...*sorter) *merger {
	const minBuffer, maxBuffer = 64, 32 << 10
	q := sorters[0].q
	m := &merger{q: q, width: sorters[0].width, sorters: sorters}
	if q.halted() {
		return m
	}
	q.forEach(len(sorters), func(i int) { sorters[i].endRun() })
	runs := 1
	for _, s := range sorters {
		runs += len(s.runs)
		s.data, s.records = nil, nil
	}
	buffer := int(min(max(q.memory.forBuffers()/4/int64(runs), minBuffer), maxBuffer))
	for _, s := range sorters {
		for _, run := range s.runs {
			r := &runReader{number: len(m.heads), rest: run.data}
			if run.data == nil {
				r.file = bufio.NewReaderSize(io.NewSectionReader(s.file, run.offset, run.size), buffer)
			}
			if !q.halted() && m.read(r) {
				m.heads = append(m.heads, r)
			}
		}
	}
	for i := len(m.heads)/2 - 1; i >= 0; i-- {
		m.siftDown(i)
	}
	return m
}

// discard frees what the sorters hold. The merger may be nil.
func (m *merger) discard() {
	if m != nil {
		for _, s := range m.sorters {
			s.discard()
		}
	}
}

// more reports whether there is a current record.
func (m *merger) more() bool { return len(m.heads) > 0 }

// current returns the record, which lasts until advance.
func (m *merger) current() (key, row []byte) { return m.heads[0].key, m.heads[0].row }

func (m *merger) advance() {
	if !m.read(m.heads[0]) {
		last := len(m.heads) - 1
		m.heads[0], m.heads = m.heads[last], m.heads[:last]
	}
	m.siftDown(0)
}

// fill makes b the next rows.
func (m *merger) fill(b *batch) *batch {
	for b.n = 0; b.n < m.q.batchSize && m.more(); m.advance() {
		_, row := m.current()
		b.addEncoded(row)
	}
	return b.orNil()
}

func (m *merger) read(r *runReader) bool {
	var data []byte
	if r.file == nil {
		length, n := binary.Uvarint(r.rest)
		if n == 0 {
			return false
		}
		end := n + int(length) + m.width
		data, r.rest = r.rest[n:end], r.rest[end:]
	} else {
		length, err := binary.ReadUvarint(r.file)
		if errors.Is(err, io.EOF) {
			return false
		}
		if err == nil {
			r.buffer = slices.Grow(r.buffer[:0], int(length)+m.width)[:int(length)+m.width]
			_, err = io.ReadFull(r.file, r.buffer)
		}
		if data = r.buffer; err != nil {
			m.q.fail(spillError(err))
			return false
		}
	}
	r.key, r.row = data[:len(data)-m.width], data[len(data)-m.width:]
	return true
}

// siftDown moves a head down the heap to its place.
func (m *merger) siftDown(i int) {
	for child := 2*i + 1; child < len(m.heads); i, child = child, 2*child+1 {
		if child+1 < len(m.heads) && m.heads[child+1].before(m.heads[child]) {
			child++
		}
		if !m.heads[child].before(m.heads[i]) {
			return
		}
		m.heads[i], m.heads[child] = m.heads[child], m.heads[i]
	}
}

func (r *runReader) before(other *runReader) bool {
	c := bytes.Compare(r.key, other.key)
	return c < 0 || c == 0 && r.number < other.number
}
