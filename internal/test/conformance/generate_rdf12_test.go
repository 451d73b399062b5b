package conformance_test

import (
	"fmt"
	"testing"

	"github.com/rdfstore/rdfstore/rdf"
)

// withRDF12 makes request use triple terms and directional strings, on data that has many.
func withRDF12(request func(*generator) string) func(*generator) string {
	return func(g *generator) string {
		g.rdf12 = true
		quads := g.data.Quads
		g.data.Quads = nil
		for _, q := range quads {
			switch other := quads[g.IntN(len(quads))]; g.IntN(8) {
			case 0, 1:
				q.Object = rdf.TripleTerm(other.Subject, other.Predicate, other.Object)
			case 2:
				q.Object = rdf.TripleTerm(q.Subject, q.Predicate, rdf.TripleTerm(other.Subject, other.Predicate, other.Object))
			case 3:
				q.Object = term(g.newConstant())
			case 4:
				add(&g.data, rdf.Triple{other.Subject, term("<" + reifies + ">"), rdf.TripleTerm(q.Subject, q.Predicate, q.Object)}.In(q.Graph))
			}
			add(&g.data, q)
		}
		return g.maybe(3, "VERSION\t'1.2' ") + request(g)
	}
}

const reifies = "http://www.w3.org/1999/02/22-rdf-syntax-ns#reifies"

func (g *generator) newConstant() string {
	if g.oneIn(4) {
		return g.pick(`"a"@en--ltr`, `"a"@en--rtl`, `"b"@en--ltr`)
	}
	return fmt.Sprintf("<<(\t%s\t%s\t%s\t)>>", g.node(), g.predicate(), g.pick(g.literal(), g.constant()))
}

// quotedPlace returns a triple term or, if blank nodes are allowed, a reified triple.
func (g *generator) quotedPlace(blank string) string {
	subject := g.pick(g.variable(), g.variable(), g.variable(), g.node())
	if blank != "" && g.oneIn(6) {
		subject = blank
	}
	parts := subject + "\t" + g.pick(g.predicate(), g.predicate(), "?p", g.variable()) + "\t"
	if blank != "" && g.oneIn(4) {
		return "<<\t" + parts + g.place(5, blank) + g.maybe(2, "\t~\t"+g.variable()) + "\t>>"
	}
	return "<<(\t" + parts + g.place(5, blank) + "\t)>>"
}

func (g *generator) annotation(blank string) string {
	if blank == "" || g.oneIn(2) {
		return " ~\t" + g.variable()
	}
	return " {|\t" + g.predicate() + "\t" + g.variable() + "\t|}"
}

func (g *generator) newCondition() string {
	if g.oneIn(4) {
		return g.variable() // the versions differ on its truth
	}
	return g.pick(g.pick("isTRIPLE", "hasLANG", "hasLANGDIR")+"("+g.variable()+")", g.newExpression()+" = "+g.pick(g.variable(), g.constant()))
}

func (g *generator) newExpression() string {
	if g.oneIn(2) {
		return "TRIPLE(" + g.pick(g.variable(), g.node()) + "," + g.predicate() + "," + g.pick(g.variable(), g.constant()) + ")"
	}
	return g.pick("SUBJECT", "PREDICATE", "OBJECT", "OBJECT", "LANGDIR", "UCASE") + "(" + g.variable() + ")"
}

func TestTripleTermsAgreeWithNaive(t *testing.T) {
	for name, request := range map[string]func(*generator) string{
		// Deeper queries take long to plan here, where every join is searched in full.
		"queries": func(g *generator) string { return g.selectQuery(g.IntN(2), "") },
		"joins":   func(g *generator) string { return "SELECT * { " + g.triples(2, 3, "_:b") + "}" },
		"equality": func(g *generator) string {
			return "SELECT * { ?s " + g.predicate() + " ?a . ?t " + g.predicate() + " ?b . FILTER( " + g.pick("?a", "OBJECT(?a)", "TRIPLE(?s,:p,?a)") + " = ?b ) }"
		},
		"templates": func(g *generator) string {
			return "CONSTRUCT { " + g.triples(1, 2, "_:t") + "_:t :p " + g.quotedPlace("_:t") + " } " + g.group(0)
		},
		"exists": func(g *generator) string {
			return "SELECT * { " + g.triples(1, 1, "") + g.maybe(3, g.values()) + "BIND ( EXISTS " + g.group(g.IntN(2)) + "AS ?found ) }"
		},
	} {
		t.Run(name, func(t *testing.T) { forSeeds(t, 60, withRDF12(fruitful(request)), underEverySetting(t)) })
	}
	t.Run("updates", func(t *testing.T) { forSeeds(t, 100, withRDF12((*generator).update), updatesAgree(t)) })
}
