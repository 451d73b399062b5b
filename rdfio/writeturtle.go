package rdfio

import (
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

const turtleIndent = "    "

// turtleState is what the Turtle and TriG writers remember between quads.
type turtleState struct {
	last     rdf.Quad // its statement and graph are still open; zero at the start
	declared bool     // the prefixes are written
}

func (w *Writer) appendTurtle(q rdf.Quad) {
	last, margin := w.turtle.last, ""
	if !q.Graph.IsZero() {
		margin = turtleIndent
	}
	newSubject := q.Subject != last.Subject || q.Graph != last.Graph
	switch {
	case newSubject:
		w.startSubject(q, margin)
		w.appendPredicate(q.Predicate)
	case q.Predicate != last.Predicate:
		w.breakLine(" ;\n", margin, turtleIndent)
		w.appendPredicate(q.Predicate)
	default:
		w.breakLine(",\n", margin, turtleIndent+turtleIndent)
	}
	w.out.buf = w.speller.short(w.out.buf, q.Object)
	w.turtle.last = q
}

func (w *Writer) breakLine(end, margin, indent string) {
	w.out.buf = append(append(append(w.out.buf, end...), margin...), indent...)
}

func (w *Writer) startSubject(q rdf.Quad, margin string) {
	switch last := w.turtle.last; {
	case last.Subject.IsZero():
		w.startGraph(q.Graph)
	case last.Graph != q.Graph:
		w.endGraph()
		w.out.buf = append(w.out.buf, '\n')
		w.startGraph(q.Graph)
	default:
		w.out.buf = append(w.out.buf, " .\n\n"...)
	}
	w.out.buf = append(w.speller.short(append(w.out.buf, margin...), q.Subject), ' ')
}

func (w *Writer) appendPredicate(predicate rdf.Term) {
	if predicate.Value() == vocab.RDFType {
		w.out.buf = append(w.out.buf, "a "...)
	} else {
		w.out.buf = append(w.speller.short(w.out.buf, predicate), ' ')
	}
}

func (w *Writer) startGraph(name rdf.Term) {
	if !name.IsZero() {
		w.out.buf = append(w.speller.short(w.out.buf, name), " {\n"...)
	}
}

// endGraph ends the open statement and its graph, if there are any.
func (w *Writer) endGraph() {
	if !w.turtle.last.Subject.IsZero() {
		w.out.buf = append(w.out.buf, " .\n"...)
	}
	if !w.turtle.last.Graph.IsZero() {
		w.out.buf = append(w.out.buf, "}\n"...)
	}
}

// declarePrefixes writes the prefixes ahead of the first buffer. A document
// that fits in it declares only those that it uses; if more is to come, any may
// yet be needed.
func (w *Writer) declarePrefixes(more bool) {
	if w.turtle.declared {
		return
	}
	w.turtle.declared = true
	byName := slices.SortedFunc(slices.Values(w.speller.prefixes), func(a, b prefix) int {
		return strings.Compare(a.name, b.name)
	})
	var head []byte
	for _, p := range byName {
		if p.used || more {
			head = append(head, "@prefix "+p.name+": "+rdf.IRI(p.namespace).String()+" .\n"...)
		}
	}
	if head != nil {
		w.out.write(append(head, '\n'))
	}
}
