package jsonld

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// nodeMap is quads grouped by graph and subject, as they are to be written. Its
// blank nodes are of one scope.
type nodeMap struct {
	top    []*node // of the default graph, in order of appearance
	all    []*node
	byName map[nodeName]*node
}

type nodeName struct{ graph, subject rdf.Term }

// node is a subject in a graph.
type node struct {
	nodeName
	arcs    []arc   // sorted, once the map is finished
	members []*node // of the graph that it names, if it is in the default graph

	inList bool // it is a cell of a well-formed list
	folded bool // it is written as a part of the value that refers to it
}

type arc struct {
	predicate string
	object    rdf.Term
}

func (m *nodeMap) node(name nodeName) *node {
	if last := len(m.all) - 1; last >= 0 && m.all[last].nodeName == name {
		return m.all[last]
	}
	n := m.byName[name]
	if n != nil {
		return n
	}
	n = &node{nodeName: name}
	if name.graph.IsZero() {
		m.top = append(m.top, n)
	} else {
		graph := m.node(nodeName{subject: name.graph})
		graph.members = append(graph.members, n)
	}
	if m.byName == nil {
		m.byName = map[nodeName]*node{}
	}
	m.byName[name], m.all = n, append(m.all, n)
	return n
}

func (m *nodeMap) add(q rdf.Quad) {
	n := m.node(nodeName{q.Graph, q.Subject})
	n.arcs = append(n.arcs, arc{q.Predicate.Value(), q.Object})
}

// finish brings each property's values together, and drops repeats.
func (m *nodeMap) finish() {
	for _, n := range m.all {
		slices.SortFunc(n.arcs, compareArcs)
		n.arcs = slices.Compact(n.arcs)
	}
}

func compareArcs(a, b arc) int {
	if c := strings.Compare(a.predicate, b.predicate); c != 0 {
		return c
	}
	x, y := a.object, b.object
	return cmp.Or(cmp.Compare(x.Kind(), y.Kind()), strings.Compare(x.Value(), y.Value()), strings.Compare(x.Datatype(), y.Datatype()),
		strings.Compare(x.Language(), y.Language()), cmp.Compare(x.Direction(), y.Direction()))
}

// value returns the first object of a predicate, or the zero Term.
func (n *node) value(predicate string) rdf.Term {
	for _, a := range n.arcs {
		if a.predicate == predicate {
			return a.object
		}
	}
	return rdf.Term{}
}

// use is the arc that has a blank node as its object.
type use struct {
	by        *node
	predicate string
}

// soleUses returns the blank nodes that could do without a label: each is the
// subject in one graph, and the object of one arc of that graph, and no more.
func (m *nodeMap) soleUses() map[*node]use {
	mentions, uses := map[rdf.Term]int{}, map[*node]use{}
	for _, n := range m.all {
		mentions[n.subject]++ // also where it names a graph
		for _, a := range n.arcs {
			if a.object.Kind() != rdf.KindBlank {
				continue
			}
			mentions[a.object]++
			if used := m.byName[nodeName{n.graph, a.object}]; used != nil {
				uses[used] = use{n, a.predicate}
			}
		}
	}
	for n, u := range uses {
		if mentions[n.subject] != 2 || n.members != nil || u.predicate == vocab.RDFType {
			delete(uses, n)
		}
	}
	return uses
}

var (
	nilTerm   = rdf.IRI(vocab.RDFNil)
	typedList = arc{vocab.RDFType, rdf.IRI(vocab.RDF + "List")}
)

// isCell reports whether n has one rdf:first, one rdf:rest and nothing else.
func (n *node) isCell(mayBeTyped bool) bool {
	arcs := n.arcs
	if mayBeTyped && len(arcs) == 3 && arcs[2] == typedList {
		arcs = arcs[:2]
	}
	return len(arcs) == 2 && arcs[0].predicate == vocab.RDFFirst && arcs[1].predicate == vocab.RDFRest
}

// foldLists marks the cells that are written as the members of a @list.
func (m *nodeMap) foldLists(uses map[*node]use, mayBeTyped bool) {
	for last := range uses {
		if !last.isCell(mayBeTyped) || last.value(vocab.RDFRest) != nilTerm {
			continue
		}
		for n := last; uses[n].by != nil && n.isCell(mayBeTyped); n = uses[n].by {
			if n.inList = true; uses[n].predicate != vocab.RDFRest {
				break
			}
		}
	}
	// A list that only holds itself, or other such lists, is not reached from here.
	for _, n := range m.all {
		for i := 0; i < len(n.arcs) && !n.inList; i++ {
			m.foldList(nodeName{n.graph, n.arcs[i].object}, 0)
		}
	}
}

// maxListDepth keeps lists in lists within the nesting that JSON parsers allow.
const maxListDepth = 32

func (m *nodeMap) foldList(head nodeName, depth int) {
	if head.subject.Kind() != rdf.KindBlank || depth == maxListDepth {
		return
	}
	for cell := m.byName[head]; cell != nil && cell.inList; cell = m.rest(cell) {
		cell.folded = true
		m.foldList(nodeName{head.graph, cell.value(vocab.RDFFirst)}, depth+1)
	}
}

// rest returns the cell that follows one of a well-formed list, or nil.
func (m *nodeMap) rest(cell *node) *node {
	if next := cell.value(vocab.RDFRest); next != nilTerm {
		return m.byName[nodeName{cell.graph, next}]
	}
	return nil
}

const (
	rdfValue     = vocab.RDF + "value"
	rdfLanguage  = vocab.RDF + "language"
	rdfDirection = vocab.RDF + "direction"
)

// foldCompoundLiterals marks the nodes that stand for a string with a direction.
func foldCompoundLiterals(uses map[*node]use) {
	for n := range uses {
		if direction := n.value(rdfDirection).Value(); n.value(rdfValue).Kind() == rdf.KindLiteral && (direction == "ltr" || direction == "rtl") {
			n.folded = true
		}
	}
}
