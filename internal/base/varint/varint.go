// Package varint writes and reads the varints and byte strings that stored
// records are made of. Damaged input makes a Reader fail, never panic.
package varint

import "encoding/binary"

// AppendUvarints appends each value as an unsigned varint.
func AppendUvarints(dst []byte, values ...uint64) []byte {
	for _, v := range values {
		dst = binary.AppendUvarint(dst, v)
	}
	return dst
}

// AppendBytes appends b after its length.
func AppendBytes(dst, b []byte) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(b))), b...)
}

// Reader takes a record apart. Once something is not there it has failed, and
// gives zeros.
type Reader struct {
	Data   []byte // what is left
	Failed bool
}

// Fail makes r fail.
func (r *Reader) Fail() { r.Data, r.Failed = nil, true }

// Done reports whether all of the record, and no more, was read.
func (r *Reader) Done() bool { return !r.Failed && len(r.Data) == 0 }

// Take reads n bytes, which share the record's memory.
func (r *Reader) Take(n int) []byte {
	if n > len(r.Data) {
		r.Fail()
		return nil
	}
	taken := r.Data[:n:n]
	r.Data = r.Data[n:]
	return taken
}

// Uvarint reads an unsigned varint.
func (r *Reader) Uvarint() uint64 {
	n, size := binary.Uvarint(r.Data)
	if size <= 0 {
		r.Fail()
		return 0
	}
	r.Data = r.Data[size:]
	return n
}

// UpTo reads an unsigned varint that must not be above limit.
func (r *Reader) UpTo(limit int) int {
	n := r.Uvarint()
	if n > uint64(limit) {
		r.Fail()
		return 0
	}
	return int(n)
}

// Count reads the length of a list whose members take at least a byte each.
func (r *Reader) Count() int { return r.UpTo(len(r.Data)) }

// Bytes reads what AppendBytes wrote.
func (r *Reader) Bytes() []byte { return r.Take(r.Count()) }
