package direct

import (
	"cmp"
	"slices"

	"github.com/rdfstore/rdfstore/internal/reason/owl"
	"github.com/rdfstore/rdfstore/internal/reason/owl/mapping"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// declaration asks whether a name is of a kind, by a declaration or by its use.
type declaration struct {
	*query
	column  int          // of a variable, or -1
	node    mapping.Node // of a constant; 0 if the graph lacks it
	kind    mapping.Kind
	builtIn bool // a variable may stand for a built-in property or datatype
}

func (d *declaration) columns() []int {
	if d.column < 0 {
		return nil
	}
	return []int{d.column}
}

func (d *declaration) cost(bound []bool) cost { return lookupCost(d.columns(), bound, true) }

func (d *declaration) holds(n mapping.Node) bool {
	return d.KindOf(n)&d.kind != 0 && d.Graph.Term(n).Kind() == rdf.KindIRI &&
		(d.builtIn || d.column < 0 || d.kind == mapping.Class || !d.IsReserved(n))
}

func (d *declaration) match(r row, emit func() error) error {
	if d.column < 0 && d.holds(d.node) || d.column >= 0 && d.holds(r[d.column]) {
		return emit()
	}
	if d.column < 0 || r[d.column] != 0 {
		return nil
	}
	defer func() { r[d.column] = 0 }()
	for n := range mapping.Node(d.Graph.NumNodes()) {
		if r[d.column] = n; d.holds(n) {
			if err := emit(); err != nil {
				return err
			}
		}
	}
	return nil
}

// asserted is a triple pattern that matches only the triples of the graph.
type asserted struct {
	*query
	places    [3]int          // the column at each place, or -1
	constants [3]mapping.Node // 0 for a variable
	missing   bool            // the graph lacks one of its constants
	cols      []int
}

func (q *query) newAsserted(t rdf.Triple) *asserted {
	a := &asserted{query: q}
	for i, term := range t {
		if a.places[i] = q.column(term); a.places[i] < 0 {
			a.constants[i] = q.Graph.Lookup(term)
			a.missing = a.missing || a.constants[i] == 0
		} else if !slices.Contains(a.cols, a.places[i]) {
			a.cols = append(a.cols, a.places[i])
		}
	}
	return a
}

func (a *asserted) columns() []int { return a.cols }

func (a *asserted) cost(bound []bool) cost {
	return lookupCost(a.cols, bound, a.places[0] < 0 || a.places[2] < 0)
}

func (a *asserted) match(r row, emit func() error) error {
	if a.missing {
		return nil
	}
	known := a.constants
	for i, c := range a.places {
		if c >= 0 {
			known[i] = r[c]
		}
	}
	before := slices.Clone(r)
	defer copy(r, before)
	for _, t := range a.candidates(known[0], known[1], known[2]) {
		if err := a.step(); err != nil {
			return err
		}
		if copy(r, before); a.unify(r, t) {
			if err := emit(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (a *asserted) unify(r row, t mapping.Triple) bool {
	for i, n := range [...]mapping.Node{t.S, t.P, t.O} {
		switch c := a.places[i]; {
		case c >= 0 && r[c] == 0:
			r[c] = n
		case c >= 0 && r[c] != n, c < 0 && a.constants[i] != n:
			return false
		}
	}
	return true
}

// candidates returns triples among which are all that have the nodes that are not 0.
func (o *Ontology) candidates(s, p, object mapping.Node) []mapping.Triple {
	switch {
	case s != 0 && p != 0:
		return o.Graph.With(s, p)
	case s != 0:
		return o.Graph.About(s)
	case p == 0:
		return o.Graph.Triples()
	}
	order := func(a, b mapping.Triple) int { return cmp.Or(cmp.Compare(a.P, b.P), cmp.Compare(a.O, b.O)) }
	if o.byPredicate == nil {
		o.byPredicate = slices.SortedFunc(slices.Values(o.Graph.Triples()), order)
	}
	last := mapping.Triple{P: p, O: object + 1}
	if object == 0 {
		last = mapping.Triple{P: p + 1}
	}
	from, _ := slices.BinarySearchFunc(o.byPredicate, mapping.Triple{P: p, O: object}, order)
	to, _ := slices.BinarySearchFunc(o.byPredicate, last, order)
	return o.byPredicate[from:to]
}

// anyPredicate is a triple pattern whose predicate is a variable of no kind. It
// matches the asserted triples, and the entailed ones of each object and data
// property and of the openPredicates.
type anyPredicate struct {
	*asserted
	triple rdf.Triple
	cases  map[mapping.Node][]atom // for each predicate, the atoms of which any may hold
}

// openPredicates leaves out those, like owl:differentFrom, that can hold of nearly all pairs.
var openPredicates = []string{
	vocab.RDFType, vocab.OWL + "sameAs", vocab.RDFSSubClassOf, vocab.OWL + "equivalentClass",
	vocab.RDFS + "subPropertyOf", vocab.OWL + "equivalentProperty", vocab.OWL + "inverseOf", vocab.RDFSDomain, vocab.RDFSRange,
}

func (a *anyPredicate) cost(bound []bool) cost { return max(a.asserted.cost(bound), extendByTest) }

func (a *anyPredicate) match(r row, emit func() error) error {
	column := a.places[1]
	seen := map[[3]mapping.Node]bool{}
	once := func() error {
		var key [3]mapping.Node
		for i, c := range a.cols {
			key[i] = r[c]
		}
		if seen[key] {
			return nil
		}
		seen[key] = true
		return emit()
	}
	if err := a.asserted.match(r, once); err != nil {
		return err
	}
	given := r[column]
	defer func() { r[column] = given }()
	for _, p := range a.predicates() {
		if given != 0 && given != p {
			continue
		}
		r[column] = p
		atoms, err := a.atomsFor(p)
		for i := 0; i < len(atoms) && err == nil; i++ {
			err = atoms[i].match(r, once)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (a *anyPredicate) predicates() (nodes []mapping.Node) {
	for _, iri := range openPredicates {
		nodes = append(nodes, a.Graph.Lookup(rdf.IRI(iri)))
	}
	const builtIn = 2 // the top and the bottom property
	return slices.Concat(nodes, a.domains[owl.ObjectPropertySort].members[builtIn:], a.domains[owl.DataPropertySort].members[builtIn:])
}

func (a *anyPredicate) atomsFor(p mapping.Node) ([]atom, error) {
	atoms, done := a.cases[p]
	if done {
		return atoms, nil
	}
	t := a.triple
	for i := range t {
		if t[i] == a.triple[1] {
			t[i] = a.Graph.Term(p)
		}
	}
	a.readings = 0
	readings, err := a.compile([]rdf.Triple{t}, nil)
	if err != nil && !isNotDL(err) {
		return nil, err
	}
	for _, reading := range readings {
		if len(reading) == 0 {
			continue
		}
		// A constant must be what the predicate takes it for: an individual is no subclass of itself.
		if template, ok := reading[0].(*template); ok && template.isOverOntology() {
			atoms = append(atoms, template)
		}
	}
	if a.cases == nil {
		a.cases = map[mapping.Node][]atom{}
	}
	a.cases[p] = atoms
	return atoms, nil
}

// isOverOntology reports whether each name in t is an entity of that sort in the ontology.
func (t *template) isOverOntology() bool {
	all := true
	t.source.NewWalker(func(p owl.Part) {
		if name := t.source.Name(p); name.Kind() != rdf.KindVariable && p.Sort != owl.LiteralSort {
			all = all && t.domains[p.Sort].has(t.Graph.Lookup(name))
		}
	}).Walk(t.axiom)
	return all
}
