package dict

import (
	"context"
	"encoding/binary"
	"fmt"
	"math/bits"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/base/keytab"
	"github.com/rdfstore/rdfstore/internal/base/varint"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/rdf"
)

// A triple term is stored as the IDs of its parts, so that no text is kept twice.
// Its key in the sequence of triples is partsKey and then each ID as a varint, with
// the tag rotated to the bottom. No term key starts with that byte.
const (
	partsKey    = ')'
	maxPartsKey = 1 + 3*binary.MaxVarintLen64
	tagBits     = 4
)

func appendPartsKey(dst []byte, parts ids.Parts) []byte {
	dst = append(dst, partsKey)
	for _, id := range parts {
		dst = binary.AppendUvarint(dst, bits.RotateLeft64(uint64(id), tagBits))
	}
	return dst
}

// decodeParts reads the key of the triple term id. A term inside it is older than
// it, so following parts always ends.
func decodeParts(id ids.ID, key []byte) (parts ids.Parts, _ error) {
	r := varint.Reader{Data: key}
	r.Take(1)
	for i := range parts {
		parts[i] = ids.ID(bits.RotateLeft64(r.Uvarint(), -tagBits))
	}
	if !r.Done() || !parts.WellFormed() || parts[ids.O] >= id {
		return ids.Parts{}, errs.Corrupt(fmt.Sprintf("the dictionary has no well-formed triple term for ID %#x", uint64(id)))
	}
	return parts, nil
}

// Parts returns the subject, predicate and object of a triple term that v holds.
func (v *View) Parts(id ids.ID) (ids.Parts, error) {
	key, err := v.sequences[triples].key(v.common, id.Payload())
	if err != nil {
		return ids.Parts{}, err
	}
	return decodeParts(id, asBytes(key))
}

// TripleTerms returns the number of triple terms that v holds.
func (v *View) TripleTerms() int64 {
	s := &v.sequences[triples]
	return int64(s.count - s.stored.dropped)
}

func (v *View) tripleTerm(id ids.ID) (_ rdf.Term, err error) {
	var terms rdf.Triple
	parts, err := v.Parts(id)
	for i := 0; i < len(parts) && err == nil; i++ {
		terms[i], err = v.Term(parts[i])
	}
	if err != nil {
		return rdf.Term{}, err
	}
	return rdf.TripleTerm(terms[0], terms[1], terms[2]), nil
}

// LookupTriple returns the ID of the triple term with the given parts, or ids.None.
func (v *View) LookupTriple(parts ids.Parts) (ids.ID, error) {
	if v.sequences[triples].count == 0 {
		return ids.None, nil
	}
	var buf [maxPartsKey]byte
	return v.lookupText(appendPartsKey(buf[:0], parts))
}

// lookupTripleKey finds a triple term by its term key.
func (v *View) lookupTripleKey(key []byte) (_ ids.ID, err error) {
	var parts ids.Parts
	for i, part := range splitTriple(key) {
		if parts[i], err = v.Lookup(part); parts[i] == ids.None {
			return ids.None, err
		}
	}
	return v.LookupTriple(parts)
}

func splitTriple(key []byte) [3][]byte {
	s, p, o := termkey.SplitTriple(key)
	return [3][]byte{s, p, o}
}

func isTripleKey(key []byte) bool { return len(key) > 0 && key[0] == termkey.Triple }

// InternTriple returns the ID of the triple term with the given parts, which it adds
// if it is new. They must be IDs of w.
func (w *Writer) InternTriple(parts ids.Parts) (ids.ID, error) {
	if !parts.WellFormed() {
		return ids.None, errBadParts
	}
	var buf [maxPartsKey]byte
	return w.internText(appendPartsKey(buf[:0], parts))
}

var errBadParts = fmt.Errorf("%w: a triple term's subject must be an IRI or a blank node, and its predicate an IRI", rdf.ErrInvalid)

// LookupTriple is like View().LookupTriple, but cheaper.
func (w *Writer) LookupTriple(parts ids.Parts) (ids.ID, error) {
	var buf [maxPartsKey]byte
	key := appendPartsKey(buf[:0], parts)
	return w.find(keytab.Hash(key), key)
}

func (w *Writer) internTripleKey(key []byte) (_ ids.ID, err error) {
	var parts ids.Parts
	for i, part := range splitTriple(key) {
		if parts[i], err = w.Intern(part); err != nil {
			return ids.None, err
		}
	}
	return w.InternTriple(parts)
}

func (w *Writer) lookupTripleKey(key []byte) (_ ids.ID, err error) {
	var parts ids.Parts
	for i, part := range splitTriple(key) {
		if parts[i], err = w.Lookup(part); parts[i] == ids.None {
			return ids.None, err
		}
	}
	return w.LookupTriple(parts)
}

// InternTriples is InternTriple for many terms, as InternAll is for Intern. It sets
// out[i] to the ID of the term with the parts all[i].
func (w *Writer) InternTriples(ctx context.Context, all []ids.Parts, out []ids.ID) error {
	w.tripleKeys.Reset()
	var buf [maxPartsKey]byte
	for i, parts := range all {
		if !parts.WellFormed() {
			return errBadParts
		}
		key := appendPartsKey(buf[:0], parts)
		hash := keytab.Hash(key)
		index := w.tripleKeys.Find(hash, key)
		if index < 0 {
			index = w.tripleKeys.Add(hash, key)
		}
		out[i] = ids.ID(index)
	}
	w.tripleIDs = append(w.tripleIDs[:0], make([]ids.ID, w.tripleKeys.Len())...)
	if err := w.InternAll(ctx, &w.tripleKeys, w.tripleIDs); err != nil {
		return err
	}
	for i, index := range out[:len(all)] {
		out[i] = w.tripleIDs[index]
	}
	return nil
}

// LastTriple returns the highest payload that w has given to a triple term.
func (w *Writer) LastTriple() uint64 { return w.count(triples) }
