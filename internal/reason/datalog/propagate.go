package datalog

import "github.com/rdfstore/rdfstore/internal/term/ids"

// delta is the facts that a round starts from. It can be read more than once.
type delta struct {
	each func(visit func(*fact))
	size int64 // at least their number
}

// smallDelta is the size up to which a round is not worth preparing for.
const smallDelta = 1024

func deltaOf(facts []fact) delta {
	return delta{size: int64(len(facts)), each: func(visit func(*fact)) {
		for i := range facts {
			visit(&facts[i])
		}
	}}
}

func (d delta) and(other delta) delta {
	if other.size == 0 {
		return d
	}
	return delta{size: d.size + other.size, each: func(visit func(*fact)) {
		d.each(visit)
		other.each(visit)
	}}
}

// propagator finds what follows from changed facts together with those of its
// reader, which include them. For additions that is what to add, and for deletions
// what to doubt.
type propagator struct {
	*reader
	program  *program
	tuning   Tuning
	emit     func(fact)
	deleting bool
	closed   factSet // what closePaths emitted, and so need not be given again

	resting map[ids.ID]bool // see equate
	links   []fact          // its buffer
}

// chase applies the rules that have one premise.
func (p *propagator) chase(f *fact, emit func(fact)) {
	if n := &p.program.followers; n.any() && !p.deleting {
		if place := n.placeIn(f, p.theory); place != none {
			emit(f.with(place, n.leaders[f[place]]))
			return
		}
	}
	for _, found := range p.program.chased.find(f, p.theory.isHelper(f[ids.P])) {
		for _, t := range found {
			if t.rule.waiting {
				continue
			}
			if head, ok := p.conclude(t.rule, f); ok {
				emit(head)
			}
		}
	}
}

// joins applies the other rules.
func (p *propagator) joins(d delta) {
	if d.size == 0 {
		return
	}
	triggers := &p.program.joined
	if d.size > smallDelta && d.size > int64(len(p.program.rules)) {
		triggers = p.possibleJoins()
	}
	names := newEquality(p.reader, p.program.equality, d.size)
	var edges map[ids.ID][]fact
	d.each(func(f *fact) {
		if p.without != nil && p.without.placeIn(f, p.theory) != none {
			return
		}
		isHelper := p.theory.isHelper(f[ids.P])
		for _, found := range triggers.find(f, isHelper) {
			for _, t := range found {
				switch {
				case t.rule.waiting:
				case t.rule.method == joined:
					p.joinWith(t, f, names)
				case f[ids.S] != f[ids.O] && !p.closed.has(f):
					if edges == nil {
						edges = make(map[ids.ID][]fact)
					}
					edges[f[ids.P]] = append(edges[f[ids.P]], *f)
					p.hold(factBytes)
				}
			}
		}
		switch {
		case names == nil || isHelper:
		case p.deleting:
			names.doubt(f, p.emit)
		default:
			names.spread(f, p.emit)
		}
	})
	for predicate, changed := range edges {
		p.close(predicate, changed)
	}
}

func (p *propagator) joinWith(t trigger, f *fact, names *equality) {
	switch {
	case p.deleting || t.rule.head[ids.P] != p.theory.same:
		p.fire(t, f, p.emit)
	case !names.leavesToLeader(t, f):
		p.equate(t, f)
	}
}

// close applies a transitive rule to edges that the job holds, and gives those back.
func (p *propagator) close(predicate ids.ID, changed []fact) {
	p.closePaths(predicate, changed, func(f fact) {
		before := p.closed.bytes()
		p.closed.add(&f)
		p.hold(p.closed.bytes() - before)
		p.emit(f)
	})
	p.hold(-factBytes * len(changed))
}

// possibleJoins leaves out the rules with a premise that nothing matches.
func (p *propagator) possibleJoins() *dispatch[trigger] {
	triggers := new(dispatch[trigger])
	for _, r := range p.program.rules {
		if r.method == chased {
			continue
		}
		if _, matches := p.rarest(r); matches > 0 {
			p.program.places(r, func(d *dispatch[trigger], a atom, i int) {
				if d == &p.program.joined {
					triggers.add(a, trigger{r, i})
				}
			})
		}
	}
	return triggers
}

// rarest returns the premise of r with the fewest matches, and their estimate.
func (p *propagator) rarest(r *rule) (t trigger, matches int64) {
	for i, a := range r.body {
		if n := p.estimate(a.pattern()); i == 0 || n < matches {
			t, matches = trigger{r, i}, n
		}
	}
	return t, matches
}

// applyAll applies rules to all the facts. Rules that start from the same pattern
// share one scan.
func (p *propagator) applyAll(rules []*rule) {
	if len(rules) == 0 {
		return
	}
	scans := make(map[fact][]trigger)
	var joins int64
	for _, r := range rules {
		switch r.method {
		case substituted:
			p.substituteAll(r)
		case transitive:
			p.closeAll(r.head[ids.P])
		case chased:
			scans[r.body[0].pattern()] = append(scans[r.body[0].pattern()], trigger{r, 0})
		case joined:
			if t, matches := p.rarest(r); matches > 0 {
				pattern := r.body[t.atom].pattern()
				scans[pattern], joins = append(scans[pattern], t), joins+matches
			}
		}
	}
	names := newEquality(p.reader, p.program.equality, joins)
	for pattern, triggers := range scans {
		p.match(pattern, func(f fact) bool {
			for _, t := range triggers {
				if t.rule.method == joined {
					p.joinWith(t, &f, names)
				} else if head, ok := p.conclude(t.rule, &f); ok {
					p.emit(head)
				}
			}
			return true
		})
	}
}

func (p *propagator) closeAll(predicate ids.ID) {
	var edges []fact
	p.match(fact{ids.P: predicate}, func(f fact) bool {
		if f[ids.S] != f[ids.O] {
			edges = append(edges, f)
			p.hold(factBytes)
		}
		return true
	})
	p.close(predicate, edges)
}

func (p *propagator) substituteAll(r *rule) {
	names := newEquality(p.reader, []*rule{r}, 0)
	p.match(r.body[0].pattern(), func(pair fact) bool {
		names.link(&pair, p.emit)
		return true
	})
}
