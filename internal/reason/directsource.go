package reason

import (
	"context"
	"fmt"
	"slices"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/reason/owl/mapping"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
)

// Import is a graph that owl:imports can name, given by the caller instead of stored.
type Import struct {
	IRI     rdf.Term
	Triples []rdf.Triple
}

// NewImport copies a graph. Its blank nodes get labels that no stored node has, nor
// any of an Import with another number.
func NewImport(iri string, triples []rdf.Triple, number int64) *Import {
	in, labels := &Import{rdf.IRI(iri), slices.Clone(triples)}, map[rdf.Term]rdf.Term{}
	for i, t := range triples {
		for place, term := range t {
			if term.Kind() == rdf.KindBlank {
				if labels[term].IsZero() {
					labels[term] = rdf.Blank(fmt.Sprintf("import%d_%d", number, len(labels)))
				}
				in.Triples[i][place] = labels[term]
			}
		}
	}
	return in
}

var (
	owlImports    = rdf.IRI(vocab.OWL + "imports")
	owlVersionIRI = rdf.IRI(vocab.OWL + "versionIRI")
	owlOntology   = rdf.IRI(vocab.OWL + "Ontology")
	rdfType       = rdf.IRI(vocab.RDFType)
)

// importClosure gathers a graph and all that it imports.
type importClosure struct {
	graph   *mapping.Graph
	given   []*Import
	used    []*Import
	present map[rdf.Term]bool // the ontologies that need no importing
	wanted  []rdf.Triple      // the owl:imports triples that are still to be followed
	seen    int               // how many of the graph's triples have been looked at
}

func newImportClosure(given []*Import) *importClosure {
	return &importClosure{graph: mapping.NewGraph(), given: given, present: map[rdf.Term]bool{}}
}

// close adds each ontology that is imported and missing: a given one, or else what
// stored adds. That reports whether it has found the ontology.
func (c *importClosure) close(stored func(iri rdf.Term) (bool, error)) error {
	for c.scan(); len(c.wanted) > 0; c.scan() {
		t := c.wanted[0]
		if c.wanted = c.wanted[1:]; c.present[t[ids.O]] {
			continue
		}
		c.present[t[ids.O]] = true
		if i := slices.IndexFunc(c.given, func(in *Import) bool { return in.IRI == t[ids.O] }); i >= 0 {
			c.used = append(c.used, c.given[i])
			for _, t := range c.given[i].Triples {
				c.graph.AddTerms(t)
			}
		} else if found, err := stored(t[ids.O]); err != nil {
			return err
		} else if !found {
			reason := fmt.Sprintf("imports are never fetched, and no graph is stored or given for %s", t[ids.O].Value())
			return &mapping.Error{Reason: reason, Triples: []rdf.Triple{t}}
		}
	}
	return nil
}

// scan notes the ontologies and the imports among the triples added since the last time.
func (c *importClosure) scan() {
	g := c.graph
	imports, version, typ, ontology := g.Lookup(owlImports), g.Lookup(owlVersionIRI), g.Lookup(rdfType), g.Lookup(owlOntology)
	for _, t := range g.Triples()[c.seen:] {
		switch {
		case t.P == imports:
			c.wanted = append(c.wanted, g.Terms(t))
		case t.P == version:
			c.present[g.Term(t.O)] = true
		case t.P == typ && t.O == ontology:
			c.present[g.Term(t.S)] = true
		}
	}
	c.seen = len(g.Triples())
}

// source is the triples of a scope with its imports, and where they came from.
type source struct {
	*importClosure
	scope Scope // with the imported graphs
}

// bytesPerTriple is about what a triple takes as part of a graph, an axiom and the
// reasoner's input, its terms included.
const bytesPerTriple = 250

func readSource(ctx context.Context, snap *storage.Snapshot, req *Request, scope Scope) (*source, error) {
	s := &source{newImportClosure(req.Direct.Imports), Scope{scope.All, slices.Clone(scope.Graphs)}}
	nodes := map[ids.ID]mapping.Node{}
	read := func(part Scope) error {
		size, err := part.size(snap)
		if err != nil {
			return err
		}
		if (size+int64(len(s.graph.Triples())))*bytesPerTriple > req.memory() {
			return &errs.LimitError{Limit: "reasoning memory", Max: req.memory(), Unit: "bytes"}
		}
		return part.each(ctx, snap, func(q ids.Quad) error {
			var t [3]mapping.Node
			for i := range t {
				if t[i] = nodes[q[i]]; t[i] == 0 {
					term, err := snap.Dict().Term(q[i])
					if err != nil {
						return err
					}
					t[i] = s.graph.Node(term)
					nodes[q[i]] = t[i]
				}
			}
			s.graph.Add(mapping.Triple{S: t[ids.S], P: t[ids.P], O: t[ids.O]})
			return nil
		})
	}
	if err := read(scope); err != nil {
		return s, err
	}
	return s, s.close(func(iri rdf.Term) (bool, error) {
		graph, found, err := storedOntology(snap, iri)
		if !found || err != nil || s.scope.has(graph) {
			return found, err
		}
		s.scope.Graphs = append(s.scope.Graphs, graph)
		slices.Sort(s.scope.Graphs)
		return true, read(Scope{Graphs: []ids.ID{graph}})
	})
}

// storedOntology finds the graph that has an ontology's IRI as its name, or else the
// first that has it as the IRI or the version IRI of its ontology.
func storedOntology(snap *storage.Snapshot, iri rdf.Term) (graph ids.ID, found bool, _ error) {
	var id [4]ids.ID
	for i, t := range [...]rdf.Term{iri, rdfType, owlOntology, owlVersionIRI} {
		var err error
		if id[i], err = lookup(snap.Dict(), t); err != nil || id[0] == ids.None {
			return ids.None, false, err
		}
	}
	if size, err := (Scope{Graphs: id[:1]}).size(snap); size > 0 || err != nil {
		return id[0], true, err
	}
	graph = ids.Max
	note := func(q ids.Quad) error {
		graph = min(graph, q[ids.G])
		return nil
	}
	err := snap.Layer(storage.Asserted).Match(ids.Quad{id[0], id[1], id[2]}, index.WholeTriple, note)
	if err == nil && graph == ids.Max {
		err = snap.Layer(storage.Asserted).Match(ids.Quad{ids.P: id[3], ids.O: id[0]}, 1<<ids.P|1<<ids.O, note)
	}
	return graph, graph != ids.Max, err
}

// placer returns a function that gives a triple the graph that it came from. That
// of a given import is its IRI.
func (s *source) placer(snap *storage.Snapshot) func(rdf.Triple) (rdf.Quad, error) {
	var given func(rdf.Triple) (rdf.Quad, error)
	return func(t rdf.Triple) (rdf.Quad, error) {
		quads, err := whyAsserted(snap, s.scope, t)
		if len(quads) > 0 || err != ErrNotEntailed { //nolint:errorlint // it is not wrapped
			return append(quads, rdf.Quad{})[0], err
		}
		if given == nil {
			given = s.givenPlacer(rdf.Term{})
		}
		return given(t)
	}
}

// givenPlacer is placer for the given imports alone. Any other triple is in the graph home.
func (c *importClosure) givenPlacer(home rdf.Term) func(rdf.Triple) (rdf.Quad, error) {
	graphs := map[rdf.Triple]rdf.Term{}
	for _, in := range c.used {
		for _, t := range in.Triples {
			graphs[t] = in.IRI
		}
	}
	return func(t rdf.Triple) (rdf.Quad, error) {
		if graph, ok := graphs[t]; ok {
			return t.In(graph), nil
		}
		return t.In(home), nil
	}
}
