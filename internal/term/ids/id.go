// Package ids defines the 64-bit numbers that stand for terms everywhere below
// the public API. Their layout is part of the stored format.
package ids

// ID is a 4-bit Tag above a 60-bit payload. Within one snapshot and one query,
// two IDs are equal exactly when their terms are.
type ID uint64

// None is an unbound variable, and the name of the default graph.
const None ID = 0

// Max is above every ID that stands for a term.
const Max = ^ID(0)

// Tag says how to read an ID's payload.
type Tag uint8

// IRIs, blank nodes, dictionary literals and triple terms are each numbered densely from 1.
const (
	IRI Tag = iota
	Blank
	Literal
	Integer // this and the next four hold their value in the payload
	Decimal
	Boolean
	Date
	DateTime
	Triple
	_
	_
	LocalTriple // this and the next three exist in one query only and are never stored
	LocalIRI
	LocalBlank
	LocalLiteral
)

const (
	payloadBits = 60
	payloadMask = 1<<payloadBits - 1
	integerBias = 1 << (payloadBits - 1)
)

// The two canonical booleans.
const (
	False = ID(Boolean) << payloadBits
	True  = False | 1
)

// Make returns the ID with the given tag and payload.
func Make(tag Tag, payload uint64) ID { return ID(tag)<<payloadBits | ID(payload) }

// Tag returns the tag of id.
func (id ID) Tag() Tag { return Tag(id >> payloadBits) }

// Payload returns id without its tag.
func (id ID) Payload() uint64 { return uint64(id) & payloadMask }

// IsIRI reports whether id stands for an IRI.
func (id ID) IsIRI() bool { return id != None && (id.Tag() == IRI || id.Tag() == LocalIRI) }

// IsBlank reports whether id stands for a blank node.
func (id ID) IsBlank() bool { return id.Tag() == Blank || id.Tag() == LocalBlank }

// IsLiteral reports whether id stands for a literal.
func (id ID) IsLiteral() bool {
	return id.Tag() == Literal || id.IsInline() || id.Tag() == LocalLiteral
}

// IsTriple reports whether id stands for a triple term.
func (id ID) IsTriple() bool { return id.Tag() == Triple || id.Tag() == LocalTriple }

// ComparesByValue reports whether id stands for a literal or a triple term. In an
// expression, only those can equal a term other than themselves.
func (id ID) ComparesByValue() bool {
	return id.Tag() >= Literal && id.Tag() != LocalIRI && id.Tag() != LocalBlank
}

// IsInline reports whether id holds its literal in itself.
func (id ID) IsInline() bool { return id.Tag() >= Integer && id.Tag() <= DateTime }

// IsLocal reports whether id stands for a term that the store does not hold.
func (id ID) IsLocal() bool { return id.Tag() >= LocalTriple }

// FromInt returns the ID of the canonical xsd:integer n, if n fits. These IDs
// sort as their values do.
func FromInt(n int64) (ID, bool) {
	if n < -integerBias || n >= integerBias {
		return None, false
	}
	return Make(Integer, uint64(n+integerBias)), true
}

// Int returns the value of an ID whose tag is Integer.
func (id ID) Int() int64 { return int64(id.Payload()) - integerBias }

// FromBool returns True or False.
func FromBool(b bool) ID {
	if b {
		return True
	}
	return False
}
