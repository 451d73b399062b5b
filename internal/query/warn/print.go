package warn

import (
	"strings"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/lex"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// How many bytes of a term and of an expression a message quotes.
const (
	maxTerm = 80
	maxExpr = 160
)

// printer writes parts of a query much as its author did.
type printer struct {
	prefixes   map[string]string
	aggregates map[algebra.Var]algebra.Aggregate // by their hidden variables
}

func (p printer) expr(e algebra.Expr) string {
	return shorten(algebra.FormatExprWith(e, p.term), maxExpr)
}

func (p printer) variable(v algebra.Var) string {
	a, ok := p.aggregates[v]
	switch {
	case !ok:
		return "?" + shorten(string(v), maxTerm)
	case a.Arg == nil:
		return "COUNT(*)"
	}
	return string(a.Func) + "(" + p.expr(a.Arg) + ")"
}

var numberTypes = [...]string{lex.Integer: vocab.XSDInteger, lex.Decimal: vocab.XSDDecimal, lex.Double: vocab.XSDDouble}

func (p printer) term(t rdf.Term) string {
	switch t.Kind() {
	case rdf.KindVariable:
		return p.variable(algebra.Var(t.Value()))
	case rdf.KindIRI:
		return p.iri(t.Value())
	case rdf.KindBlank:
		return "[]"
	case rdf.KindTriple:
		parts, _ := t.Triple()
		return shorten("<<( "+p.term(parts[0])+" "+p.term(parts[1])+" "+p.term(parts[2])+" )>>", maxExpr)
	}
	text := shorten(t.Value(), maxTerm)
	switch n, kind := lex.NumberLen(text); {
	case n > 0 && n == len(text) && numberTypes[kind] == t.Datatype(), t == rdf.Boolean(text == "true"):
		return text
	case t.Language() != "":
		return rdf.DirLangString(text, t.Language(), t.Direction()).String()
	case t.Datatype() == vocab.XSDString:
		return rdf.String(text).String()
	}
	return rdf.String(text).String() + "^^" + p.iri(t.Datatype())
}

// iri uses the prefix that leaves the least, and of equal ones the first by name.
func (p printer) iri(iri string) string {
	best := ""
	for _, prefixes := range []map[string]string{p.prefixes, vocab.Prefixes} {
		for name, namespace := range prefixes {
			local, ok := strings.CutPrefix(iri, namespace)
			if own, declared := p.prefixes[name]; !ok || declared && own != namespace {
				continue
			}
			if n, _ := lex.LocalLen(local); n < len(local) {
				continue
			}
			if short := name + ":" + local; best == "" || len(short) < len(best) || len(short) == len(best) && short < best {
				best = short
			}
		}
	}
	if best == "" {
		return "<" + shorten(iri, maxTerm) + ">"
	}
	return shorten(best, maxTerm)
}

// quad writes a triple of a template.
func (p printer) quad(q rdf.Quad) string {
	text := "{ " + p.term(q.Subject) + " " + p.term(q.Predicate) + " " + p.term(q.Object) + " }"
	if q.Graph.IsZero() {
		return text
	}
	return "GRAPH " + p.term(q.Graph) + " " + text
}
