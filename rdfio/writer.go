package rdfio

import (
	"errors"
	"fmt"
	"io"

	"github.com/rdfstore/rdfstore/rdf"
)

// ErrNamedGraph is matched by the error for a quad in a named graph, given to a
// [Writer] whose format would have to drop the name.
var ErrNamedGraph = errors.New("the format cannot hold graph names")

// ErrUnwritable is matched by the error for a term that is valid, but that the
// format of a [Writer] has no way to write. JSON-LD has no triple terms. RDF/XML
// lacks most control characters, and predicates that do not end in an XML name.
var ErrUnwritable = errors.New("the data does not fit the format")

func unwritable(format, what string, where fmt.Stringer) error {
	return fmt.Errorf("%w: %s cannot hold %s %.200s; write N-Quads, Turtle or TriG", ErrUnwritable, format, what, where)
}

// WriteOptions adjusts a [Writer]. The zero value is ready to use.
type WriteOptions struct {
	// Prefixes maps names such as "foaf" to the namespaces that they shorten in
	// Turtle, TriG, RDF/XML and JSON-LD, as far as the format can declare them. The
	// names rdf, rdfs, owl and xsd are always known, but JSON-LD that is given no
	// prefixes is in expanded form.
	Prefixes map[string]string

	// Canonical spells N-Triples and N-Quads in the canonical form of RDF 1.2, which
	// leaves the control characters from U+0080 to U+009F unescaped. To order the
	// lines and name the blank nodes canonically too, use [Canonicalize].
	Canonical bool

	// FromRDF, if set, makes JSON-LD what the standard's algorithm gives. That is in
	// expanded form, needs the whole dataset in memory, and is not exact: it drops
	// rdf:type rdf:List from lists, respells rdf:JSON literals and refuses bad ones.
	FromRDF *FromRDFOptions
}

// Writer streams quads in any [Format] but OFN. Turtle, TriG and RDF/XML group neighbouring
// quads that share a subject, so sorted input reads best. JSON-LD is grouped 50,000
// quads at a time, and has @list only in a document of no more than that.
//
// Blank nodes keep their labels where they can, and are renamed where a label
// is not valid or is shared by two scopes. Control characters are escaped. What
// the format cannot hold is an error, and is never left out.
//
// A Writer buffers its output and is for one goroutine. End it with
// [Writer.Close] or [Writer.Abort].
type Writer struct {
	out      output
	encoder  documentEncoder
	format   Format
	headDone bool
}

// documentEncoder is one format. The methods that take dst append to it.
type documentEncoder interface {
	// head returns the start of the document. It is called when the first buffer
	// is ready, and more tells whether others may follow.
	head(more bool) []byte
	quad(dst []byte, q rdf.Quad) ([]byte, error)
	// tail appends any quads held back and, if the document is complete, its end.
	tail(dst []byte, complete bool) ([]byte, error)
}

// NewWriter returns a Writer of the given format.
func NewWriter(w io.Writer, format Format, options WriteOptions) (*Writer, error) {
	encoder, err := newDocumentEncoder(format, options)
	if err != nil {
		return nil, err
	}
	return &Writer{out: newOutput(w), encoder: encoder, format: format}, nil
}

func newDocumentEncoder(format Format, options WriteOptions) (documentEncoder, error) {
	switch {
	case format == NTriples || format == NQuads:
		return &lineEncoder{canonical: options.Canonical}, nil
	case options.Canonical:
		return nil, fmt.Errorf("%q has no canonical form: choose nq or nt", string(format))
	case format == Turtle || format == TriG:
		e := new(turtleEncoder)
		return e, e.speller.setPrefixes(options.Prefixes)
	case format == RDFXML:
		return newRDFXMLEncoder(options)
	case format == JSONLD:
		return newJSONLDEncoder(options)
	}
	return nil, fmt.Errorf("cannot write %q: choose nq, trig, nt, ttl, jsonld or rdfxml", string(format))
}

// Write adds a quad, which must pass [rdf.Quad.Validate]. After an error, every
// later call fails too.
func (w *Writer) Write(q rdf.Quad) error {
	if err := w.out.usable(); err != nil {
		return err
	}
	if err := q.Validate(); err != nil {
		return w.out.fail(err)
	}
	if !q.Graph.IsZero() && (w.format == NTriples || w.format == Turtle || w.format == RDFXML) {
		return w.out.fail(fmt.Errorf("%w such as %.200s: write N-Quads or TriG", ErrNamedGraph, q.Graph))
	}
	buf, err := w.encoder.quad(w.out.buf, q)
	if err != nil {
		return w.out.fail(err)
	}
	if w.out.buf = buf; w.out.full() {
		w.writeHead(true)
		w.out.flush()
	}
	return w.out.err
}

func (w *Writer) writeHead(more bool) {
	if !w.headDone {
		w.headDone = true
		w.out.write(w.encoder.head(more))
	}
}

// Close finishes the document and writes what is buffered. It does not close
// the underlying writer. If a Write has failed, it acts as [Writer.Abort] and
// returns that error.
func (w *Writer) Close() error {
	if w.out.closed() {
		return w.out.err
	}
	buf, err := w.encoder.tail(w.out.buf, w.out.err == nil)
	w.out.buf = buf
	_ = w.out.fail(err)
	w.writeHead(false)
	return w.out.close()
}

// Abort gives up the document. It ends the output with a line that states the cause
// and does not parse, so that no reader takes the part for the whole. What is buffered
// comes before that, except in RDF/XML and JSON-LD. After Close it does nothing, so
// it can be deferred.
func (w *Writer) Abort(cause error) {
	w.out.abort(cause)
	_ = w.Close()
}
