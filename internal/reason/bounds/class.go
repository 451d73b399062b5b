package bounds

import (
	"slices"
	"strconv"

	"github.com/rdfstore/rdfstore/internal/reason/owl"
)

// Rules meet a class expression in two ways. Where it is a condition they recognise its
// instances, and where it is a conclusion they require things of them. For each way it
// gets a made-up class, unless its parts can be written into the rule.

type signed struct {
	class   owl.Class
	negated bool
}

// nnf returns a class, or its complement, in negation normal form. That has no value
// or exact restriction, no cardinality that a quantifier can say, and no complement
// but of a name, an enumeration or a self restriction.
func (c *compiler) nnf(class owl.Class, negated bool) owl.Class {
	normal, known := c.normal[signed{class, negated}]
	if !known {
		normal = c.normalise(class, *c.v.Expression(class), negated)
		c.normal[signed{class, negated}] = normal
	}
	return normal
}

func (c *compiler) normalise(class owl.Class, e owl.ClassExpression, negated bool) owl.Class {
	v := c.v
	switch e.Kind {
	case owl.ObjectComplementOf:
		return c.nnf(e.Filler, !negated)
	case owl.ObjectIntersectionOf, owl.ObjectUnionOf:
		operands := make([]owl.Class, len(e.Operands))
		for i, operand := range e.Operands {
			operands[i] = c.nnf(operand, negated)
		}
		if (e.Kind == owl.ObjectUnionOf) == negated {
			return v.And(operands...)
		}
		return v.Or(operands...)
	case owl.ObjectSomeValuesFrom, owl.ObjectAllValuesFrom:
		if (e.Kind == owl.ObjectAllValuesFrom) == negated {
			return v.Some(e.Property, c.nnf(e.Filler, negated))
		}
		return v.All(e.Property, c.nnf(e.Filler, negated))
	case owl.DataSomeValuesFrom, owl.DataAllValuesFrom:
		if negated {
			e.Range = c.complement(e.Range)
		}
		if (e.Kind == owl.DataAllValuesFrom) == negated {
			return v.DataSome(e.DataProperty, e.Range)
		}
		return v.DataAll(e.DataProperty, e.Range)
	case owl.ObjectHasValue:
		return c.nnf(v.Some(e.Property, v.OneOf(e.Individuals...)), negated)
	case owl.DataHasValue:
		return c.nnf(v.DataSome(e.DataProperty, v.LiteralsOf(e.Literal)), negated)
	case owl.NamedClass, owl.ObjectOneOf, owl.ObjectHasSelf:
		if negated && class <= owl.Nothing {
			return owl.Nothing - class
		} else if negated {
			return v.Not(class)
		}
		return class
	}
	return c.normaliseCount(e, negated)
}

func (c *compiler) normaliseCount(e owl.ClassExpression, negated bool) owl.Class {
	v, isData := c.v, e.Kind.IsDataRestriction()
	atLeast, atMost, some := owl.ObjectMinCardinality, owl.ObjectMaxCardinality, owl.ObjectSomeValuesFrom
	if isData {
		atLeast, atMost, some = owl.DataMinCardinality, owl.DataMaxCardinality, owl.DataSomeValuesFrom
	}
	as := func(kind owl.ClassKind, n uint32) owl.Class {
		e.Kind, e.N = kind, n
		return v.Intern(e)
	}
	switch kind, n := e.Kind, e.N; {
	case kind != atLeast && kind != atMost:
		return c.nnf(v.And(as(atLeast, n), as(atMost, n)), negated)
	case kind == atLeast && n == 0:
		return c.nnf(owl.Thing, negated)
	case kind == atLeast && n == 1, kind == atMost && n == 0:
		return c.nnf(as(some, 0), negated != (kind == atMost))
	case negated && kind == atLeast:
		return c.nnf(as(atMost, n-1), false)
	case negated:
		return c.nnf(as(atLeast, max(n, n+1)), false)
	case !isData:
		e.Filler = c.nnf(e.Filler, false)
	}
	return v.Intern(e)
}

// name returns a named class, or else a name that is made up from the expression.
func (c *compiler) name(class owl.Class) term {
	if name, known := c.names[class]; known {
		return name
	}
	e := *c.v.Expression(class)
	if e.Kind == owl.NamedClass {
		return keyOf(e.Name)
	}
	var parts []term
	for _, operand := range e.Operands {
		parts = append(parts, c.name(operand))
	}
	for _, i := range e.Individuals {
		parts = append(parts, c.individual(i))
	}
	slices.Sort(parts)
	edge := c.edge(x, e.Property, y)
	c.names[class] = fresh(append(parts, term(strconv.Itoa(int(e.Kind))), term(strconv.Itoa(int(e.N))),
		edge[0], edge[1], c.name(e.Filler), c.dataProperty(e.DataProperty), c.rangeText(e.Range))...)
	return c.names[class]
}

// members returns the atoms that say that t is in some classes.
func members(t term, classes []term) (atoms []term3) {
	for _, class := range classes {
		atoms = append(atoms, term3{t, isA, class})
	}
	return atoms
}

// orThing gives a rule about x a body, if it has none.
func orThing(body []term3) []term3 {
	if len(body) == 0 {
		return members(x, []term{thing})
	}
	return body
}

// about returns the body for a rule that applies to each x in all the classes.
func (c *compiler) about(classes []term) []term3 {
	c.Universal = c.Universal || len(classes) == 0
	return orThing(members(x, classes))
}

// isRecognisable reports whether rules can tell the instances of a class from facts.
func (c *compiler) isRecognisable(class owl.Class) bool {
	switch e := c.v.Expression(class); e.Kind {
	case owl.NamedClass, owl.ObjectOneOf, owl.ObjectHasSelf, owl.DataSomeValuesFrom:
		return true
	case owl.ObjectSomeValuesFrom:
		return c.isRecognisable(e.Filler)
	case owl.ObjectIntersectionOf, owl.ObjectUnionOf:
		return !slices.ContainsFunc(e.Operands, func(operand owl.Class) bool { return !c.isRecognisable(operand) })
	}
	return false
}

// recognise returns the classes that an instance of a recognisable one is found in.
func (c *compiler) recognise(class owl.Class) (classes []term) {
	switch e := *c.v.Expression(class); {
	case class == owl.Thing:
		return nil
	case e.Kind == owl.NamedClass:
	case e.Kind == owl.ObjectIntersectionOf:
		for _, operand := range e.Operands {
			classes = append(classes, c.recognise(operand)...)
		}
		return classes
	case !c.recognised[class]:
		c.recognised[class] = true
		c.recogniseAs(class, c.name(class))
	}
	return []term{c.name(class)}
}

// recogniseAs puts the instances of a recognisable class in target.
func (c *compiler) recogniseAs(class owl.Class, target term) {
	switch e := *c.v.Expression(class); e.Kind {
	case owl.ObjectUnionOf:
		for _, operand := range e.Operands {
			c.recogniseAs(operand, target)
		}
	case owl.ObjectOneOf:
		for _, i := range e.Individuals {
			c.lower(rule{Head: term3{c.individual(i), isA, target}})
		}
	case owl.ObjectHasSelf:
		c.lower(rule{Head: term3{x, isA, target}, Body: []term3{c.edge(x, e.Property, x)}})
	case owl.ObjectSomeValuesFrom:
		c.across(e.Property, c.recognise(e.Filler), target)
	case owl.DataSomeValuesFrom:
		c.recogniseValue(e.DataProperty, e.Range, target)
	default:
		c.implies(c.recognise(class), target)
	}
}

// implies puts what is in all the classes in target.
func (c *compiler) implies(classes []term, target term) {
	if target != thing && !slices.Contains(classes, target) {
		c.lower(rule{Head: term3{x, isA, target}, Body: c.about(classes)})
		c.schema.addInclusion(classes, target)
	}
}

// across puts in target whatever has a value of p that is in all the classes.
func (c *compiler) across(p owl.ObjectProperty, classes []term, target term) {
	if target != thing {
		c.lower(rule{Head: term3{x, isA, target}, Body: append([]term3{c.edge(x, p, y)}, members(y, classes)...)})
		c.schema.edges[p] = append(c.schema.edges[p], inclusion{classes, target})
	}
}

func (c *compiler) subClass(sub, super owl.Class) {
	sub, super = c.nnf(sub, false), c.nnf(super, false)
	switch e, f := *c.v.Expression(sub), *c.v.Expression(super); {
	case e.Kind == owl.ObjectUnionOf:
		for _, operand := range e.Operands {
			c.subClass(operand, super)
		}
	case f.Kind == owl.ObjectIntersectionOf:
		for _, operand := range f.Operands {
			c.subClass(sub, operand)
		}
	case f.Kind == owl.NamedClass && c.isRecognisable(sub):
		c.recogniseAs(sub, c.name(super))
	default:
		c.require(nil, c.v.Or(c.nnf(sub, true), super))
	}
}

// requirement returns a class whose instances the rules make instances of the given one.
func (c *compiler) requirement(class owl.Class) term {
	if c.v.IsNamed(class) {
		return c.name(class)
	}
	name := fresh("required", c.name(class))
	if !c.required[class] {
		c.required[class] = true
		c.require([]term{name}, class)
	}
	return name
}

func (c *compiler) disjuncts(all []owl.Class, class owl.Class) []owl.Class {
	e := c.v.Expression(class)
	if e.Kind != owl.ObjectUnionOf {
		return append(all, class)
	}
	for _, operand := range e.Operands {
		all = c.disjuncts(all, operand)
	}
	return all
}

// require makes what is in all the given classes an instance of one more. A disjunct
// whose complement can be recognised becomes a condition.
func (c *compiler) require(given []term, class owl.Class) {
	disjuncts := c.disjuncts(nil, class)
	if slices.Contains(disjuncts, owl.Thing) {
		return
	}
	var cases []owl.Class
	var conditions []owl.Class
	for _, d := range disjuncts {
		if complement := c.nnf(d, true); !c.isRecognisable(complement) {
			cases = append(cases, d)
		} else if complement != owl.Thing {
			conditions = append(conditions, complement)
		}
	}
	if len(given)+len(cases) == 0 && len(conditions) == 1 {
		c.recogniseAs(conditions[0], nothing)
		return
	}
	given = slices.Clone(given)
	for _, condition := range conditions {
		given = append(given, c.recognise(condition)...)
	}
	switch len(cases) {
	case 0:
		c.implies(given, nothing)
	case 1:
		c.conclude(given, cases[0])
	default:
		c.choose(given, cases)
	}
}

// choose makes what is in all the given classes an instance of one of the cases.
func (c *compiler) choose(given []term, cases []owl.Class) {
	targets := make([]term, len(cases))
	for i, class := range cases {
		// A case that only restricts values holds of whatever has none.
		switch e := *c.v.Expression(class); e.Kind {
		case owl.ObjectAllValuesFrom, owl.ObjectMaxCardinality:
			given = append(given, c.recognise(c.v.Some(e.Property, owl.Thing))...)
		case owl.DataMaxCardinality:
			given = append(given, c.recognise(c.v.DataSome(e.DataProperty, e.Range))...)
		}
		targets[i] = c.requirement(class)
	}
	for _, target := range targets {
		c.upper(rule{Head: term3{x, isA, target}, Body: c.about(given)})
	}
	c.schema.choices = append(c.schema.choices, choice{given, targets})
}

// conclude is require for a class that is no disjunction and no condition.
func (c *compiler) conclude(given []term, class owl.Class) {
	switch e := *c.v.Expression(class); e.Kind {
	case owl.NamedClass:
		c.implies(given, c.name(class))
	case owl.ObjectIntersectionOf:
		for _, operand := range e.Operands {
			c.require(given, operand)
		}
	case owl.ObjectOneOf:
		for _, i := range e.Individuals {
			c.add(rule{Head: term3{x, sameAs, c.individual(i)}, Body: c.about(given)}, len(e.Individuals) == 1)
		}
	case owl.ObjectHasSelf:
		c.lower(rule{Head: c.edge(x, e.Property, x), Body: c.about(given)})
	case owl.ObjectAllValuesFrom:
		c.across(e.Property.Inverse(), given, c.requirement(e.Filler))
	case owl.ObjectSomeValuesFrom, owl.ObjectMinCardinality:
		c.atLeast(given, class, e)
	case owl.ObjectMaxCardinality:
		c.atMost(given, e)
	case owl.DataMaxCardinality:
		c.atMostValues(given, e)
	default:
		c.atLeastValues(given, e)
	}
}

func (c *compiler) atLeast(given []term, class owl.Class, e owl.ClassExpression) {
	body := c.about(given)
	if filler := c.v.Expression(e.Filler); e.N == 0 && len(filler.Individuals) == 1 && filler.Kind == owl.ObjectOneOf {
		c.lower(rule{Head: c.edge(x, e.Property, c.individual(filler.Individuals[0])), Body: body})
		return
	}
	filler := c.requirement(e.Filler)
	c.schema.witnesses = append(c.schema.witnesses, existential{given, e.Property, filler})
	// Two witnesses stand for any number, since the upper bound merges either none or all.
	witnesses := []term{witness(c.name(class), filler), witness(fresh("second", c.name(class)), filler)}
	for _, w := range witnesses[:min(max(e.N, 1), 2)] {
		c.upper(rule{Head: c.edge(x, e.Property, w), Body: body})
		c.upper(rule{Head: term3{w, isA, filler}, Body: body})
	}
	if e.N > 1 {
		c.upper(rule{Head: term3{witnesses[0], differentFrom, witnesses[1]}, Body: body})
	}
}

func (c *compiler) atMost(given []term, e owl.ClassExpression) {
	body := append(members(x, given), c.edge(x, e.Property, y))
	merge := rule{Head: term3{y, sameAs, z}, Test: distinct, On: [2]term{y, z}}
	if !c.isRecognisable(e.Filler) {
		// Each value is either outside the filler, or counted.
		c.upper(rule{Head: term3{y, isA, c.requirement(c.nnf(e.Filler, true))}, Body: body})
		merge.Body = append(body, c.edge(x, e.Property, z))
		c.upper(merge)
		return
	}
	counted := c.recognise(e.Filler)
	merge.Body = slices.Concat(body, []term3{c.edge(x, e.Property, z)}, members(y, counted), members(z, counted))
	c.add(merge, e.N == 1)
}
