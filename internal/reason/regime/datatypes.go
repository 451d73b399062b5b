package regime

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
	"github.com/rdfstore/rdfstore/rdf"
)

// Datatypes is the sorted IRIs of the datatypes that a regime recognises.
type Datatypes []string

// Recognised returns the datatypes of the named regime, given the user's choice.
func Recognised(name string, chosen []string) (Datatypes, error) {
	if len(chosen) == 0 && (name == D || name == OWLRL) {
		return xsd.Supported(), nil
	}
	all := Datatypes{vocab.XSDString, vocab.RDFLangString} // as RDF 1.1 requires
	if name == OWLRL {
		all = append(all, vocab.XSDInteger, vocab.XSDNonNegativeInteger) // of cardinalities
	}
	for _, iri := range chosen {
		if lookup(iri) == nil {
			return nil, fmt.Errorf("cannot recognise the datatype <%s>: name an XSD datatype by its full IRI, such as %s", iri, vocab.XSDInteger)
		}
		if iri != vocab.RDFDirLangString {
			all = append(all, iri)
		}
	}
	slices.Sort(all)
	return slices.Compact(all), nil
}

func (d Datatypes) has(iri string) bool {
	_, found := slices.BinarySearch(d, iri)
	return found || iri == vocab.RDFDirLangString
}

// directedType is always recognised, as RDF 1.2 requires. It is in no list of Datatypes,
// since its axioms would then be missing from the closures that stores already hold.
var directedType = &xsd.Datatype{IRI: vocab.RDFDirLangString, Space: math.MaxUint8 - 1}

// HaveSpellings reports whether a value of one of the datatypes can be written in several ways.
func (d Datatypes) HaveSpellings() bool {
	return slices.ContainsFunc(d, func(iri string) bool { return iri != vocab.XSDString && iri != vocab.RDFLangString })
}

// literals is what all regimes know about the values of literals.
type literals struct{ datatypes Datatypes }

var (
	rdfType  = term("a")
	illTyped = rdf.String("a literal is not a value of its datatype")
)

func (literals) WellFormed(subject, predicate rdf.Kind) bool {
	return subject != rdf.KindLiteral && predicate == rdf.KindIRI
}

func (l literals) value(t rdf.Term) (xsd.Value, error) {
	if t.Kind() != rdf.KindLiteral || !l.datatypes.has(t.Datatype()) {
		return xsd.Value{}, xsd.ErrUnknownDatatype
	}
	if t.Datatype() == vocab.RDFJSON {
		return jsonValue(t.Value())
	}
	if t.Datatype() == vocab.RDFDirLangString && t.Language() != "" {
		return xsd.Value{Space: directedType.Space, Text: t.Value()}, nil
	}
	return xsd.Parse(t)
}

func (l literals) Canonical(t rdf.Term) rdf.Term {
	v, err := l.value(t)
	if err != nil {
		return t
	}
	return l.spelling(t, &v)
}

// spelling returns the canonical literal for v, the value of t. It has a
// recognised datatype, or it would not denote v.
func (l literals) spelling(t rdf.Term, v *xsd.Value) rdf.Term {
	if datatype := t.Datatype(); datatype == vocab.XSDString || datatype == vocab.RDFLangString || v.Space == directedType.Space {
		return t
	}
	if v.Space == jsonType.Space {
		return rdf.Literal(v.Text, vocab.RDFJSON)
	}
	c := v.Canonical()
	if l.datatypes.has(c.Datatype()) {
		return c
	}
	for _, iri := range l.datatypes {
		if d := lookup(iri); d.Contains(v) && d.Parse(c.Value(), new(xsd.Value)) == nil {
			return rdf.Literal(c.Value(), iri)
		}
	}
	return t
}

// about types a literal with every datatype that holds its value, and reports
// whether it has one.
func (l literals) about(t rdf.Term, emit func(predicate, object rdf.Term)) bool {
	v, err := l.value(t)
	if err != nil {
		if errors.Is(err, xsd.ErrIllTyped) {
			emit(Clash, illTyped)
		}
		return false
	}
	if c := l.spelling(t, &v); c != t {
		emit(Canonical, c)
	}
	for _, d := range bySpace[v.Space] {
		if l.datatypes.has(d.IRI) && d.Contains(&v) {
			emit(rdfType, rdf.IRI(d.IRI))
		}
	}
	return true
}

var bySpace = func() map[xsd.Space][]*xsd.Datatype {
	spaces := make(map[xsd.Space][]*xsd.Datatype)
	for _, iri := range append(xsd.Supported(), vocab.RDFJSON, vocab.RDFDirLangString) {
		d := lookup(iri)
		spaces[d.Space] = append(spaces[d.Space], d)
	}
	return spaces
}()

// declared returns the triples of text for each datatype, put in the place of ?d.
func (l literals) declared(text string) (all []rdf.Triple) {
	shapes := triples(text)
	for _, iri := range l.datatypes {
		for _, t := range shapes {
			for i := range t {
				if t[i].Kind() == rdf.KindVariable {
					t[i] = rdf.IRI(iri)
				}
			}
			all = append(all, t)
		}
	}
	return all
}

func (l literals) axioms() []rdf.Triple { return l.declared("?d $recognised ?d") }

// rules give each triple a twin with canonical literals, and check every claim
// that something is of a datatype which its value does not bear out.
func (l literals) rules() []Rule {
	return []Rule{
		rule("?l $canonical ?c, ?s ?p ?l => ?s ?p ?c, ?p $respelled ?p"),
		rule("?l $canonical ?c, ?l ?p ?o => ?c ?p ?o"),
		rule("?d $recognised ?d | ?x a ?d => ?x $claimed ?d").when(l.unconfirmed, "?x", "?d"),
		constraint("a value is outside a datatype that it must belong to", "?x $claimed ?d").when(l.known, "?x", "?d"),
		constraint("something belongs to two datatypes that share no value", "?x $claimed ?d, ?x $claimed ?e").when(l.disjoint, "?d", "?e"),
	}
}

func (l literals) unconfirmed(t, datatype rdf.Term) bool {
	if t.Datatype() == datatype.Value() {
		return false // so it is, unless it is ill-typed, which is a clash of its own
	}
	v, err := l.value(t)
	return err != nil || !lookup(datatype.Value()).Contains(&v)
}

func (l literals) known(t, _ rdf.Term) bool {
	_, err := l.value(t)
	return err == nil
}

func (l literals) differ(a, b rdf.Term) bool {
	return l.known(a, b) && l.known(b, a) && l.Canonical(a) != l.Canonical(b)
}

func (literals) disjoint(a, b rdf.Term) bool {
	return lookup(a.Value()).Disjoint(lookup(b.Value()))
}

// emptySubclass is for regimes that know rdfs:subClassOf. No datatype is empty.
func (l literals) emptySubclass() Rule {
	return constraint("a datatype is a subclass of one that it shares no value with",
		"?x rdfs:subClassOf ?d, ?x $recognised ?x, ?d $recognised ?d").when(l.disjoint, "?x", "?d")
}
