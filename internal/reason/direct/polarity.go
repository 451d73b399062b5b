package direct

import "github.com/rdfstore/rdfstore/internal/reason/owl"

// polarity says how an axiom depends on a class in it. If an axiom is positive in
// a class, it stays entailed when that is replaced by a superclass; if negative,
// by a subclass. It can be both, and then nothing follows.
type polarity uint8

const (
	positive polarity = 1 << iota
	negative
	mixed = positive | negative
)

func (p polarity) flipped() polarity { return p>>1 | p&positive<<1 }

// polarities returns the polarity of each class in an axiom. It returns none for
// the sorts of axiom that are not monotone.
func polarities(v *owl.Vocabulary, a owl.Axiom) map[owl.Class]polarity {
	found := map[owl.Class]polarity{}
	var visit func(p polarity, classes ...owl.Class)
	visit = func(p polarity, classes ...owl.Class) {
		for _, c := range classes {
			if found[c]&p == p {
				continue
			}
			found[c] |= p
			switch e := v.Expression(c); e.Kind {
			case owl.ObjectIntersectionOf, owl.ObjectUnionOf:
				visit(p, e.Operands...)
			case owl.ObjectSomeValuesFrom, owl.ObjectAllValuesFrom, owl.ObjectMinCardinality:
				visit(p, e.Filler)
			case owl.ObjectComplementOf, owl.ObjectMaxCardinality:
				visit(p.flipped(), e.Filler)
			case owl.ObjectExactCardinality:
				visit(mixed, e.Filler)
			default:
			}
		}
	}
	switch a := a.(type) {
	case owl.SubClassOf:
		visit(negative, a.Sub)
		visit(positive, a.Super)
	case owl.DisjointClasses:
		visit(negative, a.Classes...)
	case owl.HasKey:
		visit(negative, a.Class)
	case owl.ClassAssertion:
		visit(positive, a.Class)
	case owl.ObjectPropertyDomain:
		visit(positive, a.Domain)
	case owl.ObjectPropertyRange:
		visit(positive, a.Range)
	case owl.DataPropertyDomain:
		visit(positive, a.Domain)
	}
	return found
}
