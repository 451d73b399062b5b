package planner

import (
	"cmp"
	"hash/fnv"
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/rdf"
)

// atom is one operand of a join.
type atom struct {
	kind  atomKind
	index int     // in the join
	rows  float64 // by itself
	ends  []end   // its variables, each once

	// A triple has these.
	pattern   plan.Pattern
	graph     *graphScope
	constants ids.Quad
	keys      float64 // that have its constants, in any graph
	regular   bool    // a Scan can read it
	signature uint64  // tells it from other triples, whatever its blank nodes are called
	together  []uint64

	walks  *[2]walk        // of a path
	source algebra.Pattern // of a nested or opaque pattern
	table  *plan.Values    // of a list
	filter *filter         // of an equality
}

type atomKind uint8

const (
	tripleAtom   atomKind = iota
	pathAtom              // a repeated path
	nestedAtom            // a pattern that bindings can be passed into
	opaqueAtom            // a pattern that has to be evaluated by itself
	listAtom              // the terms that a filter allows for a variable
	equalityAtom          // a filter that makes two variables one
)

// end is a variable of an atom.
type end struct {
	v        plan.Var
	slot     int     // the variable's number within the join
	position int     // in a triple
	domain   float64 // how many values it ranges over
	repeated bool    // within a triple
	// optional says that the atom may leave the variable unbound, so that
	// knowing its value spares the atom no work.
	optional bool
}

// smallGraph is the share of all quads below which a graph is read through its
// own order, rather than picked out of the others.
const smallGraph = 0.25

// privateNames returns the variables that only one part of a join binds. Where
// nothing else comes in they cannot affect its order, and leaving them out keeps
// deeply nested joins from taking quadratic time.
func (p *planner) privateNames(parts []algebra.Pattern) set[name] {
	var seen, shared set[name]
	for _, part := range parts {
		switch part.(type) {
		case *algebra.Join, *algebra.PathPattern:
			return nil // it will be taken apart
		}
		names := p.facts.of(part).possible
		seen, shared = seen.union(names), shared.union(seen.intersect(names))
	}
	return seen.minus(shared)
}

// gather adds the operands of a pattern to j.
func (j *join) gather(pattern algebra.Pattern, graph *graphScope) {
	p := j.planner
	switch pattern := pattern.(type) {
	case *algebra.BGP:
		for _, t := range pattern.Triples {
			j.addTriple(t, graph)
		}
		return
	case *algebra.Join:
		for _, part := range pattern.Parts {
			j.gather(part, graph)
		}
		return
	case *algebra.Graph:
		if bgp, ok := pattern.Input.(*algebra.BGP); ok && len(bgp.Triples) > 0 {
			eachVariable([]rdf.Term{pattern.Name}, j.countUse)
			j.gather(bgp, p.namedGraph(p.place(pattern.Name, j.env)))
			return
		}
	case *algebra.PathPattern:
		if repeat, ok := pattern.Path.(*algebra.Repeat); ok {
			j.addPath(p.walks(pattern, repeat, j.env))
		} else {
			j.gather(p.unfold(pattern), graph)
		}
		return
	}
	j.addPattern(pattern)
}

func (j *join) addTriple(t rdf.Triple, graph *graphScope) {
	p := j.planner
	eachVariable(t[:], j.countUse)
	a := &atom{graph: graph, pattern: plan.Pattern{Graph: graph.Graph}, ends: make([]end, 0, 3)}
	for i, term := range t {
		a.pattern.Places[i] = p.place(term, j.env)
		a.constants[i] = a.pattern.Places[i].ID
	}
	if j.triples[a.pattern] {
		return
	}
	j.triples[a.pattern] = true
	share := p.share(graph.Set)
	a.keys = float64(p.count(a.constants))
	a.rows = a.keys * share
	a.regular = graph.Var == plan.NoVar && (graph.Set.Only() == ids.None || share > smallGraph || p.forced())
	for i, v := range [4]plan.Var{a.pattern.Places[0].Var, a.pattern.Places[1].Var, a.pattern.Places[2].Var, graph.Var} {
		if v == plan.NoVar {
			continue
		}
		domain := p.domain(i, a.constants[ids.P])
		if first := a.end(v); first != nil {
			first.repeated, a.regular, a.rows = true, false, a.rows/domain
			continue
		}
		a.ends = append(a.ends, end{v: v, position: i, domain: domain})
	}
	j.atoms = append(j.atoms, a)
}

func (a *atom) end(v plan.Var) *end {
	for i := range a.ends {
		if a.ends[i].v == v {
			return &a.ends[i]
		}
	}
	return nil
}

func (j *join) addPath(walks [2]walk) {
	a := &atom{kind: pathAtom, walks: &walks, rows: walks[0].edges * pathDepth}
	if walks[0].node.Zero {
		a.rows += float64(j.src.Len(ids.SPO))
	}
	domain := max(1, walks[0].edges)
	if w := chooseWalk(&walks, func(plan.Var) bool { return false }); w != nil {
		a.rows, domain = w.reach, w.reach
	}
	for i := range walks {
		if v := walks[i].node.From.Var; v != plan.NoVar && a.end(v) == nil {
			a.ends = append(a.ends, end{v: v, domain: domain})
		}
	}
	j.atoms = append(j.atoms, a)
}

func (j *join) addPattern(pattern algebra.Pattern) {
	p := j.planner
	a := &atom{kind: nestedAtom, source: pattern, rows: p.guess(pattern)}
	switch pattern.(type) {
	case *algebra.Values, *algebra.Service:
		a.kind = opaqueAtom
	}
	if needsAllRows(pattern) {
		a.kind = opaqueAtom
	}
	facts := p.facts.of(pattern)
	for n := range facts.possible.minus(j.private).all() {
		v := p.variable(p.facts.names[n], j.env)
		a.ends = append(a.ends, end{v: v, domain: max(1, a.rows), optional: !facts.certain.has(n)})
	}
	j.atoms = append(j.atoms, a)
}

// addFilters turns the waiting filters that amount to lookups or joins into atoms.
func (j *join) addFilters() {
	var stored varSet       // bound by a triple pattern
	var bound, nodes varSet // nodes are never literals, so = is sameTerm for them
	for _, a := range j.atoms {
		for _, e := range a.ends {
			if !e.optional {
				bound = bound.with(e.v)
			}
			if a.kind == tripleAtom {
				stored = stored.with(e.v)
			}
			if a.kind == tripleAtom && e.position != ids.O {
				nodes = nodes.with(e.v)
			}
		}
	}
	for _, f := range j.env.filters {
		if f.ready(j.in.certain) || !f.ready(bound.union(j.in.certain)) {
			continue
		}
		args := f.cond.Args
		if terms, ok := allowedTerms(f.cond.Source); ok && len(args) == 1 {
			f.done = true
			list := j.sortedIDs(terms)
			if stored.has(args[0]) {
				list = withoutLocals(list)
			}
			rows := float64(len(list))
			table := &plan.Values{Vars: args, Cols: [][]ids.ID{list}, Len: len(list)}
			j.atoms = append(j.atoms, &atom{kind: listAtom, table: table, rows: rows, ends: []end{{v: args[0], domain: rows}}})
		} else if op, ok := equates(f.cond); ok && (op == algebra.SameTerm || nodes.has(args[0]) || nodes.has(args[1])) {
			// By itself it has no end of rows, so it waits until one side is bound.
			j.atoms = append(j.atoms, &atom{kind: equalityAtom, rows: maxEstimate, filter: f, ends: []end{{v: args[0]}, {v: args[1]}}})
		}
	}
}

// withoutLocals drops the terms that the store lacks, such as most of a string's
// derived types, which would inflate the estimate. It never empties the list.
func withoutLocals(list []ids.ID) []ids.ID {
	if kept := slices.DeleteFunc(slices.Clone(list), ids.ID.IsLocal); len(kept) > 0 {
		return kept
	}
	return list[:1]
}

// sortAtoms puts the triples in an order that does not depend on how they were
// written, so that ties in the search fall the same way.
func (j *join) sortAtoms() {
	neighbours := map[plan.Var]uint64{}
	for _, a := range j.atoms {
		h := fnv.New64a()
		for i, place := range a.pattern.Places {
			if name := j.plan.Names[place.Var]; !algebra.Var(name).Hidden() {
				h.Write([]byte(name))
			}
			if id := a.constants[i]; !id.IsLocal() {
				a.signature = a.signature*1_000_003 + uint64(id)
			}
			h.Write([]byte{0})
		}
		a.signature ^= h.Sum64()
		for _, e := range a.ends {
			neighbours[e.v] += a.signature * uint64(2*e.position+1)
		}
	}
	for _, a := range j.atoms {
		for _, e := range a.ends {
			a.signature = a.signature*31 + neighbours[e.v]
		}
	}
	slices.SortStableFunc(j.atoms, func(a, b *atom) int {
		return cmp.Or(cmp.Compare(a.rows, b.rows), cmp.Compare(a.kind, b.kind), cmp.Compare(a.signature, b.signature))
	})
}
