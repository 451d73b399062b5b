package reason

import (
	"bytes"
	"errors"
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/expr"
	"github.com/rdfstore/rdfstore/internal/reason/bounds"
	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
)

// Rewriting is what a regime makes of a query, whatever the data.
type Rewriting struct {
	original  *algebra.Query
	regime    string
	datatypes []byte // as the store lists them

	reading
	functions map[string]expr.Function
	forms
	bounded *boundedQuery // under owl-dl, for the schema that was met last
}

// forms is a query, and the same for the default graphs that a merge can be read as.
type forms struct {
	query     *algebra.Query
	overUnion *algebra.Query // without a dataset
	overMerge *algebra.Query // with regime.Merge as its default graph
}

func formsOf(q *algebra.Query) forms {
	if q.Dataset == nil {
		return forms{query: q, overUnion: q}
	}
	f := forms{q, new(*q), new(*q)}
	f.overUnion.Dataset = nil
	f.overMerge.Dataset = &algebra.Dataset{Default: []rdf.Term{regime.Merge}, Named: q.Dataset.Named}
	return f
}

func rewriting(snap *storage.Snapshot, req *Request) *Rewriting {
	q, list := req.Query, snap.Meta(closureID{regime: req.Regime}.key())
	if w := req.Earlier; w != nil && w.original == q && w.regime == req.Regime && bytes.Equal(w.datatypes, list) {
		return w
	}
	w := &Rewriting{original: q, regime: req.Regime, datatypes: list, reading: readingOf(q)}
	if req.Regime == regime.OWLDL {
		q, w.functions = respell(q, respeller{canonical: bounds.Regime().Canonical, isDirect: true})
	} else if datatypes := datatypesOf(snap, req.Regime); datatypes.HaveSpellings() {
		q, w.functions = respell(q, respeller{canonical: regime.New(req.Regime, datatypes).Canonical})
	}
	w.forms = formsOf(q)
	return w
}

// respeller makes a query match literals by value. Patterns see each literal of the
// data in its canonical form alone, so the query's literals are put in that form: in
// its patterns, and wherever it assigns a variable that a pattern matches.
type respeller struct {
	canonical func(rdf.Term) rdf.Term
	isDirect  bool // under owl-dl, where annotations match as written, and patterns are left alone
	matched   map[algebra.Var]bool
	changed   bool
	calls     bool // canonicalFunction
}

// canonicalFunction is what a rewritten query applies to a computed value.
const canonicalFunction = "urn:rdfstore:canonical"

// respell returns q itself if it needs no change.
func respell(q *algebra.Query, s respeller) (*algebra.Query, map[string]expr.Function) {
	s.matched = make(map[algebra.Var]bool)
	algebra.Walk(q.Pattern, s.noteMatched)
	pattern := s.pattern(q.Pattern)
	if !s.changed {
		return q, nil
	}
	q = new(*q)
	if q.Pattern = pattern; !s.calls {
		return q, nil
	}
	return q, map[string]expr.Function{canonicalFunction: func(args []rdf.Term) (rdf.Term, error) {
		if len(args) != 1 {
			return rdf.Term{}, errors.New("it takes one argument")
		}
		return s.canonical(args[0]), nil
	}}
}

// noteMatched finds the variables that may match a literal.
func (s *respeller) noteMatched(p algebra.Pattern) bool {
	note := func(t rdf.Term) {
		if t.Kind() == rdf.KindVariable {
			s.matched[algebra.Var(t.Value())] = true
		}
	}
	switch p := p.(type) {
	case *algebra.Service:
		return false
	case *algebra.BGP:
		for _, t := range p.Triples {
			if !s.isDirect || !bounds.IsReserved(t[ids.P]) {
				note(t[ids.O])
			}
		}
	case *algebra.PathPattern:
		note(p.Subject)
		note(p.Object)
	}
	return true
}

func (s *respeller) term(t rdf.Term) rdf.Term {
	c := s.canonical(t)
	s.changed = s.changed || c != t
	return c
}

func (s *respeller) pattern(p algebra.Pattern) algebra.Pattern {
	switch p := algebra.Map(p, s.pattern, s.expr).(type) {
	case *algebra.BGP:
		if s.isDirect {
			return p
		}
		triples := slices.Clone(p.Triples)
		for i := range triples {
			triples[i][ids.O] = s.term(triples[i][ids.O])
		}
		return &algebra.BGP{Triples: triples}
	case *algebra.PathPattern:
		return &algebra.PathPattern{Subject: s.term(p.Subject), Path: p.Path, Object: s.term(p.Object)}
	case *algebra.Values:
		return s.values(p)
	case *algebra.Extend:
		if s.matched[p.Var] {
			p.Expr = s.assigned(p.Expr) // Map has copied it
		}
		return p
	default:
		return p
	}
}

func (s *respeller) expr(e algebra.Expr) algebra.Expr { return algebra.MapExpr(e, s.pattern, s.expr) }

func (s *respeller) values(p *algebra.Values) *algebra.Values {
	rows := slices.Clone(p.Rows)
	for column, v := range p.Vars {
		for i := 0; i < len(rows) && s.matched[v]; i++ {
			if c := s.term(rows[i][column]); c != rows[i][column] {
				rows[i] = slices.Clone(rows[i])
				rows[i][column] = c
			}
		}
	}
	return &algebra.Values{Vars: p.Vars, Rows: rows}
}

// oneSpelling lists functions whose results are canonical as they are.
var oneSpelling = []algebra.Func{"IRI", "BNODE", "UUID", "STRUUID", "STR", "CONCAT", "LCASE", "UCASE", "STRLANG"}

func (s *respeller) assigned(e algebra.Expr) algebra.Expr {
	switch e := e.(type) {
	case *algebra.Const:
		return &algebra.Const{Term: s.term(e.Term)}
	case *algebra.Call:
		if slices.Contains(oneSpelling, e.Func) {
			return e
		}
	}
	s.changed, s.calls = true, true
	return &algebra.Custom{IRI: canonicalFunction, Args: []algebra.Expr{e}, Purity: algebra.Pure}
}
