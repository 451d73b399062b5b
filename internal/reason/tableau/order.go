package tableau

import "github.com/rdfstore/rdfstore/internal/reason/owl"

// Order returns named classes in a good order for asking about them: as far as
// cycles allow, each comes after those that its axioms mention, so that what was
// learned of those is at hand.
func (p *Program) Order(classes []owl.Class) []owl.Class {
	standsFor := map[Concept][]owl.Class{}
	concepts := p.Classes(classes)
	for i, c := range concepts {
		standsFor[c] = append(standsFor[c], classes[i])
	}
	ordered := make([]owl.Class, 0, len(classes))
	var seen bitset
	var visit func(c Concept)
	visit = func(c Concept) {
		if seen.has(int(c)) {
			return
		}
		seen.set(int(c))
		k := &p.concepts[c]
		if k.kind == atLeast {
			visit(k.filler)
		}
		for _, operand := range k.operands {
			visit(operand)
		}
		if k.rules != nil {
			for _, implied := range k.rules.implies {
				visit(implied)
			}
		}
		ordered = append(ordered, standsFor[c]...)
	}
	for _, c := range concepts {
		visit(c)
	}
	return ordered
}
