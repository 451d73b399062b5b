package expr

import (
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
	"github.com/rdfstore/rdfstore/rdf"
)

// shortList is the longest IN that is searched member by member.
const shortList = 8

func in(ev *Evaluator, n *node) *value { return ev.equalsAny(ev.operand(n.args[0]), n.args[1:], no) }

// equalsAny returns yes if v equals a member, nil if a comparison fails, and
// otherwise the outcome so far.
func (ev *Evaluator) equalsAny(v *value, members []*node, outcome *value) *value {
	for _, member := range members {
		switch ev.relate(isEqual, v, ev.operand(member)) {
		case yes:
			return yes
		case nil:
			outcome = nil
		}
	}
	return outcome
}

// memberSet is the list of a long IN, with the commonest constants in maps.
type memberSet struct {
	terms      map[rdf.Term]bool // IRIs and strings, plain or tagged
	hasStrings bool
	integers   map[ids.ID]bool
	all, rest  []*node // what is not in terms, with and without the integers
}

func isIRIOrString(t rdf.Term) bool {
	return t.Kind() == rdf.KindIRI || t.Language() != "" || t.Datatype() == vocab.XSDString
}

func (c *compiler) longIn(tested algebra.Expr, list []algebra.Expr) (*node, error) {
	set := &memberSet{terms: map[rdf.Term]bool{}, integers: map[ids.ID]bool{}}
	exprs := []algebra.Expr{tested}
	for _, e := range list {
		if member, ok := e.(*algebra.Const); ok && isIRIOrString(member.Term) {
			set.terms[member.Term] = true
			set.hasStrings = set.hasStrings || member.Term.Datatype() == vocab.XSDString
		} else {
			exprs = append(exprs, e)
		}
	}
	args, err := c.compileAll(exprs)
	if err != nil {
		return nil, err
	}
	set.all = args[1:]
	for _, member := range set.all {
		if member.id.Tag() == ids.Integer {
			set.integers[member.id] = true
		} else {
			set.rest = append(set.rest, member)
		}
	}
	n := c.newNode(set.eval, args...)
	n.costly = true
	return c.folded(n), nil
}

func (s *memberSet) eval(ev *Evaluator, n *node) *value {
	v := ev.eval(n.args[0])
	switch {
	case v == nil:
		return nil
	case s.integers[v.id]:
		return yes
	case v.id.Tag() == ids.Integer:
		return ev.equalsAny(v, s.rest, no)
	case s.terms[ev.term(v)]:
		return yes
	case s.hasStrings && ev.typed(v).Space == xsd.String && s.terms[rdf.String(v.typed.Text)]: // a derived type
		return yes
	case s.hasStrings && v.kind() == rdf.KindLiteral && ev.typed(v).Space == xsd.NoSpace:
		return ev.equalsAny(v, s.all, nil)
	}
	return ev.equalsAny(v, s.all, no)
}
