package reason

import (
	"encoding/binary"
	"math"
	"slices"
	"sync"

	"github.com/rdfstore/rdfstore/internal/reason/bounds"
	"github.com/rdfstore/rdfstore/internal/reason/direct"
	"github.com/rdfstore/rdfstore/internal/reason/owl/mapping"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// fragment is facts for the reasoner. Under a local schema, facts that do not connect
// have no bearing on each other, and of parts that differ only in the names of their
// individuals one is enough.
type fragment struct {
	facts   []triple
	isA     ids.ID
	parents map[ids.ID]ids.ID // a forest with a tree for each part; nil if all is one
	twins   map[ids.ID]ids.ID // for each individual, the one that plays its part in facts
}

func (f *fragment) root(id ids.ID) ids.ID {
	for parent := f.parents[id]; parent != ids.None; parent = f.parents[id] {
		if above := f.parents[parent]; above != ids.None {
			f.parents[id] = above
		}
		id = parent
	}
	return id
}

// links reports whether the object of t is an individual.
func (f *fragment) links(t triple) bool { return t[ids.P] != f.isA && !t[ids.O].IsLiteral() }

// fragment returns as much of facts as it takes to decide the goals or, with none, consistency.
func (b *bounded) fragment(facts, goals []triple) *fragment {
	slices.SortFunc(facts, compareTriples)
	f := &fragment{facts: slices.Compact(facts), isA: b.id(rdfType)}
	if !b.Local {
		return f
	}
	facts, f.facts, f.parents, f.twins = f.facts, nil, map[ids.ID]ids.ID{}, map[ids.ID]ids.ID{}
	for _, t := range facts {
		if !f.links(t) {
			continue
		}
		if s, o := f.root(t[ids.S]), f.root(t[ids.O]); s != o {
			f.parents[max(s, o)] = min(s, o)
		}
	}
	wanted := map[ids.ID]bool{}
	for _, t := range goals {
		wanted[f.root(t[ids.S])] = true
	}
	parts := map[ids.ID][]triple{}
	var roots []ids.ID
	for _, t := range facts {
		if root := f.root(t[ids.S]); goals == nil || wanted[root] {
			if parts[root] = append(parts[root], t); len(parts[root]) == 1 {
				roots = append(roots, root)
			}
		}
	}
	shapes := map[string][]ids.ID{}
	for _, root := range roots {
		shape, individuals := f.shapeOf(parts[root])
		if shapes[shape] == nil {
			shapes[shape], f.facts = individuals, append(f.facts, parts[root]...)
		}
		for i, twin := range shapes[shape] {
			f.twins[individuals[i]] = twin
		}
	}
	return f
}

// shapeOf writes a part with numbers in the place of its individuals, and lists those.
func (f *fragment) shapeOf(part []triple) (shape string, individuals []ids.ID) {
	var text []byte
	numbers := map[ids.ID]ids.ID{}
	for _, t := range part {
		for position, id := range t {
			if position == ids.S || position == ids.O && f.links(t) {
				if numbers[id] == 0 {
					individuals = append(individuals, id)
					numbers[id] = ids.ID(len(individuals))
				}
				id = numbers[id]
			}
			text = binary.AppendUvarint(text, uint64(id))
		}
	}
	return string(text), individuals
}

// counterpart returns the triple that the fragment entails just if the whole entails t.
// There is none if t links parts that do not connect.
func (f *fragment) counterpart(t triple) (_ triple, found bool) {
	if f.parents == nil {
		return t, true
	}
	if f.links(t) {
		if f.root(t[ids.S]) != f.root(t[ids.O]) {
			return t, false
		}
		t[ids.O] = f.twins[t[ids.O]]
	}
	t[ids.S] = f.twins[t[ids.S]]
	return t, true
}

// lastSchema keeps the schema that was read last, since that takes a pass over its graph.
type lastSchema struct {
	mu      sync.Mutex
	digest  string
	triples []triple
}

func (b *bounded) schema() []triple {
	last := &b.reasoner.schema
	last.mu.Lock()
	digest, triples := last.digest, last.triples
	last.mu.Unlock()
	if digest == b.Digest || b.err != nil {
		return triples
	}
	s, err := readSample(b.ctx, b.snap, b.dict, b.lower.scope, math.MaxInt64)
	if b.fail(err); err == nil {
		last.mu.Lock()
		last.digest, last.triples = b.Digest, s.schema
		last.mu.Unlock()
	}
	return s.schema
}

// withFacts calls use with the ontology of the schema and some facts.
func (b *bounded) withFacts(facts []triple, use func(*direct.Ontology) error) {
	b.handOver(len(facts))
	if schema := b.schema(); b.err == nil {
		b.reason(newTermGraph(b.dict, schema, facts), b.kindOf, use)
	}
}

// withSchema calls use with the ontology of the schema, and of all classes and properties.
func (b *bounded) withSchema(use func(*direct.Ontology) error) {
	schema := b.schema()
	if b.err != nil {
		return
	}
	g := newTermGraph(b.dict, schema)
	b.each(ids.None, b.kind, func(t triple) {
		name := b.term(t[ids.S])
		for kind, class := range map[mapping.Kind]string{mapping.Class: "Class", mapping.ObjectProperty: "ObjectProperty", mapping.DataProperty: "DatatypeProperty"} {
			if b.kindOf(name)&kind != 0 && name.Kind() == rdf.KindIRI {
				g.AddTerms(rdf.Triple{name, rdfType, rdf.IRI(vocab.OWL + class)})
			}
		}
	})
	b.reason(g, b.kindOf, use)
}

// kindOf gives a term the kind that it has in the whole graph.
func (b *bounded) kindOf(t rdf.Term) mapping.Kind {
	if t.Kind() != rdf.KindIRI || bounds.IsReserved(t) {
		return 0
	}
	return mapping.Kind(b.roleOf(b.id(t))) &^ mapping.Individual
}

func (b *bounded) reason(g *termGraph, known func(rdf.Term) mapping.Kind, use func(*direct.Ontology) error) {
	if b.fail(g.err); b.err != nil {
		return
	}
	o, err := direct.Open(b.ctx, g.Graph, direct.Options{Memory: b.req.memory(), Progress: b.req.Direct.Progress, Known: known})
	if b.fail(err); b.err == nil {
		b.fail(use(o))
	}
}
