package algebra

import (
	"github.com/rdfstore/rdfstore/internal/term/nested"
	"github.com/rdfstore/rdfstore/rdf"
)

// IsOpen reports whether t is a triple term with a variable in it. In a pattern it
// matches the triple terms whose parts match its own.
func IsOpen(t rdf.Term) bool { return t.Kind() == rdf.KindTriple && nested.Has(t, rdf.KindVariable) }

// TermExpr returns the expression whose value is t with its variables filled in.
func TermExpr(t rdf.Term) Expr {
	if t.Kind() == rdf.KindVariable {
		return Var(t.Value())
	}
	parts, ok := t.Triple()
	if !ok || t.Validate() == nil {
		return &Const{t}
	}
	return &Call{Triple, []Expr{TermExpr(parts[0]), TermExpr(parts[1]), TermExpr(parts[2])}}
}
