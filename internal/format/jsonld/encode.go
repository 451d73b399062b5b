package jsonld

import (
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// FromRDF has the options of the algorithm "Serialize RDF as JSON-LD".
// rdfio.FromRDFOptions documents them.
type FromRDF struct {
	UseNativeTypes bool
	UseRDFType     bool
	RDFDirection   string
}

// The values of RDFDirection.
const (
	I18NDatatype    = "i18n-datatype"
	CompoundLiteral = "compound-literal"
)

// Context is the prefixes that a compacted document declares.
type Context interface {
	// Shorten returns a prefix and the rest of iri, or false.
	Shorten(iri string) (prefix, suffix string, ok bool)
	// Defines reports whether name is a prefix.
	Defines(name string) bool
}

// Encoder writes quads as the items of an array of node objects, which the caller
// opens and closes. The quads are valid, have no triple terms, and have their
// blank nodes in one scope.
//
// It gathers a batch of quads and writes each subject of the batch once. Only if one
// batch holds the whole document can it know that nothing else refers to the cells
// of a list, so only then does it write @list. Unlike the standard's algorithm, it
// keeps every triple and the spelling of every literal.
type Encoder struct {
	Context Context  // if nil, the form is expanded
	FromRDF *FromRDF // if set, the standard's algorithm decides, on the whole document

	nodes        nodeMap
	quads, bytes int  // in the batch
	started      bool // a node has been written
	confused     bool // an IRI of the node would be taken for a compact one
	err          error
}

// The size of a batch.
const (
	batchQuads = 50_000
	batchBytes = 16 << 20
)

// Append adds a quad, and appends to dst what is ready to be written.
func (e *Encoder) Append(dst []byte, q rdf.Quad) []byte {
	if e.FromRDF == nil && (e.quads == batchQuads || e.bytes > batchBytes) {
		e.nodes.finish()
		dst = e.appendBatch(dst)
	}
	e.nodes.add(q)
	e.quads++
	e.bytes += len(q.Subject.Value()) + len(q.Predicate.Value()) + len(q.Object.Value()) + len(q.Graph.Value())
	return dst
}

// Finish appends the rest. It can fail only if FromRDF is set.
func (e *Encoder) Finish(dst []byte) ([]byte, error) {
	if e.nodes.finish(); !e.started {
		uses := e.nodes.soleUses()
		e.nodes.foldLists(uses, e.FromRDF != nil)
		if e.FromRDF != nil && e.FromRDF.RDFDirection == CompoundLiteral {
			foldCompoundLiterals(uses)
		}
	}
	dst = e.appendBatch(dst)
	return dst, e.err
}

func (e *Encoder) appendBatch(dst []byte) []byte {
	dst, e.started = e.appendNodes(dst, e.nodes.top, "\n  ", e.started)
	clear(e.nodes.byName)
	e.nodes, e.quads, e.bytes = nodeMap{byName: e.nodes.byName}, 0, 0
	return dst
}

// appendNodes appends items to an array, and reports whether it has any by now.
// The margin is a line break and an indent.
func (e *Encoder) appendNodes(dst []byte, nodes []*node, margin string, started bool) ([]byte, bool) {
	inner, outerConfused := margin+"  ", e.confused
	for _, n := range nodes {
		if n.folded {
			continue
		}
		if started {
			dst = append(dst, ',')
		}
		dst, started = append(append(dst, margin...), '{'), true
		start := len(dst)
		e.confused = false
		if dst = e.appendEntries(dst, n, inner); e.confused {
			// Such as geo:48.2,16.4 beside a prefix geo. This node does without prefixes.
			context := e.Context
			e.Context = nil
			dst = e.appendEntries(append(append(dst[:start], inner...), `"@context": null,`...), n, inner)
			e.Context = context
		}
		dst = append(append(dst, margin...), '}')
	}
	e.confused = outerConfused
	return dst, started
}

func (e *Encoder) appendEntries(dst []byte, n *node, margin string) []byte {
	dst = e.appendID(append(append(dst, margin...), `"@id": `...), n.subject)
	for arcs := n.arcs; len(arcs) > 0; {
		isType, end := e.isType(arcs[0]), 1
		for end < len(arcs) && arcs[end].predicate == arcs[0].predicate && e.isType(arcs[end]) == isType {
			end++
		}
		dst = append(append(dst, ','), margin...)
		if isType {
			dst = append(dst, `"@type"`...)
		} else {
			dst = e.appendIRI(dst, arcs[0].predicate)
		}
		dst, arcs = e.appendValues(append(dst, ": "...), n.graph, arcs[:end], margin), arcs[end:]
	}
	if n.members != nil {
		dst, _ = e.appendNodes(append(append(append(dst, ','), margin...), `"@graph": [`...), n.members, margin+"  ", false)
		dst = append(append(dst, margin...), ']')
	}
	return dst
}

// isType reports whether an arc is written under @type. Such arcs are sorted before
// the other ones of rdf:type.
func (e *Encoder) isType(a arc) bool {
	return a.predicate == vocab.RDFType && a.object.Kind() != rdf.KindLiteral && (e.FromRDF == nil || !e.FromRDF.UseRDFType)
}

// appendValues appends the objects of arcs that share a key.
func (e *Encoder) appendValues(dst []byte, graph rdf.Term, arcs []arc, margin string) []byte {
	several, bracketed := len(arcs) > 1, len(arcs) > 1 || e.Context == nil
	if bracketed {
		dst = append(dst, '[')
	}
	for i, a := range arcs {
		if i > 0 {
			dst = append(dst, ',')
		}
		if several {
			dst = append(append(dst, margin...), "  "...)
		}
		if e.isType(a) {
			dst = e.appendID(dst, a.object)
		} else {
			dst = e.appendValue(dst, nodeName{graph, a.object})
		}
	}
	if several {
		dst = append(dst, margin...)
	}
	if bracketed {
		dst = append(dst, ']')
	}
	return dst
}

func (e *Encoder) appendValue(dst []byte, o nodeName) []byte {
	switch {
	case o.subject.Kind() == rdf.KindLiteral:
		return e.appendLiteral(dst, o.subject)
	case o.subject == nilTerm:
		return e.appendList(dst, nil)
	case o.subject.Kind() == rdf.KindBlank:
		if n := e.nodes.byName[o]; n != nil && n.folded && n.inList {
			return e.appendList(dst, n)
		} else if n != nil && n.folded {
			return append(appendText(dst, n.value(rdfValue).Value(), n.value(rdfLanguage).Value(), n.value(rdfDirection).Value()), '}')
		}
	}
	return append(e.appendID(append(dst, `{"@id": `...), o.subject), '}')
}

func (e *Encoder) appendList(dst []byte, head *node) []byte {
	dst = append(dst, `{"@list": [`...)
	for cell := head; cell != nil; cell = e.nodes.rest(cell) {
		if cell != head {
			dst = append(dst, ", "...)
		}
		dst = e.appendValue(dst, nodeName{cell.graph, cell.value(vocab.RDFFirst)})
	}
	return append(dst, "]}"...)
}

func (e *Encoder) appendID(dst []byte, t rdf.Term) []byte {
	if t.Kind() == rdf.KindBlank {
		return append(append(append(dst, `"_:`...), t.Value()...), '"')
	}
	return e.appendIRI(dst, t.Value())
}

func (e *Encoder) appendIRI(dst []byte, iri string) []byte {
	if e.Context == nil {
		return appendQuoted(dst, iri)
	}
	if prefix, suffix, ok := e.Context.Shorten(iri); ok {
		return append(append(append(append(append(dst, '"'), prefix...), ':'), suffix...), '"')
	}
	if scheme, _, ok := compactPrefix(iri); ok && e.Context.Defines(scheme) {
		e.confused = true
	}
	return appendQuoted(dst, iri)
}

// appendQuoted relies on a quoted N-Triples string being a JSON string too.
func appendQuoted(dst []byte, s string) []byte { return rdf.String(s).Append(dst) }

// CanDeclare reports whether a context can have a prefix, beside others that have
// the given namespaces.
func CanDeclare(name, namespace string, namespaces []string) bool {
	return name != "" && strings.ContainsAny(namespace[len(namespace)-1:], ":/?#[]@") && strings.Count(namespace, "#") <= 1 &&
		!slices.ContainsFunc(namespaces, func(other string) bool {
			scheme, _, ok := compactPrefix(other)
			return ok && scheme == name
		})
}
