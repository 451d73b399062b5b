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

// WriteOptions adjusts a [Writer]. The zero value is ready to use.
type WriteOptions struct {
	// Prefixes maps names such as "foaf" to the namespaces that they shorten
	// in Turtle and TriG. The names rdf, rdfs, owl and xsd are always known.
	Prefixes map[string]string
}

// Writer streams quads as N-Triples, N-Quads, Turtle or TriG. Turtle and TriG
// group neighbouring quads that share a graph, subject or predicate, so sorted
// input reads best.
//
// Blank nodes keep their labels where they can, and are renamed where a label
// is not valid or is shared by two scopes. Control characters are escaped.
//
// A Writer buffers its output and is for one goroutine. End it with
// [Writer.Close] or [Writer.Abort].
type Writer struct {
	out     output
	speller speller
	format  Format
	turtle  turtleState
}

// NewWriter returns a Writer of the given format. RDF/XML and JSON-LD cannot be
// written.
func NewWriter(w io.Writer, format Format, options WriteOptions) (*Writer, error) {
	writer := &Writer{format: format}
	switch format {
	case NTriples, NQuads:
	case Turtle, TriG:
		if err := writer.speller.setPrefixes(options.Prefixes); err != nil {
			return nil, err
		}
	default:
		return nil, fmt.Errorf("cannot write %q: choose nq, trig, nt or ttl", string(format))
	}
	writer.out = newOutput(w)
	return writer, nil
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
	if !q.Graph.IsZero() && (w.format == NTriples || w.format == Turtle) {
		return w.out.fail(fmt.Errorf("%w such as %.200s: write N-Quads or TriG", ErrNamedGraph, q.Graph))
	}
	if w.format == NTriples || w.format == NQuads {
		w.appendLine(q)
	} else {
		w.appendTurtle(q)
	}
	if w.out.full() {
		w.declarePrefixes(true)
		w.out.flush()
	}
	return w.out.err
}

func (w *Writer) appendLine(q rdf.Quad) {
	buf := append(w.speller.full(w.out.buf, q.Subject), ' ')
	buf = append(q.Predicate.Append(buf), ' ')
	buf = append(w.speller.full(buf, q.Object), ' ')
	if !q.Graph.IsZero() {
		buf = append(w.speller.full(buf, q.Graph), ' ')
	}
	w.out.buf = append(buf, ".\n"...)
}

// Close finishes the document and writes what is buffered. It does not close
// the underlying writer. If a Write has failed, it acts as [Writer.Abort] and
// returns that error.
func (w *Writer) Close() error {
	if w.out.closed() {
		return w.out.err
	}
	w.endGraph()
	w.declarePrefixes(false)
	return w.out.close()
}

// Abort gives up the document. It writes what is buffered and then a line that
// states the cause and does not parse, so that no reader takes the part for the
// whole. After Close it does nothing, so it can be deferred.
func (w *Writer) Abort(cause error) {
	w.out.abort(cause)
	_ = w.Close()
}
