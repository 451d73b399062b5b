package rdfio

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/format/xmlread"
	"github.com/rdfstore/rdfstore/internal/term/lex"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// rdfxmlEncoder writes an rdf:Description for each run of quads with one subject.
type rdfxmlEncoder struct {
	xmlText
	speller  speller
	prefixes map[string]int // by namespace, an index of speller.prefixes
	headDone bool           // a new namespace has to be declared where it is used
	invented int            // prefix names
	spare    string         // the name of such a namespace

	subject    rdf.Term                // of the open description
	properties map[string]propertyName // a cache, by predicate
	unnamed    rdf.Term                // the last predicate that cannot be an element
}

// propertyName is a predicate as the name of an element.
type propertyName struct{ name, declaration string }

func newRDFXMLEncoder(options WriteOptions) (*rdfxmlEncoder, error) {
	e := &rdfxmlEncoder{prefixes: map[string]int{}, properties: map[string]propertyName{}}
	if err := e.speller.setPrefixes(options.Prefixes); err != nil {
		return nil, err
	}
	e.speller.keepPrefixes(func(p prefix) bool {
		return p.name != "rdf" && p.name != "its" && !strings.HasPrefix(strings.ToLower(p.name), "xml") && canBind(p.namespace)
	})
	e.speller.prefixes = append(e.speller.prefixes, prefix{name: "rdf", namespace: vocab.RDF, used: true})
	for i, p := range e.speller.prefixes {
		e.prefixes[p.namespace] = i
	}
	return e, nil
}

func canBind(namespace string) bool {
	return namespace != xmlread.XMLNSNamespace && namespace != xmlread.XMLNamespace && len(namespace) <= turtle.MaxNamespace &&
		!strings.ContainsFunc(namespace, func(r rune) bool { return !fitsXML(r) })
}

func (e *rdfxmlEncoder) head(more bool) []byte {
	e.headDone, e.spare = true, e.inventName()
	head := []byte(xmlDeclaration + "<rdf:RDF")
	for _, p := range e.speller.toDeclare(more) {
		head = e.appendAttribute(append(head, "\n   "...), strings.TrimSuffix("xmlns:"+p.name, ":"), p.namespace)
	}
	return append(head, ">\n"...)
}

func (e *rdfxmlEncoder) inventName() string {
	for {
		e.invented++
		name := "ns" + strconv.Itoa(e.invented)
		if !slices.ContainsFunc(e.speller.prefixes, func(p prefix) bool { return p.name == name }) {
			return name
		}
	}
}

const endDescription = "  </rdf:Description>\n"

func (e *rdfxmlEncoder) quad(dst []byte, q rdf.Quad) ([]byte, error) {
	if q.Subject != e.subject {
		if !e.subject.IsZero() {
			dst = append(dst, endDescription...)
		}
		e.subject = q.Subject
		dst = append(e.appendNode(append(dst, "  <rdf:Description"...), "rdf:about", q.Subject), ">\n"...)
	}
	dst = append(e.appendProperty(append(dst, "    "...), q.Predicate, q.Object), '\n')
	switch {
	case !e.unnamed.IsZero():
		return dst, unwritable("RDF/XML", "the predicate", e.unnamed)
	case e.unfit != "":
		return dst, unwritable("RDF/XML", "the character "+e.unfit+" in", q)
	}
	return dst, nil
}

func (e *rdfxmlEncoder) appendNode(dst []byte, attribute string, t rdf.Term) []byte {
	if t.Kind() != rdf.KindBlank {
		return e.appendAttribute(dst, attribute, t.Value())
	}
	dst = append(dst, ` rdf:nodeID="`...)
	start := len(dst)
	// An XML name cannot start with a digit.
	if dst = e.speller.labels.append(dst, t); lex.IsDigit(dst[start]) || dst[start] == '_' {
		dst = slices.Insert(dst, start, '_')
	}
	return append(dst, '"')
}

func (e *rdfxmlEncoder) appendProperty(dst []byte, predicate, o rdf.Term) []byte {
	property := e.property(predicate)
	dst = append(append(append(dst, '<'), property.name...), property.declaration...)
	if o.Kind() == rdf.KindTriple || o.Direction() != rdf.NoDirection {
		dst = append(dst, ` rdf:version="1.2"`...)
	}
	switch o.Kind() {
	case rdf.KindTriple:
		t, _ := o.Triple()
		dst = e.appendNode(append(dst, ` rdf:parseType="Triple"><rdf:Description`...), "rdf:about", t[0])
		dst = append(e.appendProperty(append(dst, '>'), t[1], t[2]), "</rdf:Description>"...)
	case rdf.KindLiteral:
		if o.Language() != "" {
			dst = e.appendLanguage(dst, o)
		} else if o.Datatype() != vocab.XSDString {
			dst = e.appendAttribute(dst, "rdf:datatype", o.Datatype())
		}
		dst = e.appendText(append(dst, '>'), o.Value())
	default:
		return append(e.appendNode(dst, "rdf:resource", o), "/>"...)
	}
	return append(append(append(dst, "</"...), property.name...), '>')
}

// syntaxNames, in the namespace of RDF, mean something else as an element.
var syntaxNames = []string{
	"RDF", "ID", "about", "parseType", "resource", "nodeID", "datatype", "Description", "li", "aboutEach", "aboutEachPrefix", "bagID",
}

func (e *rdfxmlEncoder) property(predicate rdf.Term) propertyName {
	const maxCached = 4096
	iri := predicate.Value()
	if known, ok := e.properties[iri]; ok {
		return known
	}
	local := strings.TrimLeftFunc(iri[len(strings.TrimRightFunc(iri, lex.IsNCNameChar)):], func(r rune) bool { return !lex.IsNameStart(r) })
	namespace := strings.TrimSuffix(iri, local)
	if local == "" || !canBind(namespace) || namespace == vocab.RDF && slices.Contains(syntaxNames, local) {
		e.unnamed = predicate
		return propertyName{}
	}
	name, declaration := e.prefixFor(namespace)
	if len(e.properties) == maxCached {
		clear(e.properties)
	}
	e.properties[iri] = propertyName{strings.TrimPrefix(name+":"+local, ":"), declaration}
	return e.properties[iri]
}

// prefixFor returns the name of a namespace and, if the head does not declare it,
// the attribute that does.
func (e *rdfxmlEncoder) prefixFor(namespace string) (name, declaration string) {
	i, known := e.prefixes[namespace]
	if !known && e.headDone {
		return e.spare, string(e.appendAttribute(nil, "xmlns:"+e.spare, namespace))
	}
	if !known {
		i = len(e.speller.prefixes)
		e.prefixes[namespace] = i
		e.speller.prefixes = append(e.speller.prefixes, prefix{name: e.inventName(), namespace: namespace})
	}
	e.speller.prefixes[i].used = true
	return e.speller.prefixes[i].name, ""
}

func (e *rdfxmlEncoder) tail(dst []byte, complete bool) ([]byte, error) {
	if !complete {
		return dst[:0], nil
	}
	if !e.subject.IsZero() {
		dst = append(dst, endDescription...)
	}
	return append(dst, "</rdf:RDF>\n"...), nil
}
