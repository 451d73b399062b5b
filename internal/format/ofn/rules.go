package ofn

import "github.com/rdfstore/rdfstore/rdf"

func swrl(name string) rdf.Term { return rdf.IRI("http://www.w3.org/2003/11/swrl#" + name) }

// atoms gives, for each sort of atom in a rule, its type in RDF, the predicate
// that leads to its class or property, and its signature (see operands).
var atoms = map[string]struct{ class, predicate, signature string }{
	"ClassAtom":                {"ClassAtom", "classPredicate", "CI"},
	"DataRangeAtom":            {"DataRangeAtom", "dataRange", "RL"},
	"ObjectPropertyAtom":       {"IndividualPropertyAtom", "propertyPredicate", "PII"},
	"DataPropertyAtom":         {"DatavaluedPropertyAtom", "propertyPredicate", "UIL"},
	"SameIndividualAtom":       {"SameIndividualAtom", "", "II"},
	"DifferentIndividualsAtom": {"DifferentIndividualsAtom", "", "II"},
	"BuiltInAtom":              {"BuiltinAtom", "builtin", "UL*"},
}

// rule translates the arguments of a DLSafeRule, and returns its node.
func (p *parser) rule(it *item, args []*item) rdf.Term {
	if len(args) != 2 || !isCall(args[0], "Body") || !isCall(args[1], "Head") {
		return p.fail(it, "expected Body(...) and Head(...)")
	}
	n := p.node(swrl("Imp"))
	for i, part := range [...]string{"body", "head"} {
		var members []rdf.Term
		for _, atom := range args[i].args {
			members = append(members, p.atom(atom))
		}
		list := p.list(members)
		for _, cell := range p.triples[len(p.triples)-2*len(members):] {
			if cell[1] == rdfFirst {
				p.add(cell[0], rdfType, swrl("AtomList"))
			}
		}
		p.add(n, swrl(part), list)
	}
	return n
}

func (p *parser) atom(it *item) rdf.Term {
	a, ok := atoms[it.text]
	if !ok || it.kind != call {
		return p.fail(it, "expected an atom of a rule")
	}
	p.inRule = true
	n, operands := p.node(swrl(a.class)), p.operands(it, it.args, a.signature)
	p.inRule = false
	if a.predicate != "" {
		p.add(n, swrl(a.predicate), operands[0])
		operands = operands[1:]
	}
	if a.predicate == "builtin" {
		p.add(n, swrl("arguments"), p.list(operands))
		return n
	}
	p.add(n, swrl("argument1"), operands[0])
	if len(operands) > 1 {
		p.add(n, swrl("argument2"), operands[1])
	}
	return n
}

func (p *parser) variable(it *item) rdf.Term {
	v := p.operands(it, it.args, "U")[0]
	p.add(v, rdfType, swrl("Variable"))
	return v
}
