package direct

import (
	"context"
	"fmt"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/reason/owl"
	"github.com/rdfstore/rdfstore/internal/reason/owl/mapping"
	"github.com/rdfstore/rdfstore/rdf"
)

// Consistent reports whether the ontology has a model. Unlike CheckConsistent, it
// does not look for the cause.
func (o *Ontology) Consistent(ctx context.Context) (bool, error) { return o.reasoner.Consistent(ctx) }

// Entails reports whether a consistent ontology entails each axiom of a graph, in
// which anonymous individuals stand for anything. Declarations and annotations say
// nothing. If the conclusion is not OWL 2 DL, the error is a *mapping.Error.
func (o *Ontology) Entails(ctx context.Context, conclusion *mapping.Graph) (bool, error) {
	p, err := mapping.MapPattern(ctx, conclusion, mapping.Options{Known: o.Kind})
	if err != nil {
		return false, err
	}
	if p.HasRules {
		return false, &mapping.Error{Reason: "it has a SWRL rule"}
	}
	// A property that was only taken for an annotation may be meant to say something.
	var mustBeAsserted []rdf.Triple
	for _, t := range p.Annotations {
		if p.IsAssumed(t[1]) || o.IsAssumed(t[1]) {
			mustBeAsserted = append(mustBeAsserted, t)
		}
	}
	if found, err := o.hasAsserted(ctx, mustBeAsserted); !found || err != nil {
		return false, err
	}
	f := newForest(o.Vocabulary)
	var named []owl.Axiom
	for i, a := range p.Axioms {
		a = o.Vocabulary.Copy(p.Vocabulary, a)
		if violation := o.Restrictions.Check(a); violation != nil {
			return false, &mapping.Error{Reason: violation.Reason, Triples: append(p.Support(i), o.Support(violation.Axioms...)...)}
		}
		if !f.add(a, i) {
			named = append(named, a)
		}
	}
	for _, a := range named {
		if entailed, err := o.reasoner.Entails(ctx, a); !entailed || err != nil {
			return false, err
		}
	}
	if f.tangled {
		return o.entailsByNames(ctx, p.Support(f.axioms...))
	}
	return o.entailsForest(ctx, f)
}

func (o *Ontology) hasAsserted(ctx context.Context, triples []rdf.Triple) (bool, error) {
	for _, t := range asPattern(triples) {
		q := o.newQuery(ctx, []rdf.Triple{t})
		if rows, err := q.join([]atom{q.newAsserted(t)}); len(rows) == 0 || err != nil {
			return false, err
		}
	}
	return true, nil
}

// entailsByNames decides what it can of anonymous individuals that OWL 2 DL does
// not allow: they exist if individuals of the graph fit.
func (o *Ontology) entailsByNames(ctx context.Context, triples []rdf.Triple) (bool, error) {
	s, err := o.Match(ctx, asPattern(triples))
	if len(s.Rows) > 0 || err != nil {
		return err == nil, err
	}
	return false, &mapping.Error{Reason: "anonymous individuals may only be in class and property assertions that form a forest", Triples: triples}
}

// asPattern makes each blank node a hidden variable.
func asPattern(triples []rdf.Triple) (pattern []rdf.Triple) {
	variables := map[rdf.Term]rdf.Term{}
	for _, t := range triples {
		for i, term := range t {
			if term.Kind() == rdf.KindBlank {
				if variables[term].IsZero() {
					variables[term] = rdf.Var(fmt.Sprint(algebra.HiddenPrefix, len(variables)))
				}
				t[i] = variables[term]
			}
		}
		pattern = append(pattern, t)
	}
	return pattern
}

func (o *Ontology) entailsForest(ctx context.Context, f *forest) (bool, error) {
	rolled := map[owl.Individual]bool{}
	for _, root := range f.anchored {
		if !rolled[root.Object] {
			class := f.v.Some(root.Property, f.roll(root.Object, rolled))
			if entailed, err := o.reasoner.Entails(ctx, owl.ClassAssertion{Class: class, Individual: root.Subject}); !entailed || err != nil {
				return false, err
			}
		}
	}
	for _, root := range f.individuals {
		if !rolled[root] {
			if canBeEmpty, err := o.reasoner.ConsistentWith(ctx, owl.SubClassOf{Sub: f.roll(root, rolled), Super: owl.Nothing}); canBeEmpty || err != nil {
				return false, err
			}
		}
	}
	return true, nil
}

// forest is what a conclusion says of its anonymous individuals. Each tree can be
// rolled up into a class expression, which must then have an instance.
type forest struct {
	v           *owl.Vocabulary
	axioms      []int
	individuals []owl.Individual
	classes     map[owl.Individual][]owl.Class
	links       map[owl.Individual][]owl.ObjectPropertyAssertion // to other anonymous individuals, both ways
	anchored    []owl.ObjectPropertyAssertion                    // from a named individual to an anonymous one
	parents     map[owl.Individual]owl.Individual                // a union-find of the trees
	tangled     bool                                             // they are no forest
}

func newForest(v *owl.Vocabulary) *forest {
	return &forest{
		v: v, classes: map[owl.Individual][]owl.Class{},
		links: map[owl.Individual][]owl.ObjectPropertyAssertion{}, parents: map[owl.Individual]owl.Individual{},
	}
}

// add takes the axiom at a position of the conclusion if it has an anonymous individual.
func (f *forest) add(a owl.Axiom, position int) bool {
	mentions := 0
	f.v.NewWalker(func(p owl.Part) {
		if p.Sort == owl.IndividualSort && f.v.IsAnonymous(owl.Individual(p.N)) {
			f.individuals = append(f.individuals, owl.Individual(p.N))
			mentions++
		}
	}).Walk(a)
	if mentions == 0 {
		return false
	}
	f.axioms = append(f.axioms, position)
	switch a := a.(type) {
	case owl.ClassAssertion:
		f.tangled = f.tangled || mentions > 1 || !f.v.IsAnonymous(a.Individual)
		f.classes[a.Individual] = append(f.classes[a.Individual], a.Class)
	case owl.DataPropertyAssertion:
		f.classes[a.Subject] = append(f.classes[a.Subject], f.v.DataValue(a.Property, a.Value))
	case owl.ObjectPropertyAssertion:
		f.link(a)
	default:
		f.tangled = true
	}
	return true
}

func (f *forest) link(a owl.ObjectPropertyAssertion) {
	back := owl.ObjectPropertyAssertion{Property: a.Property.Inverse(), Subject: a.Object, Object: a.Subject}
	if !f.v.IsAnonymous(a.Object) {
		a, back = back, a
	}
	if !f.v.IsAnonymous(a.Subject) {
		f.anchored = append(f.anchored, a)
		f.classes[a.Object] = append(f.classes[a.Object], f.v.HasValue(back.Property, a.Subject))
		return
	}
	f.links[a.Subject], f.links[a.Object] = append(f.links[a.Subject], a), append(f.links[a.Object], back)
	if x, y := f.root(a.Subject), f.root(a.Object); x == y {
		f.tangled = true
	} else {
		f.parents[x] = y
	}
}

func (f *forest) root(i owl.Individual) owl.Individual {
	if parent, ok := f.parents[i]; ok {
		f.parents[i] = f.root(parent)
		return f.parents[i]
	}
	return i
}

// roll returns the class of what can stand for i, with the part of its tree that is not rolled yet.
func (f *forest) roll(i owl.Individual, rolled map[owl.Individual]bool) owl.Class {
	rolled[i] = true
	parts := f.classes[i]
	for _, link := range f.links[i] {
		if !rolled[link.Object] {
			parts = append(parts, f.v.Some(link.Property, f.roll(link.Object, rolled)))
		}
	}
	return f.v.And(parts...)
}
