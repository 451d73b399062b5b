package expr

import (
	"strings"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
	"github.com/rdfstore/rdfstore/rdf"
)

// relation is a comparison operator: the set of outcomes that make it true.
type relation uint8

const (
	isLess relation = 1 << iota
	isEqual
	isGreater
	isNotEqual = isLess | isGreater
)

var relations = map[algebra.Func]relation{
	algebra.Equal: isEqual, algebra.NotEqual: isNotEqual,
	algebra.Less: isLess, algebra.LessEqual: isLess | isEqual,
	algebra.Greater: isGreater, algebra.GreaterEqual: isGreater | isEqual,
}

// orders reports whether r needs its operands to have an order.
func (r relation) orders() bool { return r != isEqual && r != isNotEqual }

// byIDs applies r where the IDs decide it. An ID that is None decides nothing.
func (r relation) byIDs(a, b ids.ID) (holds, decided bool) {
	if a.IsInline() && a.Series().Has(b) {
		outcome := isEqual
		if a < b {
			outcome = isLess
		}
		if a > b {
			outcome = isGreater
		}
		return r&outcome != 0, true
	}
	if r.orders() || a == ids.None || b == ids.None || a.ComparesByValue() && b.ComparesByValue() {
		return false, false
	}
	return (a == b) == (r == isEqual), true
}

func (r relation) prepare(n *node) error {
	if n.eval = r.eval; n.args[0].isString && n.args[1].isString {
		n.eval = r.evalStrings
	}
	return nil
}

// evalStrings is eval for two operands that can only be strings.
func (r relation) evalStrings(ev *Evaluator, n *node) *value {
	a, tagA, okA := ev.textOf(n.args[0])
	b, tagB, okB := ev.textOf(n.args[1])
	switch {
	case !okA || !okB || r.orders() && tagA != tagB:
		return nil
	case r.orders():
		return boolean(r&(isLess<<(1+strings.Compare(a, b))) != 0)
	}
	return boolean((a == b && tagA == tagB) == (r == isEqual))
}

func (r relation) eval(ev *Evaluator, n *node) *value {
	return ev.relate(r, ev.operand(n.args[0]), ev.operand(n.args[1]))
}

// operand evaluates one side of a comparison. It looks up a constant IRI once,
// so that the other side's text is never needed.
func (ev *Evaluator) operand(n *node) *value {
	v := ev.eval(n)
	if n.term.Kind() == rdf.KindIRI {
		ev.id(v)
	}
	return v
}

func (ev *Evaluator) relate(r relation, a, b *value) *value {
	if a == nil || b == nil {
		return nil
	}
	if holds, decided := r.byIDs(a.id, b.id); decided {
		return boolean(holds)
	}
	x, y := ev.typed(a), ev.typed(b)
	if x.Space == xsd.NoSpace || y.Space == xsd.NoSpace {
		return ev.relateOpaque(r, a, b)
	}
	switch order := xsd.Compare(x, y); {
	case order == xsd.Indeterminate, r.orders() && (order == xsd.Unequal || x.Space > xsd.LangString):
		return nil
	case order == xsd.Unequal, order == xsd.Unordered:
		return boolean(r == isNotEqual)
	default:
		return boolean(r&(isLess<<(order-xsd.Less)) != 0)
	}
}

// relateOpaque compares terms of which at least one has no value that we know.
// Two such literals might be equal although they are spelt differently.
func (ev *Evaluator) relateOpaque(r relation, a, b *value) *value {
	switch {
	case r.orders():
		return nil
	case ev.same(a, b):
		return boolean(r == isEqual)
	case a.kind() == rdf.KindTriple && b.kind() == rdf.KindTriple:
		return ev.relateTriples(r, a, b)
	case a.kind() == rdf.KindLiteral && b.kind() == rdf.KindLiteral &&
		a.typed.Space != xsd.LangString && b.typed.Space != xsd.LangString:
		return nil
	}
	return boolean(r == isNotEqual)
}

func (r *reader) same(a, b *value) bool {
	if a.id != ids.None && b.id != ids.None {
		return a.id == b.id
	}
	return a.kind() == b.kind() && r.term(a) == r.term(b)
}

func sameTerm(ev *Evaluator, n *node) *value {
	a, b := ev.eval(n.args[0]), ev.eval(n.args[1])
	if a == nil || b == nil {
		return nil
	}
	for _, arg := range n.args {
		if arg.isConstant() {
			ev.id(ev.register(arg))
		}
	}
	return boolean(ev.same(a, b))
}
