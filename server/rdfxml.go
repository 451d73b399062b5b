package server

import (
	"bufio"
	"encoding/xml"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"unicode"

	"github.com/rdfstore/rdfstore/internal/term/lex"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// rdfxmlWriter writes the plainest RDF/XML, a description to a triple. Clients
// such as SPARQLWrapper and rdflib ask for nothing else unless they are told to.
// The blank nodes of one document must be of one scope.
type rdfxmlWriter struct {
	out *bufio.Writer
	err error
}

func newRDFXMLWriter(w io.Writer) *rdfxmlWriter {
	writer := &rdfxmlWriter{out: bufio.NewWriterSize(w, 64<<10)}
	writer.markup(xml.Header, `<rdf:RDF xmlns:rdf="`, vocab.RDF, "\">\n")
	return writer
}

// syntaxNames mean something else as an element.
var syntaxNames = []string{
	"RDF", "ID", "about", "parseType", "resource", "nodeID", "datatype", "Description", "li", "aboutEach", "aboutEachPrefix", "bagID",
}

func (w *rdfxmlWriter) Write(q rdf.Quad) error {
	predicate := q.Predicate.Value()
	name := strings.TrimLeftFunc(predicate[len(strings.TrimRightFunc(predicate, lex.IsNCNameChar)):], func(r rune) bool {
		return r != '_' && !unicode.IsLetter(r)
	})
	namespace := strings.TrimSuffix(predicate, name)
	if name == "" || namespace == vocab.RDF && slices.Contains(syntaxNames, name) {
		return cannotHold("the predicate " + q.Predicate.String())
	}
	w.markup("<rdf:Description")
	w.node("rdf:about", q.Subject)
	w.markup("><p:", name)
	w.attribute("xmlns:p", namespace)
	switch o := q.Object; {
	case o.Kind() != rdf.KindLiteral:
		w.node("rdf:resource", o)
	case o.Language() != "":
		w.attribute("xml:lang", o.Language())
	case o.Datatype() != vocab.XSDString:
		w.attribute("rdf:datatype", o.Datatype())
	}
	if w.markup(">"); q.Object.Kind() == rdf.KindLiteral {
		w.text(q.Object.Value())
	}
	w.markup("</p:", name, "></rdf:Description>\n")
	return w.err
}

func cannotHold(what string) error {
	return refuse(http.StatusNotAcceptable, "RDF/XML cannot hold %.200s: ask for text/turtle", what)
}

func (w *rdfxmlWriter) node(attribute string, t rdf.Term) {
	if t.Kind() == rdf.KindBlank {
		w.attribute("rdf:nodeID", "n"+t.Value())
	} else {
		w.attribute(attribute, t.Value())
	}
}

func (w *rdfxmlWriter) attribute(name, value string) {
	w.markup(" ", name, `="`)
	w.text(value)
	w.markup(`"`)
}

func (w *rdfxmlWriter) text(s string) {
	for _, r := range s {
		if w.err == nil && (r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF) {
			w.err = cannotHold(fmt.Sprintf("the character %U", r))
		}
	}
	if w.err == nil {
		w.err = xml.EscapeText(w.out, []byte(s))
	}
}

func (w *rdfxmlWriter) markup(parts ...string) {
	for i := 0; i < len(parts) && w.err == nil; i++ {
		_, w.err = w.out.WriteString(parts[i])
	}
}

func (w *rdfxmlWriter) Close() error {
	w.markup("</rdf:RDF>\n")
	return w.out.Flush()
}

// Abort has nothing to add: without its end tag the document does not parse.
func (*rdfxmlWriter) Abort(error) {}
