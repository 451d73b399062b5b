package rdfxml

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/format/xmlread"
	"github.com/rdfstore/rdfstore/internal/term/iri"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
)

// inherited is what an element takes from those around it.
type inherited struct {
	base, language string
	direction      string // its:dir, as written
	rdf12          bool   // rdf:version announces RDF 1.2
}

// element is a start tag with its names resolved and its attributes sorted.
type element struct {
	inherited
	tag        string            // as written
	name       string            // an IRI
	syntax     map[string]string // rdf:about and the like, by local name
	properties []property
}

type property struct{ name, value string }

var (
	syntaxAttributes = []string{"ID", "about", "nodeID", "resource", "parseType", "datatype"}
	// The attributes that RDF 1.2 adds. As elements, their names mean what they did before.
	annotationAttributes = []string{"annotation", "annotationNodeID"}
	// Names of RDF's namespace that can name neither a class nor a property.
	reservedNames = append([]string{"RDF", "aboutEach", "aboutEachPrefix", "bagID"}, syntaxAttributes...)
	// Attributes that early documents wrote without a prefix.
	unqualified = []string{"ID", "about", "resource", "parseType", "type"}
)

// isReserved reports whether name is reserved, or is one of the other names.
func isReserved(name string, others ...string) bool {
	local, ok := strings.CutPrefix(name, vocab.RDF)
	return ok && (slices.Contains(reservedNames, local) || slices.Contains(others, local))
}

func (p *parser) element(start *xmlread.Token, outer inherited) (*element, error) {
	e := &element{inherited: outer, tag: start.Name.Written, name: start.Name.Space + start.Name.Local}
	if start.Name.Space == "" {
		return nil, p.fail(e.tag, "the element has no namespace, so this XML does not seem to be RDF/XML")
	}
	for _, a := range start.Attrs {
		if err := p.attribute(e, a); err != nil {
			return nil, err
		}
	}
	p.settleDirection(e)
	return e, nil
}

func (p *parser) attribute(e *element, a xmlread.Attr) error {
	switch a.Name.Written {
	case "xml:lang":
		e.language = a.Value
	case "xml:base":
		if e.base = iri.Resolve(e.base, a.Value); len(e.base) > turtle.MaxNamespace {
			return p.exceed(turtle.NamespaceTooLong())
		}
	}
	if tag := a.Name.Written; len(tag) >= 3 && strings.EqualFold(tag[:3], "xml") {
		return nil
	}
	namespace := cmp.Or(a.Name.Space, vocab.RDF)
	if a.Name.Space == "" && !slices.Contains(unqualified, a.Name.Local) {
		return p.fail(a.Name.Local, "the attribute has no namespace, which RDF/XML does not allow")
	}
	switch name := namespace + a.Name.Local; {
	case name == vocab.RDF+"version" && (isRDF12(a.Value) || a.Value == "1.1" && !p.isLenient()):
		e.rdf12 = isRDF12(a.Value)
	case namespace == vocab.RDF && (slices.Contains(syntaxAttributes, a.Name.Local) || slices.Contains(annotationAttributes, a.Name.Local)):
		if e.has(a.Name.Local) {
			return p.fail(a.Name.Written, "the attribute is repeated")
		}
		if e.syntax == nil {
			e.syntax = map[string]string{}
		}
		e.syntax[a.Name.Local] = a.Value
	case isReserved(name, "li", "Description"):
		return p.fail(a.Name.Written, "this name is not allowed as an attribute")
	default:
		e.properties = append(e.properties, property{name, a.Value})
	}
	return nil
}

func (e *element) isAnnotated() bool { return slices.ContainsFunc(annotationAttributes, e.has) }

func (e *element) has(attribute string) bool {
	_, ok := e.syntax[attribute]
	return ok
}

// allow checks that e has no syntax attributes but the given ones.
func (p *parser) allow(e *element, where string, attributes ...string) error {
	for _, name := range syntaxAttributes {
		if e.has(name) && !slices.Contains(attributes, name) {
			return p.fail(e.tag, "rdf:"+name+" is not allowed "+where)
		}
	}
	return nil
}

// allowOnly is allow, and also refuses property attributes.
func (p *parser) allowOnly(e *element, where string, attributes ...string) error {
	if len(e.properties) > 0 {
		return p.fail(e.tag, "property attributes are not allowed "+where)
	}
	return p.allow(e, where, attributes...)
}
