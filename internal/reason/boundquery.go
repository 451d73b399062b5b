package reason

import (
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/reason/bounds"
	"github.com/rdfstore/rdfstore/internal/reason/direct"
	"github.com/rdfstore/rdfstore/internal/reason/owl/mapping"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// boundedQuery is a query as the bounds of one schema answer it. Variables stand only
// for terms of the data, so a pattern of facts is a join of its triples, each entailed.
type boundedQuery struct {
	digest string // of the summary
	serves bool   // if not, nothing else is set

	forms
	facts       []rdf.Triple // the patterns of facts that it reads
	annotations []rdf.Term   // the annotation properties that it reads
	individuals []rdf.Term   // those that it is right only for if the data has them
}

// splitter sorts the patterns of a query into facts, annotations, and questions about
// the schema, which it answers.
type splitter struct {
	boundedQuery
	*bounded
}

func (b *bounded) split(q *algebra.Query) *boundedQuery {
	s := splitter{boundedQuery{digest: b.Digest, serves: q.Form != algebra.Describe}, b}
	q = new(*q)
	q.Pattern = s.pattern(q.Pattern)
	s.forms = formsOf(q)
	return &s.boundedQuery
}

func (s *splitter) expr(e algebra.Expr) algebra.Expr { return algebra.MapExpr(e, s.pattern, s.expr) }

func (s *splitter) pattern(p algebra.Pattern) algebra.Pattern {
	if !s.serves || s.err != nil {
		return p
	}
	switch p := p.(type) {
	case *algebra.BGP:
		return s.triples(p.Triples)
	case *algebra.PathPattern:
		return s.path(p)
	}
	return algebra.Map(p, s.pattern, s.expr)
}

func (s *splitter) triples(triples []rdf.Triple) algebra.Pattern {
	var stored, schema []rdf.Triple
	for _, t := range triples {
		if isAboutSchema(t) {
			schema = append(schema, t)
		} else if stored = append(stored, s.fact(t)); t[ids.P] == rdfType && t[ids.O].Kind() == rdf.KindVariable {
			stored = append(stored, rdf.Triple{t[ids.O], bounds.IsClass, bounds.IsClass})
		}
	}
	if len(schema) == 0 || !s.serves {
		return &algebra.BGP{Triples: stored}
	}
	// A blank node that both parts have may be a class expression that has instances.
	for _, t := range schema {
		for _, term := range t {
			if term.Kind() == rdf.KindVariable && algebra.Var(term.Value()).Hidden() && isSyntax(t) &&
				slices.ContainsFunc(stored, func(fact rdf.Triple) bool { return slices.Contains(fact[:], term) }) {
				s.serves = false
			}
		}
	}
	table := s.table(func(o *direct.Ontology) (direct.Solutions, error) { return o.Match(s.ctx, schema) })
	if len(stored) == 0 {
		return table
	}
	return &algebra.Join{Parts: []algebra.Pattern{table, &algebra.BGP{Triples: stored}}}
}

// fact notes a pattern that is not about the schema, and returns it as it is stored.
func (s *splitter) fact(t rdf.Triple) rdf.Triple {
	isVariable := func(t rdf.Term) bool { return t.Kind() == rdf.KindVariable }
	predicate, object := t[ids.P], t[ids.O]
	r := s.roleOf(s.id(predicate))
	isType, isSame := predicate == rdfType, predicate == owlSameAs
	switch {
	case isVariable(predicate):
		s.serves = false
	case r.is(mapping.AnnotationProperty) || r == 0 && bounds.StatesFacts(predicate) && !isSame && predicate != owlDifferentFrom:
		s.annotations = append(s.annotations, predicate)
		return t
	case isType:
		known := s.roleOf(s.id(object))
		s.serves = s.serves && (isVariable(object) || object == owlThing || object.Kind() == rdf.KindIRI &&
			!bounds.IsReserved(object) && (known == 0 || known.is(mapping.Class)))
	case isSame, r.is(mapping.ObjectProperty) && predicate != owlDifferentFrom:
		s.individual(object, isSame)
	case r.is(mapping.DataProperty) && (isVariable(object) || object.Kind() == rdf.KindLiteral && bounds.IsFit(object)):
		t[ids.O] = bounds.Regime().Canonical(object)
	default:
		s.serves = false
	}
	s.individual(t[ids.S], isSame || isType && (isVariable(object) || object == owlThing))
	s.facts = append(s.facts, t)
	return t
}

var (
	owlThing         = rdf.IRI(vocab.OWL + "Thing")
	owlSameAs        = rdf.IRI(vocab.OWL + "sameAs")
	owlDifferentFrom = rdf.IRI(vocab.OWL + "differentFrom")
)

// individual notes a term that stands for one. Trivially says that its pattern holds of any.
func (s *splitter) individual(t rdf.Term, trivially bool) {
	switch {
	case t.Kind() == rdf.KindVariable:
	case t.Kind() == rdf.KindLiteral || !bounds.IsFit(t):
		s.serves = false
	case trivially || s.Universal:
		s.individuals = append(s.individuals, t)
	}
}

const (
	axiomWords = " subClassOf equivalentClass disjointWith subPropertyOf equivalentProperty propertyDisjointWith inverseOf domain range "
	// None of these has an individual or a literal of the data in it.
	syntaxWords = " onProperty someValuesFrom allValuesFrom intersectionOf unionOf complementOf first rest "
	typeWords   = " Class Restriction ObjectProperty DatatypeProperty FunctionalProperty InverseFunctionalProperty" +
		" TransitiveProperty SymmetricProperty AsymmetricProperty ReflexiveProperty IrreflexiveProperty "
)

// isOneOf reports whether t is reserved vocabulary whose local name is one of some words.
func isOneOf(t rdf.Term, words string) bool {
	_, name, _ := strings.Cut(t.Value(), "#")
	return bounds.IsReserved(t) && strings.Contains(words, " "+name+" ")
}

func isSyntax(t rdf.Triple) bool { return isOneOf(t[ids.P], syntaxWords) }

func isAboutSchema(t rdf.Triple) bool {
	return isOneOf(t[ids.P], axiomWords) || isSyntax(t) || t[ids.P] == rdfType && isOneOf(t[ids.O], typeWords)
}

// table answers a question about the schema, if no fact can bear on it.
func (s *splitter) table(match func(*direct.Ontology) (direct.Solutions, error)) algebra.Pattern {
	table := new(algebra.Values)
	if s.serves = s.serves && s.Local; !s.serves {
		return table
	}
	s.withSchema(func(o *direct.Ontology) error {
		solutions, err := match(o)
		for _, v := range solutions.Variables {
			table.Vars = append(table.Vars, algebra.Var(v.Value()))
		}
		table.Rows = solutions.Rows
		return badQuestion("the pattern", err)
	})
	return table
}

func (s *splitter) path(p *algebra.PathPattern) algebra.Pattern {
	var steps []rdf.Triple
	var read func(algebra.Path)
	read = func(step algebra.Path) {
		switch step := step.(type) {
		case *algebra.Link:
			steps = append(steps, rdf.Triple{rdf.Var("s"), step.Predicate, rdf.Var("o")})
			s.serves = s.serves && step.Predicate != rdfType
		case *algebra.Inverse:
			read(step.Path)
		case *algebra.Repeat:
			// The layer has nodes of its own, which a path of no steps would find.
			s.serves = s.serves && (!step.Zero || p.Subject.Kind() == rdf.KindIRI || p.Object.Kind() == rdf.KindIRI)
			read(step.Path)
		case *algebra.Sequence:
			for _, part := range step.Steps {
				read(part)
			}
		case *algebra.Alternative:
			for _, part := range step.Choices {
				read(part)
			}
		default:
			s.serves = false
		}
	}
	read(p.Path)
	if !slices.ContainsFunc(steps, func(t rdf.Triple) bool { return !isOneOf(t[ids.P], axiomWords) }) {
		return s.table(func(o *direct.Ontology) (direct.Solutions, error) { return o.MatchPath(s.ctx, p) })
	}
	for _, step := range steps {
		s.fact(step)
	}
	return p
}
