package datalog

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/rdfstore/rdfstore/dict"
	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// theory is a regime with IDs in the place of terms.
type theory struct {
	regime       regime.Regime
	vocabulary   map[rdf.Term]ids.ID
	inVocabulary map[ids.ID]bool
	axioms       map[fact]struct{}
	templates    []*template
	bySchema     dispatch[schemaAtom]

	helpers                 []ids.ID // sorted
	wellFormed              [3][3]bool
	typ, first, rest, empty ids.ID
	premises                []ids.ID // their predicates
	literalsFollow          bool
	void, follows           ids.ID
	same                    ids.ID // ids.None in a regime without equality
}

// template is a rule of the regime, with one of its conclusions.
type template struct {
	schema []atom
	rule   *rule
	source regime.Rule
	names  map[rdf.Term]ids.ID // its variables
}

type schemaAtom struct {
	template *template
	atom     int
}

// newTheory adds the regime's vocabulary to the dictionary. The terms of
// o.Vocabulary count as used by every graph, as those of the axioms and conclusions do.
func newTheory(r regime.Regime, o Options, w *dict.Writer) (*theory, error) {
	c := compiler{terms: &interner{dict: w}, used: make(map[rdf.Term]bool)}
	c.theory = &theory{regime: r, vocabulary: make(map[rdf.Term]ids.ID), inVocabulary: make(map[ids.ID]bool), axioms: make(map[fact]struct{})}
	c.typ, c.first = c.constant(rdf.IRI(vocab.RDFType)), c.constant(rdf.IRI(vocab.RDFFirst))
	c.rest, c.empty = c.constant(rdf.IRI(vocab.RDFRest)), c.constant(rdf.IRI(vocab.RDFNil))
	c.follows = c.constant(regime.Follows)
	if c.literalsFollow = o.LiteralsFollow; o.Premises != nil {
		for _, predicate := range o.Premises.Predicates {
			c.premises = append(c.premises, c.constant(predicate))
		}
		// The helpers that rules from premises may use.
		c.void = c.constant(regime.Void)
		c.constant(regime.Clash)
		c.constant(regime.Canonical)
		c.constant(regime.Respelled)
	}
	c.constant(regime.Merge) // so that a query that needs it finds it in the dictionary
	for _, source := range r.Rules() {
		if source.Decode != nil {
			c.template(source, source.Schema[0])
		}
		for _, head := range source.Head {
			c.template(source, head)
		}
	}
	for _, t := range r.Axioms() {
		c.axiom(t)
	}
	for _, t := range o.Vocabulary {
		c.use(t)
	}
	for s, subject := range kinds {
		for p, predicate := range kinds {
			c.wellFormed[s][p] = r.WellFormed(subject, predicate)
		}
	}
	slices.Sort(c.helpers)
	return c.theory, c.err
}

var kinds = [3]rdf.Kind{ids.IRI: rdf.KindIRI, ids.Blank: rdf.KindBlank, ids.Literal: rdf.KindLiteral}

func kindOf(id ids.ID) ids.Tag { return min(id.Tag(), ids.Literal) }

func (t *theory) isHelper(p ids.ID) bool {
	return p >= t.helpers[0] && p <= t.helpers[len(t.helpers)-1] && slices.Contains(t.helpers, p)
}

// isVisible reports whether queries see f.
func (t *theory) isVisible(f *fact) bool {
	return t.wellFormed[kindOf(f[ids.S])][kindOf(f[ids.P])] && !t.isHelper(f[ids.P])
}

// layerOf returns the layer that f belongs in if it is inferred.
func (t *theory) layerOf(f *fact) int {
	if t.isVisible(f) {
		return visible
	}
	return hidden
}

type compiler struct {
	*theory
	terms *interner
	used  map[rdf.Term]bool
	err   error
}

func (c *compiler) constant(t rdf.Term) ids.ID {
	id, known := c.vocabulary[t]
	if !known {
		var err error
		id, err = c.terms.intern(t)
		c.vocabulary[t], c.err = id, cmp.Or(c.err, err)
		if c.inVocabulary[id] = true; regime.IsHelper(t) {
			c.helpers = append(c.helpers, id)
		}
	}
	return id
}

func (c *compiler) axiom(t rdf.Triple) {
	c.axioms[fact{c.constant(t[0]), c.constant(t[1]), c.constant(t[2])}] = struct{}{}
	c.useAll(t)
}

func (c *compiler) useAll(t rdf.Triple) {
	if !regime.IsHelper(t[ids.P]) {
		for _, term := range t {
			c.use(term)
		}
	}
}

func (c *compiler) use(t rdf.Term) {
	if t.Kind() != rdf.KindVariable && !c.used[t] {
		c.used[t] = true
		c.regime.About(t, func(p, o rdf.Term) { c.axiom(rdf.Triple{t, p, o}) })
	}
}

func (c *compiler) template(source regime.Rule, head rdf.Triple) {
	c.useAll(head)
	names := naming{variables: make(map[rdf.Term]ids.ID), constant: c.constant}
	t := &template{source: source, names: names.variables, schema: names.atoms(source.Schema)}
	t.rule = names.rule(source, head)
	if source.Substitutes {
		t.rule.method, c.same = substituted, t.rule.body[0][ids.P]
	}
	c.templates = append(c.templates, t)
	for i, a := range t.schema {
		c.bySchema.add(a, schemaAtom{t, i})
	}
}

// naming turns the terms of one rule into IDs.
type naming struct {
	variables map[rdf.Term]ids.ID
	constant  func(rdf.Term) ids.ID
}

func (n naming) id(t rdf.Term) ids.ID {
	switch {
	case t.IsZero():
		return ids.None
	case t.Kind() != rdf.KindVariable:
		return n.constant(t)
	case n.variables[t] == ids.None:
		n.variables[t] = firstVariable + ids.ID(len(n.variables))
	}
	return n.variables[t]
}

func (n naming) rule(source regime.Rule, head rdf.Triple) *rule {
	r := &rule{
		body: n.atoms(source.Body), head: n.atom(head), test: source.Test,
		distinct: [2]ids.ID{n.id(source.Distinct[0]), n.id(source.Distinct[1])},
		tested:   [2]ids.ID{n.id(source.Tested[0]), n.id(source.Tested[1])},
	}
	r.variables = len(n.variables)
	return r
}

func (n naming) atom(t rdf.Triple) atom { return atom{n.id(t[0]), n.id(t[1]), n.id(t[2])} }

func (n naming) atoms(triples []rdf.Triple) (all []atom) {
	for _, t := range triples {
		all = append(all, n.atom(t))
	}
	return all
}

// expand returns the rule of a list template for the given members, with b, the
// match of its schema, filled in.
func (th *theory) expand(t *template, b binding, members []ids.ID) *rule {
	names := naming{maps.Clone(t.names), func(t rdf.Term) ids.ID { return th.vocabulary[t] }}
	b = slices.Clone(b)
	variables := make([]rdf.Term, len(members))
	for i, m := range members {
		variables[i] = rdf.Var(strconv.Itoa(i))
		names.id(variables[i])
		b = append(b, m)
	}
	whole := *t.rule
	whole.body = names.atoms(t.source.Expand(variables))
	return whole.specialised(append(b, make(binding, len(names.variables)-len(b))...))
}
