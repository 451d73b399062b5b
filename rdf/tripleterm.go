package rdf

import "encoding/binary"

// MaxNesting is how deep triple terms may nest in a term that is read, stored or
// written. A triple term with none inside it has a depth of 1.
const MaxNesting = 64

// TripleTerm returns the term that stands for a triple, written <<( s p o )>>.
// It says nothing about whether the triple is true. In data it can only be an
// object, most often that of rdf:reifies. Its blank nodes keep their scopes, and
// in a pattern it may hold variables.
func TripleTerm(subject, predicate, object Term) Term {
	var buf [256]byte
	packed := buf[:0]
	for _, part := range [...]Term{subject, predicate, object} {
		packed = binary.AppendUvarint(packed, part.bits)
		packed = append(binary.AppendUvarint(packed, uint64(len(part.value))), part.value...)
		packed = append(binary.AppendUvarint(packed, uint64(len(part.extra))), part.extra...)
	}
	return Term{extra: string(packed), bits: uint64(KindTriple)}
}

// Triple returns the triple that a triple term stands for, and false for any
// other term. It does not allocate.
func (t Term) Triple() (Triple, bool) {
	var parts Triple
	if t.Kind() != KindTriple {
		return parts, false
	}
	packed := t.extra
	for i := range parts {
		parts[i].bits, packed = cutNumber(packed)
		parts[i].value, packed = cutText(packed)
		parts[i].extra, packed = cutText(packed)
	}
	return parts, true
}

// cutNumber takes a varint from the start of packed.
func cutNumber(packed string) (n uint64, rest string) {
	for i := 0; ; i++ {
		n |= uint64(packed[i]&0x7f) << (7 * i)
		if packed[i] < 0x80 {
			return n, packed[i+1:]
		}
	}
}

// cutText takes a length, and that many bytes, from the start of packed.
func cutText(packed string) (text, rest string) {
	n, packed := cutNumber(packed)
	return packed[:n], packed[n:]
}
