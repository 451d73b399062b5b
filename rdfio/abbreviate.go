package rdfio

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/term/lex"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// speller writes terms in Turtle's syntax, which TSV and the table share.
type speller struct {
	labels   labeller
	prefixes []prefix // the longest namespace first

	// byStem finds the few prefixes that could shorten an IRI among the hundreds
	// that a store may hold.
	byStem map[string][]*prefix
}

type prefix struct {
	name, namespace string
	used            bool
}

var standardPrefixes = []prefix{
	{name: "owl", namespace: vocab.OWL},
	{name: "rdf", namespace: vocab.RDF},
	{name: "rdfs", namespace: vocab.RDFS},
	{name: "xsd", namespace: vocab.XSD},
}

// setPrefixes adopts the given prefixes, and the standard ones that they leave free.
func (s *speller) setPrefixes(given map[string]string) error {
	for name, namespace := range given {
		if lex.PrefixLen(name) != len(name) {
			return fmt.Errorf("%q is not a valid prefix name", name)
		}
		// A namespace that is no IRI by itself cannot be declared.
		if rdf.IRI(namespace).Validate() == nil {
			s.prefixes = append(s.prefixes, prefix{name: name, namespace: namespace})
		}
	}
	for _, p := range standardPrefixes {
		if !slices.ContainsFunc(s.prefixes, func(q prefix) bool { return q.name == p.name || q.namespace == p.namespace }) {
			s.prefixes = append(s.prefixes, p)
		}
	}
	slices.SortFunc(s.prefixes, func(a, b prefix) int {
		return cmp.Or(len(b.namespace)-len(a.namespace), strings.Compare(a.name, b.name))
	})
	s.keepPrefixes(func(prefix) bool { return true })
	return nil
}

// keepPrefixes drops the prefixes that a format cannot declare, and indexes the rest.
func (s *speller) keepPrefixes(keep func(prefix) bool) {
	s.prefixes = slices.DeleteFunc(s.prefixes, func(p prefix) bool { return !keep(p) })
	s.byStem = make(map[string][]*prefix)
	for i := range s.prefixes {
		p := &s.prefixes[i]
		s.byStem[stem(p.namespace)] = append(s.byStem[stem(p.namespace)], p)
	}
}

// toDeclare returns the prefixes for the head of a document, by name. One that fits
// in the first buffer declares only those that it uses; if more is to come, any
// may yet be needed.
func (s *speller) toDeclare(more bool) []prefix {
	all := slices.DeleteFunc(slices.Clone(s.prefixes), func(p prefix) bool { return !p.used && !more })
	slices.SortFunc(all, func(a, b prefix) int { return strings.Compare(a.name, b.name) })
	return all
}

// stem returns iri up to its last "/" or "#". A local name holds neither, so an
// IRI has the same stem as any namespace that can shorten it.
func stem(iri string) string {
	end := len(iri)
	for end > 0 && iri[end-1] != '/' && iri[end-1] != '#' {
		end--
	}
	return iri[:end]
}

// full appends t without any abbreviation, as N-Triples needs it.
func (s *speller) full(dst []byte, t rdf.Term) []byte {
	switch t.Kind() {
	case rdf.KindBlank:
		return s.labels.append(append(dst, "_:"...), t)
	case rdf.KindTriple:
		return appendTripleTerm(dst, t, s.full)
	}
	return t.Append(dst)
}

func appendTripleTerm(dst []byte, t rdf.Term, appendPart func([]byte, rdf.Term) []byte) []byte {
	parts, _ := t.Triple()
	dst = append(dst, "<<( "...)
	for _, part := range parts {
		dst = append(appendPart(dst, part), ' ')
	}
	return append(dst, ")>>"...)
}

// short appends the shortest spelling that reads back as t.
func (s *speller) short(dst []byte, t rdf.Term) []byte {
	switch t.Kind() {
	case rdf.KindIRI:
		if p := s.prefixOf(t.Value()); p != nil {
			return p.append(dst, t.Value())
		}
	case rdf.KindTriple:
		return appendTripleTerm(dst, t, s.short)
	case rdf.KindLiteral:
		datatype := t.Datatype()
		if datatype == vocab.XSDString || t.Language() != "" {
			break
		}
		if isBare(t.Value(), datatype) {
			return append(dst, t.Value()...)
		}
		if p := s.prefixOf(datatype); p != nil {
			return p.append(append(rdf.String(t.Value()).Append(dst), "^^"...), datatype)
		}
	}
	return s.full(dst, t)
}

func (s *speller) prefixOf(iri string) *prefix {
	for _, p := range s.byStem[stem(iri)] {
		if local, ok := strings.CutPrefix(iri, p.namespace); ok && isLocalName(local) {
			return p
		}
	}
	return nil
}

// isLocalName reports whether s can follow a prefix as it is.
func isLocalName(s string) bool {
	n, escaped := lex.LocalLen(s)
	return n == len(s) && !escaped
}

func (p *prefix) append(dst []byte, iri string) []byte {
	p.used = true
	return append(append(append(dst, p.name...), ':'), iri[len(p.namespace):]...)
}

// isBare reports whether Turtle reads text, unquoted, as a literal of datatype.
func isBare(text, datatype string) bool {
	if datatype == vocab.XSDBoolean {
		return text == "true" || text == "false"
	}
	return datatype != "" && numberType(text) == datatype
}

// numberType returns the datatype that Turtle gives to text, or "".
func numberType(text string) string {
	n, kind := lex.NumberLen(text)
	switch {
	case n == 0 || n < len(text):
		return ""
	case kind == lex.Integer:
		return vocab.XSDInteger
	case kind == lex.Decimal:
		return vocab.XSDDecimal
	}
	return vocab.XSDDouble
}
