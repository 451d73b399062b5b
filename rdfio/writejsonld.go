package rdfio

import (
	"fmt"
	"slices"

	"github.com/rdfstore/rdfstore/internal/format/jsonld"
	"github.com/rdfstore/rdfstore/rdf"
)

// FromRDFOptions are the options of the algorithm "Serialize RDF as JSON-LD" in
// JSON-LD 1.1 Processing Algorithms and API. See [WriteOptions].
type FromRDFOptions struct {
	// UseNativeTypes writes booleans, integers and doubles as those of JSON.
	UseNativeTypes bool
	// UseRDFType writes rdf:type as a property, not as @type.
	UseRDFType bool
	// RDFDirection, if it is "i18n-datatype" or "compound-literal", turns that way to
	// record a base direction in RDF 1.1 into @direction.
	RDFDirection string
}

type jsonldEncoder struct {
	nodes   jsonld.Encoder
	speller speller
	names   map[string]bool // of the prefixes
	label   []byte
}

func newJSONLDEncoder(options WriteOptions) (*jsonldEncoder, error) {
	e := &jsonldEncoder{names: map[string]bool{}}
	if o := options.FromRDF; o != nil {
		if !slices.Contains([]string{"", jsonld.I18NDatatype, jsonld.CompoundLiteral}, o.RDFDirection) {
			return nil, fmt.Errorf("unknown RDFDirection %q: choose %s or %s", o.RDFDirection, jsonld.I18NDatatype, jsonld.CompoundLiteral)
		}
		e.nodes.FromRDF = new(jsonld.FromRDF(*o))
	}
	if len(options.Prefixes) == 0 || options.FromRDF != nil {
		return e, nil
	}
	if err := e.speller.setPrefixes(options.Prefixes); err != nil {
		return nil, err
	}
	var namespaces []string
	for _, p := range e.speller.prefixes {
		namespaces = append(namespaces, p.namespace)
	}
	e.speller.keepPrefixes(func(p prefix) bool { return jsonld.CanDeclare(p.name, p.namespace, namespaces) })
	for _, p := range e.speller.prefixes {
		e.names[p.name] = true
	}
	e.nodes.Context = e
	return e, nil
}

// Shorten is for jsonld.Context.
func (e *jsonldEncoder) Shorten(iri string) (name, suffix string, ok bool) {
	p := e.speller.prefixOf(iri)
	if p == nil {
		return "", "", false
	}
	p.used = true
	return p.name, iri[len(p.namespace):], true
}

// Defines is for jsonld.Context.
func (e *jsonldEncoder) Defines(name string) bool { return e.names[name] }

func (e *jsonldEncoder) head(more bool) []byte {
	if e.nodes.Context == nil {
		return []byte("[")
	}
	head := []byte(`{"@context": {`)
	for i, p := range e.speller.toDeclare(more) {
		if i > 0 {
			head = append(head, ',')
		}
		head = appendJSONString(append(head, "\n  \""+p.name+`": `...), p.namespace)
	}
	return append(head, "\n}, \"@graph\": ["...)
}

func (e *jsonldEncoder) quad(dst []byte, q rdf.Quad) ([]byte, error) {
	if q.Object.Kind() == rdf.KindTriple {
		return dst, unwritable("JSON-LD", "a triple term", q.Object)
	}
	q.Subject, q.Object, q.Graph = e.relabel(q.Subject), e.relabel(q.Object), e.relabel(q.Graph)
	return e.nodes.Append(dst, q), nil
}

// relabel moves a blank node to the zero scope.
func (e *jsonldEncoder) relabel(t rdf.Term) rdf.Term {
	if t.Kind() != rdf.KindBlank {
		return t
	}
	if e.label = e.speller.labels.append(e.label[:0], t); string(e.label) == t.Value() {
		return rdf.Blank(t.Value())
	}
	return rdf.Blank(string(e.label))
}

func (e *jsonldEncoder) tail(dst []byte, complete bool) ([]byte, error) {
	if !complete {
		return dst[:0], nil
	}
	dst, err := e.nodes.Finish(dst)
	if err != nil {
		return dst[:0], err
	}
	if e.nodes.Context == nil {
		return append(dst, "\n]\n"...), nil
	}
	return append(dst, "\n]}\n"...), nil
}
