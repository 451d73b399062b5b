package rdfio

import (
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

const turtleIndent = "    "

// turtleEncoder writes Turtle and TriG.
type turtleEncoder struct {
	speller speller
	last    rdf.Quad // its statement and graph are still open; zero at the start
}

func (e *turtleEncoder) head(more bool) (head []byte) {
	for _, p := range e.speller.toDeclare(more) {
		head = append(head, "@prefix "+p.name+": "+rdf.IRI(p.namespace).String()+" .\n"...)
	}
	if head != nil {
		head = append(head, '\n')
	}
	return head
}

func (e *turtleEncoder) quad(dst []byte, q rdf.Quad) ([]byte, error) {
	margin := ""
	if !q.Graph.IsZero() {
		margin = turtleIndent
	}
	switch {
	case q.Subject != e.last.Subject || q.Graph != e.last.Graph:
		dst = append(e.speller.short(append(e.endStatement(dst, q.Graph), margin...), q.Subject), ' ')
		dst = e.appendPredicate(dst, q.Predicate)
	case q.Predicate != e.last.Predicate:
		dst = e.appendPredicate(append(append(append(dst, " ;\n"...), margin...), turtleIndent...), q.Predicate)
	default:
		dst = append(append(append(dst, ",\n"...), margin...), turtleIndent+turtleIndent...)
	}
	e.last = q
	return e.speller.short(dst, q.Object), nil
}

// endStatement makes way for a subject in the given graph.
func (e *turtleEncoder) endStatement(dst []byte, graph rdf.Term) []byte {
	switch {
	case e.last.Subject.IsZero():
	case e.last.Graph != graph:
		dst = append(e.endGraph(dst), '\n')
	default:
		return append(dst, " .\n\n"...)
	}
	if graph.IsZero() {
		return dst
	}
	return append(e.speller.short(dst, graph), " {\n"...)
}

func (e *turtleEncoder) appendPredicate(dst []byte, predicate rdf.Term) []byte {
	if predicate.Value() == vocab.RDFType {
		return append(dst, "a "...)
	}
	return append(e.speller.short(dst, predicate), ' ')
}

// endGraph ends the open statement and its graph, if there are any.
func (e *turtleEncoder) endGraph(dst []byte) []byte {
	if !e.last.Subject.IsZero() {
		dst = append(dst, " .\n"...)
	}
	if !e.last.Graph.IsZero() {
		dst = append(dst, "}\n"...)
	}
	return dst
}

func (e *turtleEncoder) tail(dst []byte, _ bool) ([]byte, error) { return e.endGraph(dst), nil }
