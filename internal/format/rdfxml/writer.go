package rdfxml

import (
	"bufio"
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/format/xmlread"
	"github.com/rdfstore/rdfstore/internal/term/lex"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// Writer writes the plainest RDF/XML, a description to a triple. Clients
// such as SPARQLWrapper and rdflib ask for nothing else unless they are told to.
// The blank nodes of one document must be of one scope.
type Writer struct {
	out *bufio.Writer
	err error
}

// NewWriter starts a document.
func NewWriter(w io.Writer) *Writer {
	writer := &Writer{out: bufio.NewWriterSize(w, 64<<10)}
	writer.markup(xml.Header, `<rdf:RDF xmlns:rdf="`, vocab.RDF, "\">\n")
	return writer
}

// syntaxNames mean something else as an element.
var syntaxNames = []string{
	"RDF", "ID", "about", "parseType", "resource", "nodeID", "datatype", "Description", "li", "aboutEach", "aboutEachPrefix", "bagID",
}

// Write writes the triple of q. One that RDF/XML cannot hold gives an *UnwritableError.
func (w *Writer) Write(q rdf.Quad) error {
	predicate := q.Predicate.Value()
	name := strings.TrimLeftFunc(predicate[len(strings.TrimRightFunc(predicate, lex.IsNCNameChar)):], func(r rune) bool {
		return !lex.IsNameStart(r)
	})
	namespace := strings.TrimSuffix(predicate, name)
	if name == "" || namespace == xmlread.XMLNSNamespace || namespace == vocab.RDF && slices.Contains(syntaxNames, name) {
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

// UnwritableError reports a predicate or a character that RDF/XML cannot hold.
type UnwritableError struct{ what string }

func (e *UnwritableError) Error() string { return fmt.Sprintf("RDF/XML cannot hold %.200s", e.what) }

func cannotHold(what string) error { return &UnwritableError{what} }

func (w *Writer) node(attribute string, t rdf.Term) {
	if t.Kind() == rdf.KindBlank {
		w.attribute("rdf:nodeID", "n"+t.Value())
	} else {
		w.attribute(attribute, t.Value())
	}
}

func (w *Writer) attribute(name, value string) {
	w.markup(" ", name, `="`)
	w.text(value)
	w.markup(`"`)
}

func (w *Writer) text(s string) {
	for _, r := range s {
		if w.err == nil && (r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF) {
			w.err = cannotHold(fmt.Sprintf("the character %U", r))
		}
	}
	if w.err == nil {
		w.err = xml.EscapeText(w.out, []byte(s))
	}
}

func (w *Writer) markup(parts ...string) {
	for i := 0; i < len(parts) && w.err == nil; i++ {
		_, w.err = w.out.WriteString(parts[i])
	}
}

// Close ends the document.
func (w *Writer) Close() error {
	w.markup("</rdf:RDF>\n")
	return w.out.Flush()
}

// Abort has nothing to add: without its end tag the document does not parse.
func (*Writer) Abort(error) {}
