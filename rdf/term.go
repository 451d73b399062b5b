package rdf

import (
	"strconv"
	"strings"
	"sync/atomic"
)

// Kind tells what sort of term a Term is. Later releases may add kinds.
type Kind uint8

// The kinds of term.
const (
	KindNone Kind = iota // the zero Term
	KindIRI
	KindBlank
	KindLiteral
	KindVariable
	KindTriple // a triple term
)

// String returns the kind's name, such as "blank node".
func (k Kind) String() string {
	names := [...]string{KindNone: "none", KindIRI: "IRI", KindBlank: "blank node", KindLiteral: "literal", KindVariable: "variable", KindTriple: "triple term"}
	if int(k) < len(names) {
		return names[k]
	}
	return "Kind(" + strconv.Itoa(int(k)) + ")"
}

const (
	xsdNamespace  = "http://www.w3.org/2001/XMLSchema#"
	xsdString     = xsdNamespace + "string"
	langString    = "http://www.w3.org/1999/02/22-rdf-syntax-ns#langString"
	dirLangString = "http://www.w3.org/1999/02/22-rdf-syntax-ns#dirLangString"
)

// Term is an IRI, a blank node, a literal, a triple term or, in a pattern, a variable.
//
// Two Terms are the same term exactly when they are ==, so 1 and 01 are
// different integers. The zero Term stands for an unbound variable in a
// result and for the default graph in a Quad.
type Term struct {
	value string
	extra string // a literal's language tag or datatype; empty for xsd:string; a triple term's parts, packed
	bits  uint64 // kind, direction, taggedBit, and a blank node's scope
}

const (
	kindMask       = 0x0f
	directionShift = 4
	directionMask  = 3 << directionShift
	taggedBit      = 0x80
	scopeShift     = 8
)

// IRI returns the IRI with the given text, written without angle brackets.
func IRI(iri string) Term { return Term{value: iri, bits: uint64(KindIRI)} }

// Blank returns the blank node with the given label, written without "_:",
// in the zero Scope.
func Blank(label string) Term { return Scope{}.Blank(label) }

// Var returns the variable with the given name, written without "?".
func Var(name string) Term { return Term{value: name, bits: uint64(KindVariable)} }

// String returns a literal of type xsd:string.
func String(text string) Term { return Term{value: text, bits: uint64(KindLiteral)} }

// LangString returns a literal with a language tag, which it lower-cases.
// With an empty tag it returns String(text).
func LangString(text, tag string) Term {
	if tag == "" {
		return String(text)
	}
	return Term{value: text, extra: strings.ToLower(tag), bits: uint64(KindLiteral) | taggedBit}
}

// Literal returns the literal with the given lexical form and datatype IRI.
// The lexical form is kept as it is, valid for the datatype or not.
func Literal(lexical, datatype string) Term {
	if datatype == xsdString {
		datatype = ""
	}
	return Term{value: lexical, extra: datatype, bits: uint64(KindLiteral)}
}

// Integer returns a literal of type xsd:integer.
func Integer(n int64) Term { return Literal(strconv.FormatInt(n, 10), xsdNamespace+"integer") }

// Boolean returns a literal of type xsd:boolean.
func Boolean(b bool) Term { return Literal(strconv.FormatBool(b), xsdNamespace+"boolean") }

// Kind returns the kind of t.
func (t Term) Kind() Kind { return Kind(t.bits & kindMask) }

// IsZero reports whether t is the zero Term.
func (t Term) IsZero() bool { return t.bits == 0 }

// Value returns an IRI's text, a blank node's label, a literal's lexical form
// or a variable's name. For a triple term it returns "": see [Term.Triple].
func (t Term) Value() string { return t.value }

// Language returns a literal's language tag, or "" if it has none.
func (t Term) Language() string {
	if t.bits&taggedBit == 0 {
		return ""
	}
	return t.extra
}

// Datatype returns a literal's datatype IRI, or "" for any other term.
func (t Term) Datatype() string {
	switch {
	case t.Kind() != KindLiteral:
		return ""
	case t.bits&directionMask != 0:
		return dirLangString
	case t.bits&taggedBit != 0:
		return langString
	case t.extra == "":
		return xsdString
	}
	return t.extra
}

// Scope returns a blank node's scope, or the zero Scope for any other term.
func (t Term) Scope() Scope { return Scope{t.bits >> scopeShift} }

// Scope is a name space for blank node labels. Every document that is read and
// every query result has its own, so equal labels from two of them are
// different nodes.
type Scope struct{ n uint64 }

var lastScope atomic.Uint64

// NewScope returns a scope that differs from every other.
func NewScope() Scope { return Scope{lastScope.Add(1)} }

// Blank returns the blank node that has the given label in s.
func (s Scope) Blank(label string) Term {
	return Term{value: label, bits: uint64(KindBlank) | s.n<<scopeShift}
}
