package homomorphism

import (
	"context"
	"slices"

	"github.com/rdfstore/rdfstore/rdf"
)

// Lean returns a smallest subset of quads that all of them can be mapped into,
// in their order. Blank nodes that name a graph are left as they are.
func Lean(ctx context.Context, quads []rdf.Quad) ([]rdf.Quad, error) {
	terms := make(numbering)
	source := terms.quads(quads)
	l := leaner{search: newSearch(ctx, terms, source, newTarget(source)), uses: make(map[node][]int32)}
	for _, q := range source {
		l.free[q[graphColumn]] = false
	}
	var open []int32
	for place, q := range source {
		for _, n := range q {
			if l.free[n] {
				l.uses[n] = append(l.uses[n], int32(place))
			}
		}
		if l.isOpen(int32(place)) {
			open = append(open, int32(place))
		}
	}
	l.fix(slices.Clone(open))
	l.reduce(open)
	if l.err != nil {
		return nil, l.err
	}
	var lean []rdf.Quad
	for place, q := range quads {
		if !l.target.gone[place] {
			lean = append(lean, q)
		}
	}
	return lean, nil
}

// leaner rests on this: a graph is not lean exactly when the component of some
// blank node can be mapped into the graph without using that node.
type leaner struct {
	*search
	uses map[node][]int32 // the quads of each blank node
}

func (l *leaner) isOpen(place int32) bool {
	return !l.target.gone[place] && slices.ContainsFunc(l.source[place][:], func(n node) bool { return l.free[n] })
}

// fix finds the blank nodes that can only map to themselves, because a quad of
// theirs has no other match, and treats them as names from then on. That settles
// lists and most other real data in linear time.
func (l *leaner) fix(todo []int32) {
	for len(todo) > 0 && l.alive() {
		place := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if !l.isOpen(place) || l.hasRival(place) {
			continue
		}
		for _, n := range l.source[place] {
			if l.free[n] {
				l.free[n] = false
				todo = append(todo, l.uses[n]...)
			}
		}
	}
}

func (l *leaner) hasRival(place int32) bool {
	st := l.begin(place)
	defer l.undo(&st)
	for {
		if image, found := l.advance(&st, 0, unbound); !found || image != place {
			return found
		}
	}
}

func (l *leaner) reduce(open []int32) {
	needed := make(map[node]bool)
	for work := [][]int32{open}; len(work) > 0 && l.alive(); {
		places := slices.DeleteFunc(work[len(work)-1], func(place int32) bool { return !l.isOpen(place) })
		work = work[:len(work)-1]
		for _, component := range l.components(places) {
			if l.shrink(component, needed) {
				l.fix(slices.Clone(component))
				work = append(work, component)
			}
		}
	}
}

// shrink tries to do without each blank node of a component in turn, and drops
// the quads that the first success leaves unused.
func (l *leaner) shrink(component []int32, needed map[node]bool) bool {
	for _, place := range component {
		for _, n := range l.source[place] {
			if !l.free[n] || needed[n] {
				continue
			}
			images := l.match(component, n)
			if images == nil {
				needed[n] = true
				continue
			}
			for _, place := range component {
				l.target.gone[place] = true
			}
			for _, image := range images {
				l.target.gone[image] = false
			}
			return true
		}
	}
	return false
}
