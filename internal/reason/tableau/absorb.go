package tableau

import (
	"math/bits"
	"slices"
)

// Absorption turns a general inclusion into a rule that fires only where it
// matters. The trigger of a concept is an atom that deterministic rules put in
// the label of every node that is an instance. If only instances get it, the
// concept is detectable. Top is the trigger that tells nothing.

func (p *Program) rulesOf(c Concept) *rules {
	if p.concepts[c].rules == nil {
		p.concepts[c].rules = &rules{}
	}
	return p.concepts[c].rules
}

// imply adds result to every node that has c, or to every node at all for Top.
func (p *Program) imply(c, result Concept) {
	switch k := p.concepts[result]; {
	case result == Top || result == c:
	case k.kind == and:
		for _, operand := range k.operands {
			p.imply(c, operand)
		}
	default:
		r := p.rulesOf(c)
		r.implies = append(r.implies, result)
	}
}

// implyAll adds result to every node that has all of body.
func (p *Program) implyAll(body []Concept, result Concept) {
	slices.Sort(body)
	switch body = slices.Compact(body); len(body) {
	case 0:
		p.imply(Top, result)
	case 1:
		p.imply(body[0], result)
	default:
		last := len(body) - 1
		a, b := p.conjoin(body[:last]), body[last]
		if a == b {
			p.imply(a, result)
			return
		}
		ofA, ofB := p.rulesOf(a), p.rulesOf(b)
		ofA.pairs, ofB.pairs = append(ofA.pairs, pairRule{b, result}), append(ofB.pairs, pairRule{a, result})
	}
}

// conjoin returns an atom that the nodes with all of body get.
func (p *Program) conjoin(body []Concept) Concept {
	both := Top
	for _, c := range body {
		if both == Top || c == Top || c == both {
			both = max(both, c)
			continue
		}
		parts := []Concept{both, c}
		both = p.auxiliary(shape{kind: and, role: role(both), filler: c}, func(t Concept) { p.implyAll(parts, t) })
	}
	return both
}

// auxiliary returns the atom known by key. The first time, define gives it its rules.
func (p *Program) auxiliary(key shape, define func(Concept)) Concept {
	t, ok := p.auxiliaries[key]
	if !ok {
		t = p.newAtom()
		p.auxiliaries[key] = t
		define(t)
	}
	return t
}

func (p *Program) isDetectable(c Concept) bool {
	if c <= Bottom || p.isName(c) {
		return true
	}
	detectable, ok := p.detectable[c]
	if !ok {
		switch k := p.concepts[c]; k.kind {
		case and, or:
			detectable = !slices.ContainsFunc(k.operands, func(c Concept) bool { return !p.isDetectable(c) })
		case atLeast:
			detectable = k.n == 1 && p.isDetectable(k.filler)
		case dataAtLeast:
			detectable = k.n == 1 && valueSet(k.filler) == allValues
		}
		p.detectable[c] = detectable
	}
	return detectable
}

func (p *Program) trigger(c Concept) Concept {
	if c <= Bottom || p.isName(c) {
		return p.nameOf(c)
	}
	t, ok := p.triggers[c]
	if !ok {
		t = p.newTrigger(c)
		p.triggers[c] = t
	}
	return t
}

func (p *Program) newTrigger(c Concept) Concept {
	k := p.concepts[c]
	var parts []Concept
	if k.kind == and || k.kind == or {
		for _, operand := range k.operands {
			parts = append(parts, p.trigger(operand))
		}
	}
	switch k.kind {
	case and:
		slices.Sort(parts)
		return p.conjoin(parts)
	case or:
		if slices.Contains(parts, Top) {
			return Top
		}
		t := p.newAtom()
		for _, part := range append(parts, c) {
			p.imply(part, t)
		}
		return t
	case atLeast:
		back, filler := p.roles[k.role].inverse, p.trigger(k.filler)
		t := p.auxiliary(shape{kind: atLeast, role: k.role, filler: filler}, func(t Concept) {
			if filler == Top {
				p.addRange(back, t)
			} else {
				p.imply(filler, p.all(back, t))
			}
		})
		p.imply(c, t) // no need to wait for the successor
		return t
	case dataAtLeast:
		return p.auxiliary(shape{kind: dataAtLeast, role: k.role}, func(t Concept) {
			p.dataRoles[k.role].domains = append(p.dataRoles[k.role].domains, t)
		})
	}
	return Top
}

func (p *Program) addRange(r role, c Concept) {
	if c != Top && r != bottomRole {
		p.roles[r].ranges = append(p.roles[r].ranges, c)
	}
}

// subsume states that every instance of sub is one of super.
func (p *Program) subsume(sub, super Concept) {
	switch k := p.concepts[sub]; {
	case sub == Bottom || super == Top || sub == super:
	case p.definitions[sub] == super, sub != Top && p.definitions[super] == sub: // split has said so
	case p.plain:
		p.imply(Top, p.Or(sub.Not(), super))
	case sub != Top && p.isName(sub) && p.concepts[super].kind != or && p.concepts[super].kind != and:
		p.imply(p.nameOf(sub), super)
	case k.kind == or:
		for _, operand := range k.operands {
			p.subsume(operand, super)
		}
	case p.concepts[super].kind == and && p.isDetectable(sub):
		for _, operand := range p.concepts[super].operands {
			p.subsume(sub, operand)
		}
	case k.kind == atLeast && k.n == 1 && k.filler == Top:
		p.addRange(p.roles[k.role].inverse, super)
	case sub != Top && p.isDetectable(sub) && p.concepts[super].kind != or:
		conditions := []Concept{sub}
		if k.kind == and {
			conditions = slices.Clone(k.operands)
		}
		for i, c := range conditions {
			conditions[i] = p.trigger(c)
		}
		p.implyAll(conditions, super)
	default:
		p.absorb(p.Or(sub.Not(), super))
	}
}

// absorb states that everything is an instance of clause.
func (p *Program) absorb(clause Concept) {
	head := []Concept{clause}
	switch k := p.concepts[clause]; k.kind {
	case or:
		head = slices.Clone(k.operands)
	case and:
		for _, operand := range k.operands {
			p.absorb(operand)
		}
		return
	case all:
		p.addRange(k.role, k.filler)
		return
	}
	if clause == Top {
		return
	}
	// Disjuncts move to the body, the cheapest first, until the rule has a
	// condition and leaves no choice.
	var body []Concept
	settled := func(head int) bool { return head == 0 || head == 1 && len(body) > 0 }
	for _, movable := range []func(Concept) bool{p.isName, p.isDetectable} {
		for i := len(head) - 1; i >= 0 && !settled(len(head)); i-- {
			if condition := head[i].Not(); condition != Top && movable(condition) {
				body, head = append(body, p.trigger(condition)), slices.Delete(head, i, i+1)
			}
		}
	}
	if !settled(len(head)) {
		for _, disjunct := range head {
			if t := p.trigger(disjunct.Not()); t != Top {
				body = append(body, t)
			}
		}
	}
	p.implyAll(body, p.Or(head...))
}

// maxPairwise is the most disjoint classes that get a rule for each pair.
const maxPairwise = 12

// separate states that the concepts at different positions share no instance.
func (p *Program) separate(concepts []Concept) {
	if len(concepts) <= maxPairwise {
		for i, a := range concepts {
			for _, b := range concepts[:i] {
				p.subsume(p.And(a, b), Bottom)
			}
		}
		return
	}
	// Each implies its position in binary, so any two disagree on a digit.
	for digit := range bits.Len(uint(len(concepts) - 1)) {
		one := p.newAtom()
		for i, c := range concepts {
			p.subsume(c, one^Concept(i>>digit&1))
		}
	}
}
