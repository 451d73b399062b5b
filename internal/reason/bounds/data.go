package bounds

import (
	"encoding/json"
	"slices"
	"sync"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/reason/datarange"
	"github.com/rdfstore/rdfstore/internal/reason/owl"
	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/rdf"
)

// dataSchema is what the axioms say of data properties.
type dataSchema struct {
	sets        *datarange.Map
	definitions map[owl.DataRange]owl.DataRange
	supers      map[owl.DataProperty][]owl.DataProperty
	ranges      map[owl.DataProperty][]owl.DataRange
	tests       map[owl.DataProperty][]valueTest
	counted     map[owl.DataProperty]bool // it has an upper cardinality
	disjoint    map[owl.DataProperty]bool
	witnesses   []dataExistential
}

// valueTest puts in target whatever has a value in a range.
type valueTest struct {
	values owl.DataRange
	target term
}

type dataExistential struct {
	given []term
	owl.ClassExpression
}

func newDataSchema(sets *datarange.Map, axioms []owl.Axiom) dataSchema {
	d := dataSchema{
		sets: sets, definitions: map[owl.DataRange]owl.DataRange{}, supers: map[owl.DataProperty][]owl.DataProperty{},
		ranges: map[owl.DataProperty][]owl.DataRange{}, tests: map[owl.DataProperty][]valueTest{},
		counted: map[owl.DataProperty]bool{}, disjoint: map[owl.DataProperty]bool{},
	}
	for _, a := range axioms {
		if a, ok := a.(owl.DatatypeDefinition); ok {
			d.definitions[a.Datatype] = a.Range
		}
	}
	return d
}

func (c *compiler) dataProperty(p owl.DataProperty) term { return keyOf(c.v.DataPropertyName(p)) }

func (c *compiler) value(from term, p owl.DataProperty, to term) term3 {
	return term3{from, c.dataProperty(p), to}
}

func (c *compiler) complement(r owl.DataRange) owl.DataRange {
	if e := c.v.RangeExpression(r); e.Kind == owl.DataComplementOf {
		return e.Operands[0]
	}
	return c.v.DataNot(r)
}

func (c *compiler) dataAxiom(a owl.Axiom) bool {
	subProperty := func(sub, super owl.DataProperty) {
		c.lower(rule{Head: c.value(x, super, y), Body: []term3{c.value(x, sub, y)}})
		c.data.supers[sub] = append(c.data.supers[sub], super)
	}
	switch a := a.(type) {
	case owl.SubDataPropertyOf:
		subProperty(a.Sub, a.Super)
	case owl.EquivalentDataProperties:
		cycle(a.Properties, subProperty)
	case owl.DisjointDataProperties:
		pairs(a.Properties, func(p, q owl.DataProperty) {
			c.lower(forbid(c.value(x, p, y), c.value(x, q, y)))
			c.data.disjoint[p], c.data.disjoint[q] = true, true
		})
	case owl.DataPropertyDomain:
		c.subClass(c.v.DataSome(a.Property, owl.AnyLiteral), a.Domain)
	case owl.DataPropertyRange:
		c.subClass(owl.Thing, c.v.DataAll(a.Property, a.Range))
		c.data.ranges[a.Property] = append(c.data.ranges[a.Property], a.Range)
	case owl.FunctionalDataProperty:
		c.subClass(owl.Thing, c.v.DataMax(1, a.Property, owl.AnyLiteral))
	case owl.DatatypeDefinition:
		if c.data.definitions[a.Datatype] != a.Range {
			c.Unbounded = "a datatype has two definitions"
		}
	default:
		return false
	}
	return true
}

// valueIn returns the rule that concludes head where x has a value y in a range.
func (c *compiler) valueIn(p owl.DataProperty, values owl.DataRange, head term3) rule {
	r := rule{Head: head, Body: []term3{c.value(x, p, y)}}
	if values != owl.AnyLiteral {
		r.Test, r.On = within, [2]term{y, keyOf(rdf.String(string(c.rangeText(values))))}
	}
	return r
}

func (c *compiler) recogniseValue(p owl.DataProperty, values owl.DataRange, target term) {
	c.lower(c.valueIn(p, values, term3{x, isA, target}))
	c.data.tests[p] = append(c.data.tests[p], valueTest{values, target})
}

func (c *compiler) atMostValues(given []term, e owl.ClassExpression) {
	c.data.counted[e.DataProperty] = true
	two := forbid(append(members(x, given), c.value(x, e.DataProperty, y), c.value(x, e.DataProperty, z))...)
	two.Test, two.On = different, [2]term{y, z}
	if e.Range != owl.AnyLiteral {
		counted := fresh("counted", c.rangeText(e.Range))
		c.lower(c.valueIn(e.DataProperty, e.Range, term3{y, isA, counted}))
		two.Body = append(two.Body, term3{y, isA, counted}, term3{z, isA, counted})
	}
	c.add(two, e.N == 1)
}

func (c *compiler) atLeastValues(given []term, e owl.ClassExpression) {
	if r := c.v.RangeExpression(e.Range); e.N == 0 && r.Kind == owl.DataOneOf && len(r.Literals) == 1 {
		value := keyOf(Regime().Canonical(c.v.LiteralTerm(r.Literals[0])))
		c.lower(rule{Head: c.value(x, e.DataProperty, value), Body: c.about(given)})
		return
	}
	c.data.witnesses = append(c.data.witnesses, dataExistential{given, e})
}

// dataWitnesses deals with the restrictions that ask for a value and do not name it.
// Mostly a new value will do, which passes only the tests that any would. If not, the
// upper bound is void as soon as such a restriction applies.
func (c *compiler) dataWitnesses() {
	for _, w := range c.data.witnesses {
		free, err := c.dataWitness(w)
		if !free || err != nil {
			c.upper(rule{Head: term3{x, keyOf(regime.Void), x}, Body: c.about(w.given)})
		}
	}
}

func (c *compiler) dataWitness(w dataExistential) (free bool, _ error) {
	d, properties := &c.data, reachable(c.data.supers, w.DataProperty)
	allowed := []owl.DataRange{owl.AnyLiteral}
	for _, p := range properties {
		allowed = append(allowed, d.ranges[p]...)
	}
	and := func(ranges ...owl.DataRange) owl.DataRange {
		return c.v.InternRange(owl.DataRangeExpression{Kind: owl.DataIntersectionOf, Operands: ranges})
	}
	var err error
	size := func(r owl.DataRange) (n int64) {
		var set *datarange.Set
		if err == nil {
			set, err = d.sets.Set(r)
		}
		if err == nil {
			n, err = set.Size()
		}
		return n
	}
	possible := and(and(allowed...), w.Range)
	plain, free := possible, true
	for _, p := range properties {
		for _, t := range d.tests[p] {
			if size(and(possible, c.complement(t.values))) > 0 {
				plain = and(plain, c.complement(t.values))
			} else if err == nil {
				c.implies(w.given, t.target)
			}
		}
		// Where values are counted, any that is there already must serve.
		serves := p == w.DataProperty && w.N == 0 && size(and(and(allowed...), c.complement(w.Range))) == 0
		free = free && !d.disjoint[p] && (!d.counted[p] || serves)
	}
	return size(plain) == datarange.Many && free, err
}

// reachable returns start and all that edges lead to from it.
func reachable[T comparable](edges map[T][]T, start T) []T {
	all, seen := []T{start}, map[T]bool{start: true}
	for i := 0; i < len(all); i++ {
		for _, next := range edges[all[i]] {
			if !seen[next] {
				seen[next], all = true, append(all, next)
			}
		}
	}
	return all
}

// writtenRange is a data range that needs no vocabulary.
type writtenRange struct {
	Kind     owl.DataRangeKind `json:"k,omitempty"`
	Name     term              `json:"n,omitempty"`
	Operands []writtenRange    `json:"o,omitempty"`
	Literals []term            `json:"l,omitempty"` // those listed, or the values of the facets
	Facets   []int             `json:"f,omitempty"`
}

func (c *compiler) rangeText(r owl.DataRange) term {
	text, _ := json.Marshal(c.writeRange(r)) // it has nothing but strings and numbers
	return term(text)
}

func (c *compiler) writeRange(r owl.DataRange) writtenRange {
	if definition, found := c.data.definitions[r]; found {
		return c.writeRange(definition) // OWL 2 DL allows no cycle of them
	}
	e := c.v.RangeExpression(r)
	w := writtenRange{Kind: e.Kind, Name: keyOf(e.Name)}
	for _, operand := range e.Operands {
		w.Operands = append(w.Operands, c.writeRange(operand))
	}
	for _, l := range e.Literals {
		w.Literals = append(w.Literals, keyOf(c.v.LiteralTerm(l)))
	}
	slices.Sort(w.Literals)
	for _, f := range e.Facets {
		w.Literals, w.Facets = append(w.Literals, keyOf(c.v.LiteralTerm(f.Value))), append(w.Facets, int(f.Facet))
	}
	return w
}

func (w writtenRange) in(v *owl.Vocabulary) owl.DataRange {
	e := owl.DataRangeExpression{Kind: w.Kind, Name: w.Name.decoded()}
	for _, operand := range w.Operands {
		e.Operands = append(e.Operands, operand.in(v))
	}
	for i, key := range w.Literals {
		if l := v.Literal(key.decoded()); i < len(w.Facets) {
			e.Facets = append(e.Facets, owl.FacetRestriction{Facet: owl.Facet(w.Facets[i]), Value: l})
		} else {
			e.Literals = append(e.Literals, l)
		}
	}
	return v.InternRange(e)
}

// decodeRange returns the test for the literals of a range.
func decodeRange(text string) (func(rdf.Term) bool, error) {
	var w writtenRange
	if json.Unmarshal([]byte(text), &w) != nil {
		return nil, errs.Corrupt("a stored data range is unreadable")
	}
	v := owl.NewVocabulary()
	r := w.in(v)
	set, err := datarange.NewMap(v, nil).Set(r)
	var mu sync.Mutex // a set may build its automata as it is asked
	return func(t rdf.Term) bool {
		value, err := datarange.ParseValue(t)
		mu.Lock()
		defer mu.Unlock()
		return err == nil && set.Contains(value)
	}, err
}

func haveDifferentValues(a, b rdf.Term) bool {
	v, err := datarange.ParseValue(a)
	w, failure := datarange.ParseValue(b)
	return err == nil && failure == nil && v != w
}
