package planner

import (
	"slices"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/rdf"
)

// join is the planning of one n-ary join. The search chooses an order and
// methods from estimates; emit turns them into steps from what is truly known
// about the stream, so no estimate can make a plan wrong.
type join struct {
	*planner
	in      stream
	env     env
	atoms   []*atom
	slots   []slot
	private set[name]
	triples map[plan.Pattern]bool
	uses    map[algebra.Var]int // how often its triples mention each name

	sampled   map[uint64]float64 // rows of sets of atoms, where sampling has told
	streaming bool               // few rows are wanted, so nothing is built up front
	solo      []*state           // each atom by itself, as the build side of a hash join
	building  bool               // such a build side is being planned
	scratch   move               // the move on offer, so that offering allocates nothing
}

// slot is a variable of a join.
type slot struct {
	v         plan.Var
	atoms     []*atom
	elsewhere int     // how often the query mentions it outside the join's triples
	kept      float64 // the share of rows that the filters on it alone keep
}

func (p *planner) join(pattern algebra.Pattern, in stream, e env) stream {
	j := &join{planner: p, in: in, env: e, triples: map[plan.Pattern]bool{}, uses: map[algebra.Var]int{}}
	if parts, ok := pattern.(*algebra.Join); ok && len(in.possible) == 0 && len(e.filters) == 0 {
		j.private = p.privateNames(parts.Parts)
	}
	j.gather(pattern, e.graph)
	if len(j.atoms) == 0 || p.err != nil {
		return in
	}
	if len(e.filters) > 0 {
		j.addFilters()
	}
	j.sortAtoms()
	j.numberSlots()
	best := j.search()
	if p.stopped() {
		return in
	}
	for i, s := range j.slots {
		p.domains[s.v] = best.domains[i]
	}
	return j.emit(best, in, e)
}

func (j *join) countUse(name algebra.Var) { j.uses[name]++ }

func (j *join) numberSlots() {
	numbers := make(map[plan.Var]int, len(j.atoms)+1)
	for i, a := range j.atoms {
		a.index = i
		for k := range a.ends {
			e := &a.ends[k]
			n, ok := numbers[e.v]
			if !ok {
				n = len(j.slots)
				numbers[e.v] = n
				j.slots = append(j.slots, slot{v: e.v, elsewhere: 1, kept: 1})
			}
			e.slot = n
			j.slots[n].atoms = append(j.slots[n].atoms, a)
		}
	}
	for name, uses := range j.uses {
		n := j.facts.number(name)
		j.slots[numbers[j.variable(name, j.env)]].elsewhere = max(0, j.facts.uses[n]-uses)
	}
	for _, f := range j.env.filters {
		if len(f.cond.Args) == 1 && !f.done {
			if n, ok := numbers[f.cond.Args[0]]; ok {
				j.slots[n].kept *= keptByFilter
			}
		}
	}
}

// emit appends the moves that led to last.
func (j *join) emit(last *state, in stream, e env) stream {
	for _, s := range last.history() {
		if j.stopped() {
			break
		}
		m := &s.move
		before := in.cost
		switch {
		case m.build != nil:
			inner := e.body()
			inner.pins, inner.params = nil, nil
			build := j.emit(m.build, unit(), inner)
			in = in.hashJoin(build, m.matches)
			j.sieve(in, build)
		case m.sides != nil:
			in = j.emitMultiway(m, in)
		default:
			in = j.emitAtom(m, in, e)
		}
		for _, a := range s.added {
			if a.kind == tripleAtom && a.graph == e.graph {
				in.verified = e.graph
			}
		}
		in.sorted = m.sorted
		if m.atom == nil || m.atom.kind == tripleAtom {
			in.cost = min(before+m.cost-m.filtering-s.prev.cost, maxEstimate)
			in.node.Common().Cost = in.cost
		}
		in = j.applyReady(in, e)
		if s.reduced {
			in = in.then(&plan.Reduce{}, s.rows, in.rows*costProbe)
		}
	}
	return in
}

func (j *join) emitAtom(m *move, in stream, e env) stream {
	switch a := m.atom; a.kind {
	case tripleAtom:
		return emitTriple(a, m, in)
	case pathAtom:
		return j.path(a.walks, nil, m.matches, in, e)
	case listAtom:
		return j.table(a.table, in)
	case equalityAtom:
		for i, from := range a.ends {
			if !a.filter.done && in.certain.has(from.v) {
				a.filter.done = true
				return in.unify(from.v, a.ends[1-i].v)
			}
		}
		return in
	case nestedAtom:
		if m.method == plan.Hash && !j.correlated(a.source, e) {
			return j.apart(a.source, in, e)
		}
	}
	return j.pattern(m.atom.source, in, e)
}

// access returns how a Scan reads a on the rows of in, if one can.
func access(a *atom, in stream) (plan.Access, index.Mask, bool) {
	var known index.Mask
	for i, place := range a.pattern.Places {
		if in.unsure(place.Var) {
			return plan.Access{}, 0, false
		}
		if place.Var == plan.NoVar || in.certain.has(place.Var) {
			known |= 1 << i
		}
	}
	return plan.Access{Pattern: a.pattern, Order: known.Orders()[0], Bound: known.Width()}, known, a.regular
}

func emitTriple(a *atom, m *move, in stream) stream {
	var node plan.Node = &plan.Match{Pattern: a.pattern}
	if read, known, ok := access(a, in); ok {
		if slices.Contains(known.Orders(), m.order) {
			read.Order = m.order
		}
		node = &plan.Scan{Access: read, Merge: m.method == plan.Merge}
	}
	places := &a.pattern.Places
	return in.then(node, m.matches, 0).binding(places[0].Var, places[1].Var, places[2].Var, a.graph.Var)
}

func (j *join) emitMultiway(m *move, in stream) stream {
	node := &plan.Intersect{Var: j.slots[m.slot].v}
	for _, a := range m.sides {
		if read, _, ok := access(a, in); ok && read.Bound == 2 && read.Place(2).Var == node.Var {
			node.Sides = append(node.Sides, read)
		}
	}
	if len(node.Sides) == len(m.sides) {
		return in.then(node, m.matches, 0).binding(node.Var)
	}
	for _, a := range m.sides {
		in = emitTriple(a, m, in)
	}
	return in
}

// endpoint returns the variable that an atom cannot do without, if any.
func (j *join) endpoint(a *atom) plan.Var {
	if service, ok := a.source.(*algebra.Service); ok && service.Endpoint.Kind() == rdf.KindVariable {
		return j.place(service.Endpoint, j.env).Var
	}
	return plan.NoVar
}
