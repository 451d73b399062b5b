package datalog

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// program is the rules that the schema of one graph leaves of a theory.
type program struct {
	rules     map[string]*rule
	chased    dispatch[trigger]
	joined    dispatch[trigger] // transitive rules too
	heads     dispatch[trigger]
	equality  []*rule
	supported map[fact][]*support
	cells     map[ids.ID]bool // every list cell that was read
	relist    bool            // a list may have changed since
	fresh     []*rule         // those that have just begun to wait
	followers followers
	edits     int
}

// trigger is a rule and one atom of its body.
type trigger struct {
	rule *rule
	atom int
}

func newProgram() *program {
	return &program{rules: make(map[string]*rule), supported: make(map[fact][]*support), cells: make(map[ids.ID]bool)}
}

// add puts r into the program, or finds it there, and records its support.
func (p *program) add(r *rule, s support) {
	if slices.Contains(r.body, r.head) {
		return
	}
	r.key = r.identity()
	if known := p.rules[r.key]; known != nil {
		r = known
	} else {
		p.rules[r.key] = r
		p.enqueue(r)
		p.places(r, func(d *dispatch[trigger], a atom, i int) { d.add(a, trigger{r, i}) })
		if r.method == substituted {
			p.equality = append(p.equality, r)
		}
	}
	if slices.ContainsFunc(r.supports, func(known *support) bool { return slices.Equal(known.facts, s.facts) }) {
		return
	}
	s.rule = r
	r.supports = append(r.supports, &s)
	for _, f := range s.facts {
		p.supported[f] = append(p.supported[f], &s)
	}
	p.edits++
}

// places visits each place where r is filed.
func (p *program) places(r *rule, visit func(d *dispatch[trigger], a atom, i int)) {
	visit(&p.heads, r.head, 0)
	switch r.method {
	case chased:
		visit(&p.chased, r.body[0], 0)
	case transitive:
		visit(&p.joined, r.body[0], 0)
	case joined:
		for i, a := range r.body {
			visit(&p.joined, a, i)
		}
	}
}

// retract removes the supports that hold a fact which is gone, and the rules that
// are left with none.
func (p *program) retract(gone []fact) {
	type place struct {
		in      *dispatch[trigger]
		pattern fact
	}
	lost, touched, stale := make(map[*support]bool), make(map[fact]bool), make(map[place]bool)
	for _, f := range gone {
		for _, s := range p.supported[f] {
			lost[s] = true
		}
	}
	isLost := func(s *support) bool { return lost[s] }
	for s := range lost {
		p.edits++
		p.relist = p.relist || s.fromList
		for _, f := range s.facts {
			touched[f] = true
		}
		if s.rule.supports = slices.DeleteFunc(s.rule.supports, isLost); len(s.rule.supports) == 0 {
			delete(p.rules, s.rule.key)
			p.places(s.rule, func(d *dispatch[trigger], a atom, _ int) {
				stale[place{d, atom{firstVariable, a[ids.P], a[ids.O]}.pattern()}] = true
			})
		}
	}
	for f := range touched {
		if p.supported[f] = slices.DeleteFunc(p.supported[f], isLost); len(p.supported[f]) == 0 {
			delete(p.supported, f)
		}
	}
	for at := range stale {
		at.in.edit(at.pattern, func(entries []trigger) []trigger {
			return slices.DeleteFunc(entries, func(t trigger) bool { return len(t.rule.supports) == 0 })
		})
	}
}

// enqueue makes r wait to be applied to the whole graph.
func (p *program) enqueue(r *rule) { r.waiting, p.fresh = true, append(p.fresh, r) }

func activate(rules []*rule) {
	for _, r := range rules {
		r.waiting = false
	}
}
