package dict

import "encoding/binary"

// reader takes varints and strings from data. After one that is not there, it
// has failed and gives zeros.
type reader struct {
	data   []byte
	failed bool
}

func (r *reader) fail() { r.data, r.failed = nil, true }

// done reports whether all of the data, and no more, was read.
func (r *reader) done() bool { return !r.failed && len(r.data) == 0 }

func (r *reader) uvarint() uint64 {
	n, size := binary.Uvarint(r.data)
	if size <= 0 {
		r.fail()
		return 0
	}
	r.data = r.data[size:]
	return n
}

func (r *reader) upTo(limit int) int {
	n := r.uvarint()
	if n > uint64(limit) {
		r.fail()
		return 0
	}
	return int(n)
}

// count reads the length of a list whose members take at least a byte each.
func (r *reader) count() int {
	n := r.upTo(len(r.data))
	if n > len(r.data) {
		r.fail()
		return 0
	}
	return n
}

func (r *reader) bytes() []byte {
	n := r.count()
	b := r.data[:n]
	r.data = r.data[n:]
	return b
}
