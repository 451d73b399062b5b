package screen

import (
	"math/bits"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/summary"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
)

// Reading is a function of a variable whose result can be placed from the
// variable's summary: STR or a cast to a string, then LCASE or a cast to a number.
// The zero Reading is the variable itself.
type Reading struct {
	text   textSource
	result result
}

type textSource uint8

const (
	asItIs textSource = iota
	bySTR
	byCast // which respells the values that it knows
)

type result uint8

const (
	unchanged result = iota
	lowerCase
	number
	integer
)

// ReadingOf returns the Reading that e is, and its variable, if it is one.
func ReadingOf(e algebra.Expr) (r Reading, v algebra.Var, ok bool) {
	switch name, argument := unaryCall(e); name {
	case "LCASE":
		e, r.result = argument, lowerCase
	case vocab.XSDDecimal, vocab.XSDDouble, vocab.XSD + "float":
		e, r.result = argument, number
	case vocab.XSDInteger:
		e, r.result = argument, integer
	}
	switch name, argument := unaryCall(e); name {
	case "STR":
		e, r.text = argument, bySTR
	case vocab.XSDString:
		e, r.text = argument, byCast
	}
	v, ok = e.(algebra.Var)
	return r, v, ok
}

// unaryCall returns the name or IRI of a function of one argument, and that.
func unaryCall(e algebra.Expr) (name string, argument algebra.Expr) {
	if call, ok := e.(*algebra.Call); ok && len(call.Args) == 1 {
		return string(call.Func), call.Args[0]
	}
	if call, ok := e.(*algebra.Custom); ok && len(call.Args) == 1 {
		return call.IRI, call.Args[0]
	}
	return "", nil
}

func (r Reading) isNumber() bool { return r.result >= number }

// readsText reports whether r starts from the very text of a term.
func (r Reading) readsText(s summary.Summary) bool {
	switch r.text {
	case bySTR:
		return true
	case byCast:
		return s.Space == xsd.String || s.Has(summary.Foreign)
	}
	return s.Space == xsd.String || s.Space == xsd.LangString && !r.isNumber() || s.Space == xsd.Numeric && r.isNumber()
}

// Of returns the Space and Head of the result for a term, or nothing. These heads
// are coarser than a term's own, so they compare only with each other.
func (r Reading) Of(s summary.Summary) summary.Summary {
	if r == (Reading{}) {
		return s
	}
	return r.derive(s)
}

func (r Reading) derive(s summary.Summary) summary.Summary {
	switch {
	case !r.readsText(s):
	case r.result == number && s.Has(summary.Numeral), r.result == integer && s.Has(summary.WholeNumeral):
		return summary.Summary{Head: summary.NumberHead(float64(s.Number)), Class: summary.Class{Space: xsd.Numeric}}
	case r.result == unchanged && s.HasText():
		return summary.Summary{Head: s.Head, Class: summary.Class{Space: xsd.String}}
	case r.result == lowerCase && s.HasText():
		if head, ok := lowerHead(s.Head); ok {
			return summary.Summary{Head: head, Class: summary.Class{Space: xsd.String}}
		}
	}
	return summary.Summary{}
}

const ones, highBits = 0x0101010101010101, 0x8080808080808080

// asciiHead cuts a head off at its first character outside ASCII, for which it
// puts 0x80. That keeps the order, with more ties.
func asciiHead(head uint64) uint64 {
	before := bits.LeadingZeros64(head & highBits)
	return head &^ (^uint64(0) >> (before + 1))
}

// lowerHead returns the asciiHead of a text in lower case, if its head tells.
func lowerHead(head uint64) (lower uint64, ok bool) {
	// These bytes start İ, ı, ſ and the Kelvin sign, which in another case are ASCII.
	lead := byte(head << bits.LeadingZeros64(head&highBits) >> 56)
	head = asciiHead(head)
	ascii := head &^ highBits
	capitals := (ascii + ones*(0x80-'A')) &^ (ascii + ones*(0x7f-'Z')) & highBits
	return head | capitals>>2, lead != 0xc4 && lead != 0xc5 && lead != 0xe2
}
