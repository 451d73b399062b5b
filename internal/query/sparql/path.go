package sparql

import (
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/rdf"
)

// path reads a property path. If first is not nil, it is the path's first
// link, already read.
func (p *parser) path(first algebra.Path) algebra.Path {
	choices := []algebra.Path{p.pathSequence(first)}
	for p.accept("|") {
		choices = append(choices, p.pathSequence(nil))
	}
	if len(choices) == 1 {
		return choices[0]
	}
	return &algebra.Alternative{Choices: choices}
}

func (p *parser) pathSequence(first algebra.Path) algebra.Path {
	steps := []algebra.Path{p.pathStep(first)}
	for p.accept("/") {
		steps = append(steps, p.pathStep(nil))
	}
	if len(steps) == 1 {
		return steps[0]
	}
	return &algebra.Sequence{Steps: steps}
}

func (p *parser) pathStep(step algebra.Path) algebra.Path {
	inverse := step == nil && p.accept("^")
	if step == nil {
		step = p.pathPrimary()
	}
	if p.is("?") || p.is("*") || p.is("+") {
		modifier := p.take().symbol
		step = &algebra.Repeat{Path: step, Zero: modifier != "+", Many: modifier != "?"}
	}
	if inverse {
		return &algebra.Inverse{Path: step}
	}
	return step
}

func (p *parser) pathPrimary() algebra.Path {
	switch {
	case p.accept("!"):
		return p.negatedSet()
	case p.is("("):
		p.open("(")
		inner := p.path(nil)
		p.close(")")
		return inner
	case !p.atIRI() && !p.is("a"):
		p.expected("a property path")
	}
	return &algebra.Link{Predicate: p.predicate()}
}

func (p *parser) negatedSet() algebra.Path {
	var forward, backward algebra.NegatedSet
	member := func() {
		set := &forward
		if p.accept("^") {
			set = &backward
		}
		set.Predicates = append(set.Predicates, p.predicate())
	}
	if p.accept("(") {
		for more := !p.is(")"); more; more = p.accept("|") {
			member()
		}
		p.expect(")")
	} else {
		member()
	}
	switch {
	case backward.Predicates == nil:
		return &forward
	case forward.Predicates == nil:
		return &algebra.Inverse{Path: &backward}
	}
	return &algebra.Alternative{Choices: []algebra.Path{&forward, &algebra.Inverse{Path: &backward}}}
}

// addPath adds a path pattern, as triple patterns so far as that is possible.
func (p *parser) addPath(subject rdf.Term, path algebra.Path, object rdf.Term) {
	switch path := path.(type) {
	case *algebra.Link:
		p.addTriple(subject, path.Predicate, object)
	case *algebra.Inverse:
		p.addPath(object, path.Path, subject)
	case *algebra.Sequence:
		last := len(path.Steps) - 1
		for _, step := range path.Steps[:last] {
			middle := rdf.Var(p.newName())
			p.addPath(subject, step, middle)
			subject = middle
		}
		p.addPath(subject, path.Steps[last], object)
	default:
		p.countPattern()
		p.paths = append(p.paths, &algebra.PathPattern{Subject: subject, Path: path, Object: object})
	}
}
