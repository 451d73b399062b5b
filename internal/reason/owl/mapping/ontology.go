package mapping

import (
	"context"
	"fmt"
	"slices"

	"github.com/rdfstore/rdfstore/internal/reason/owl"
	"github.com/rdfstore/rdfstore/rdf"
)

// Kind is the set of things that a term names. One IRI may name several, such as
// a class and an individual.
type Kind uint8

// The kinds.
const (
	Class Kind = 1 << iota
	Datatype
	ObjectProperty
	DataProperty
	AnnotationProperty
	Individual
	Literal // one that an axiom uses

	AnyProperty = ObjectProperty | DataProperty | AnnotationProperty
)

// Options says how to map a graph. The zero value is ready.
type Options struct {
	// Vocabulary, if not nil, is added to instead of a new one.
	Vocabulary *owl.Vocabulary
	// Known, if not nil, gives the kinds of a term that the graph does not declare.
	Known func(rdf.Term) Kind
}

// Ontology is what a graph means under the Direct Semantics.
type Ontology struct {
	Vocabulary   *owl.Vocabulary
	Axioms       []owl.Axiom
	Restrictions *owl.Restrictions // set by Map alone
	Graph        *Graph
	HasRules     bool     // which are left out
	Warnings     []string // about what was left out or assumed

	nodes []nodeInfo
	main  []Triple // the triple that states each axiom
}

// nodeInfo is what is known of a node.
type nodeInfo struct {
	kind Kind
	role role
	// stated is kind before any axiom is read. Choices rest on it, so that the order
	// of the triples cannot sway them.
	stated Kind
}

// Error reports triples that are not OWL 2 DL.
type Error struct {
	Reason  string
	Triples []rdf.Triple
}

func (e *Error) Error() string { return e.Reason }

// Map returns the ontology of g, which must hold its imports already. If g is not
// OWL 2 DL, the error is an *Error.
func Map(ctx context.Context, g *Graph, o Options) (*Ontology, error) {
	m := newMapper(g, o, false)
	if err := m.run(ctx); err != nil {
		return nil, err
	}
	var violation *owl.Violation
	if m.Restrictions, violation = owl.CheckRestrictions(m.Vocabulary, m.Axioms); violation != nil {
		return nil, &Error{violation.Reason, m.Support(violation.Axioms...)}
	}
	return m.Ontology, nil
}

// Pattern is a basic graph pattern, or a conclusion, taken apart. Its Axioms are
// templates: a variable may stand for any name or literal.
type Pattern struct {
	*Ontology
	Declarations []Declaration
	Annotations  []rdf.Triple // and whatever else holds only as asserted
	Open         []rdf.Triple // those whose predicate is a variable that nothing else constrains
	// Untyped, unless zero, is a variable that stands for a property of unknown
	// kind. Nothing else is set then: map again with each kind as Known.
	Untyped rdf.Term
}

// Declaration says that a term or a variable is of one of some kinds.
type Declaration struct {
	Name rdf.Term
	Kind Kind
}

// MapPattern is Map for triples that ask rather than tell. The caller checks the
// global restrictions, which depend on the ontology that is asked.
func MapPattern(ctx context.Context, g *Graph, o Options) (*Pattern, error) {
	m := newMapper(g, o, true)
	if err := m.run(ctx); err != nil {
		return nil, err
	}
	return m.pattern, nil
}

// Kind returns the kinds of t, whether declared or inferred.
func (o *Ontology) Kind(t rdf.Term) Kind { return o.KindOf(o.Graph.Lookup(t)) }

// KindOf is Kind for a node.
func (o *Ontology) KindOf(n Node) Kind { return o.info(n).kind }

func (o *Ontology) info(n Node) nodeInfo {
	if int(n) >= len(o.nodes) {
		return nodeInfo{}
	}
	return o.nodes[n]
}

// IsAssumed reports whether t is a property whose kind was inferred from its use.
func (o *Ontology) IsAssumed(t rdf.Term) bool { return o.info(o.Graph.Lookup(t)).role&assumed != 0 }

// IsReserved reports whether n is in the vocabulary of RDF, RDFS, OWL or XSD.
func (o *Ontology) IsReserved(n Node) bool { return o.info(n).role&reserved != 0 }

// Support returns the triples that state the axioms at the given positions.
func (o *Ontology) Support(axioms ...int) []rdf.Triple {
	s := support{Ontology: o, seen: map[Triple]bool{}}
	for _, i := range axioms {
		s.addStatement(o.main[i])
	}
	return s.triples
}

// support collects triples with the syntax that hangs from them.
type support struct {
	*Ontology
	seen    map[Triple]bool
	triples []rdf.Triple
}

func (s *support) add(t Triple) bool {
	if s.seen[t] {
		return false
	}
	s.seen[t], s.triples = true, append(s.triples, s.Graph.Terms(t))
	return true
}

func (s *support) addStatement(main Triple) {
	s.add(main)
	var pending []Node
	if s.nodes[main.O].role&syntax != 0 {
		pending = append(pending, main.O)
	}
	if s.nodes[main.S].role&syntax != 0 || main.P.isSyntaxPredicate() && !main.P.isSetOperator() {
		pending = append(pending, main.S)
	}
	for ; len(pending) > 0; pending = pending[1:] {
		for _, t := range s.Graph.About(pending[0]) {
			if s.isSyntax(t) && s.add(t) && s.nodes[t.O].role&syntax != 0 {
				pending = append(pending, t.O)
			}
		}
	}
}

// isSyntax reports whether t is part of the expression, list or axiom that its subject is.
func (o *Ontology) isSyntax(t Triple) bool {
	if t.P == rdfType && t.O.isSyntaxType() || t.P.isSyntaxPredicate() {
		return true
	}
	return o.nodes[t.S].role&syntax != 0 && (t.P == owlInverseOf || t.P == rdfType && t.O.in(owlClass, owlObjectProperty))
}

// mapper is the state of one mapping. It keeps its first error, after which its
// methods return what they like.
type mapper struct {
	*Ontology
	g       *Graph
	v       *owl.Vocabulary
	known   func(rdf.Term) Kind
	pattern *Pattern // nil for data
	current Triple   // the statement being read
	err     error

	individuals []owl.Individual // by node, plus one
	classes     map[Node]owl.Class
	ranges      map[Node]owl.DataRange
	depth       int
}

func newMapper(g *Graph, o Options, asks bool) *mapper {
	g.index()
	if o.Vocabulary == nil {
		o.Vocabulary = owl.NewVocabulary()
	}
	m := &mapper{
		Ontology: &Ontology{Vocabulary: o.Vocabulary, Graph: g, nodes: make([]nodeInfo, len(g.terms))},
		g:        g, v: o.Vocabulary, known: o.Known,
		individuals: make([]owl.Individual, len(g.terms)), classes: map[Node]owl.Class{}, ranges: map[Node]owl.DataRange{},
	}
	if asks {
		m.pattern = &Pattern{Ontology: m.Ontology}
	}
	return m
}

func (m *mapper) run(ctx context.Context) error {
	m.survey()
	if m.err == nil {
		m.inferKinds()
	}
	if m.err != nil || m.pattern != nil && !m.pattern.Untyped.IsZero() {
		return m.err
	}
	for i, t := range m.g.triples {
		if i%4096 == 0 && ctx.Err() != nil {
			return context.Cause(ctx)
		}
		m.current = t
		if m.statement(t); m.err != nil {
			return m.err
		}
	}
	m.checkUnused()
	return m.err
}

// maxWarnings bounds the warnings that are kept. It is more than a request shows.
const maxWarnings = 20

func (m *mapper) warn(format string, args ...any) {
	if len(m.Warnings) < maxWarnings {
		if warning := fmt.Sprintf(format, args...); !slices.Contains(m.Warnings, warning) {
			m.Warnings = append(m.Warnings, warning)
		}
	}
}

// fail records an error about the current statement. Nodes among args are written as terms.
func (m *mapper) fail(format string, args ...any) { m.failAt([]Triple{m.current}, format, args...) }

func (m *mapper) failAt(statements []Triple, format string, args ...any) {
	if m.err != nil {
		return
	}
	for i, arg := range args {
		if n, ok := arg.(Node); ok {
			args[i] = short(m.g.terms[n])
		}
	}
	s := support{Ontology: m.Ontology, seen: map[Triple]bool{}}
	for _, t := range statements {
		if t != (Triple{}) {
			s.addStatement(t)
		}
	}
	m.err = &Error{fmt.Sprintf(format, args...), s.triples}
}

func (m *mapper) is(n Node, k Kind) bool  { return m.nodes[n].kind&k != 0 }
func (m *mapper) has(n Node, r role) bool { return m.nodes[n].role&r != 0 }
func (m *mapper) isVariable(n Node) bool  { return m.g.terms[n].Kind() == rdf.KindVariable }
func (m *mapper) isLiteral(n Node) bool   { return m.g.terms[n].Kind() == rdf.KindLiteral }
func (m *mapper) isAnonymous(n Node) bool { return isAnonymous(m.g.terms[n]) }
