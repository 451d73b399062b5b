package expr

import (
	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/nested"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
	"github.com/rdfstore/rdfstore/rdf"
)

// Unpacker is Terms that can take a triple term apart without its text.
type Unpacker interface {
	Parts(ids.ID) ids.Parts
}

var errDeepTriple error = &errs.LimitError{Limit: "triple term nesting", Max: rdf.MaxNesting, Unit: "levels"}

func makeTriple(ev *Evaluator, n *node) *value {
	s, p, o := ev.eval(n.args[0]), ev.eval(n.args[1]), ev.eval(n.args[2])
	switch {
	case s == nil || p == nil || o == nil || s.kind() != rdf.KindIRI && s.kind() != rdf.KindBlank || p.kind() != rdf.KindIRI:
		return nil
	case nested.Depth(ev.term(o)) >= rdf.MaxNesting:
		return ev.fail(errDeepTriple)
	}
	return ev.register(n).setTerm(rdf.TripleTerm(ev.term(s), ev.term(p), ev.term(o)))
}

// partOf makes SUBJECT, PREDICATE or OBJECT.
func partOf(position int) evalFunc {
	return unary(func(ev *Evaluator, out, a *value) *value {
		if a.kind() != rdf.KindTriple {
			return nil
		}
		return ev.part(out, a, position)
	})
}

// part sets out to one part of a triple term.
func (r *reader) part(out, triple *value, position int) *value {
	if unpacker, ok := r.terms.(Unpacker); ok && triple.id != ids.None {
		if id := unpacker.Parts(triple.id)[position]; id != ids.None { // else the query has failed
			return out.setID(id)
		}
	}
	parts, _ := r.term(triple).Triple()
	return out.setTerm(parts[position])
}

// relateTriples is = or != on two triple terms, whose objects are compared by value.
func (ev *Evaluator) relateTriples(r relation, a, b *value) *value {
	var x, y value
	for _, position := range [...]int{ids.S, ids.P} {
		if !ev.same(ev.part(&x, a, position), ev.part(&y, b, position)) {
			return boolean(r == isNotEqual)
		}
	}
	return ev.relate(r, ev.part(&x, a, ids.O), ev.part(&y, b, ids.O))
}

// equalTripleTerms is EqualTerms for a triple term.
func equalTripleTerms(parts rdf.Triple) []rdf.Term {
	terms := EqualTerms(parts[ids.O])
	for i, object := range terms {
		terms[i] = rdf.TripleTerm(parts[ids.S], parts[ids.P], object)
	}
	return terms
}

// appendTripleKey appends the order keys of the parts of a triple term. Without
// numbers it leaves out an object that is one, at any depth.
func (r *reader) appendTripleKey(dst []byte, triple *value, numbers bool) []byte {
	var part value
	dst = r.appendOrderKey(append(dst, orderTriple), r.part(&part, triple, ids.S))
	dst = r.appendOrderKey(dst, r.part(&part, triple, ids.P))
	switch object := r.part(&part, triple, ids.O); {
	case object.kind() == rdf.KindTriple:
		return r.appendTripleKey(dst, object, numbers)
	case numbers || r.typed(object).Space != xsd.Numeric:
		return r.appendOrderKey(dst, object)
	}
	return dst
}
