package expr

import (
	"strings"
	"testing"
	"time"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/sparql"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
)

// table is a Terms that counts how often text is fetched.
type table struct {
	terms   []rdf.Term
	ids     map[rdf.Term]ids.ID
	fetched int
}

func newTable() *table { return &table{terms: []rdf.Term{{}}, ids: map[rdf.Term]ids.ID{{}: ids.None}} }

func (t *table) Term(id ids.ID) rdf.Term {
	if t.fetched++; id.IsInline() {
		return id.Term()
	}
	return t.terms[id.Payload()]
}

func (t *table) ID(term rdf.Term) ids.ID {
	if id, ok := ids.Inline(termkey.Append(nil, term)); ok && !term.IsZero() {
		return id
	}
	if _, ok := t.ids[term]; !ok {
		tag := map[rdf.Kind]ids.Tag{rdf.KindIRI: ids.IRI, rdf.KindBlank: ids.Blank, rdf.KindLiteral: ids.Literal}[term.Kind()]
		t.ids[term] = ids.Make(tag, uint64(len(t.terms)))
		t.terms = append(t.terms, term)
	}
	return t.ids[term]
}

func (t *table) NewBlank() ids.ID { return t.ID(rdf.NewScope().Blank("b")) }

// keyedTable is a table that also has the keys of most of its terms at hand.
type keyedTable struct {
	*table
	keys map[ids.ID]string
}

func (t keyedTable) ID(term rdf.Term) ids.ID { return t.table.ID(detach(term)) }

func (t keyedTable) Keys(column []ids.ID, keys *[KeyGroup]string) {
	for i, id := range column {
		if hasKey(id) && id%5 != 0 && t.keys[id] == "" {
			t.keys[id] = string(termkey.Append(nil, t.Term(id)))
		}
		keys[i] = t.keys[id]
	}
}

func (t *table) keyed() Terms { return keyedTable{t, map[ids.ID]string{}} }

// column returns the IDs of terms written as in SPARQL; "-" is unbound.
func (t *table) column(tb testing.TB, texts ...string) []ids.ID {
	column := make([]ids.ID, len(texts))
	for i, text := range texts {
		column[i] = t.ID(parseTerm(tb, text))
	}
	return column
}

var options = sparql.Options{Prefixes: map[string]string{"fn": fnNamespace, "math": mathNamespace, "xsd": vocab.XSD, "rdf": vocab.RDF, "": "http://example.org/"}}

func parseTerm(t testing.TB, text string) rdf.Term {
	t.Helper()
	if text == "-" {
		return rdf.Term{}
	}
	term, err := rdfio.ParseTerm(text, options.Prefixes)
	if err != nil {
		t.Fatal(text, err)
	}
	return term
}

func parseExpr(t testing.TB, text string) algebra.Expr {
	t.Helper()
	q, err := sparql.ParseQuery("ASK { FILTER("+text+") }", options)
	if err != nil {
		t.Fatal(text, err)
	}
	return q.Pattern.(*algebra.Filter).Cond
}

func testEnv() *Env {
	return &Env{
		Base: "http://example.org/base/", Now: time.Date(2020, 1, 2, 3, 4, 5, 6e8, time.UTC),
		Functions: map[string]Function{"urn:same": func(args []rdf.Term) (rdf.Term, error) { return args[0], nil }},
	}
}

// prepare compiles an expression in which ?x and ?y are the slots 0 and 1.
func prepare(e algebra.Expr, terms Terms, env *Env) (*Evaluator, error) {
	p, err := Compile(e, func(v algebra.Var) int { return strings.Index("xy", string(v)) })
	if err != nil {
		return nil, err
	}
	return p.Evaluator(terms, env)
}

func evaluator(t testing.TB, text string, terms Terms) *Evaluator {
	t.Helper()
	ev, err := prepare(parseExpr(t, text), terms, testEnv())
	if err != nil {
		t.Fatal(text, err)
	}
	return ev
}

// compute evaluates an expression for one row.
func compute(t testing.TB, text string, env *Env, row ...rdf.Term) (rdf.Term, error) {
	t.Helper()
	terms := newTable()
	ev, err := prepare(parseExpr(t, text), terms, env)
	if err != nil {
		return rdf.Term{}, err
	}
	var cols [][]ids.ID
	for _, term := range row {
		cols = append(cols, []ids.ID{terms.ID(term)})
	}
	out := make([]ids.ID, 1)
	err = ev.Eval(cols, 1, out)
	return terms.Term(out[0]), err
}
