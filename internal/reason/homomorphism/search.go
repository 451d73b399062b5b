package homomorphism

import (
	"context"
	"slices"

	"github.com/rdfstore/rdfstore/internal/term/nested"
	"github.com/rdfstore/rdfstore/rdf"
)

// Exists reports whether some mapping of the blank nodes of from sends all its
// quads into to. A blank node that both have is not tied to itself.
func Exists(ctx context.Context, from, to []rdf.Quad) (bool, error) {
	terms := make(numbering)
	source := terms.quads(from)
	s := newSearch(ctx, terms, source, newTarget(terms.quads(to)))
	for _, component := range s.components(s.places()) {
		if s.match(component, unbound) == nil {
			return false, s.err
		}
	}
	return true, nil
}

// search maps quads of source to quads of target.
type search struct {
	ctx    context.Context
	source []quad
	target *target
	free   []bool // by node: may it be mapped to another?
	image  []node // by node: where it is mapped now
	binder []int  // by node: the step that mapped it
	noName node   // of the default graph, which is no blank node's image
	steps  int
	err    error
}

func newSearch(ctx context.Context, terms numbering, source []quad, t *target) *search {
	n := len(terms) + 1
	s := &search{
		ctx: ctx, source: source, target: t, noName: terms[rdf.Term{}],
		free: make([]bool, n), image: make([]node, n), binder: make([]int, n),
	}
	for term, n := range terms {
		s.free[n] = nested.Has(term, rdf.KindBlank)
	}
	return s
}

func (s *search) places() []int32 {
	all := make([]int32, len(s.source))
	for i := range all {
		all[i] = int32(i)
	}
	return all
}

func (s *search) alive() bool {
	if s.steps%1024 == 0 && s.err == nil {
		s.err = context.Cause(s.ctx)
	}
	s.steps++
	return s.err == nil
}

// pattern returns q under the mapping so far.
func (s *search) pattern(q quad) quad {
	for i, n := range q {
		if s.free[n] {
			q[i] = s.image[n]
		}
	}
	return q
}

// step is the choice of an image for one quad.
type step struct {
	quad       quad
	pattern    quad    // as it was before this step
	candidates []int32 // those not yet tried
	blame      []int   // the earlier steps that its failure would depend on, sorted
}

// match returns an image for each quad of a component, none of which has the node
// avoid, or nil. At a dead end it goes straight back to the latest step that has a
// bearing on it, so that independent branches do not multiply each other's cost.
func (s *search) match(component []int32, avoid node) []int32 {
	steps := []step{s.begin(component[0])}
	var images []int32
	defer func() {
		for i := range steps {
			s.undo(&steps[i])
		}
	}()
	for s.alive() {
		at := len(steps) - 1
		if image, found := s.advance(&steps[at], at, avoid); found {
			if images = append(images[:at], image); len(images) == len(component) {
				return images
			}
			steps = append(steps, s.begin(component[at+1]))
			continue
		}
		blame := steps[at].blame
		if len(blame) == 0 {
			break
		}
		back := blame[len(blame)-1]
		for i := back + 1; i < at; i++ {
			s.undo(&steps[i])
		}
		steps = steps[:back+1]
		steps[back].blame = sorted(append(steps[back].blame, blame[:len(blame)-1]...))
	}
	return nil
}

func sorted(steps []int) []int {
	slices.Sort(steps)
	return slices.Compact(steps)
}

func (s *search) begin(place int32) step {
	st := step{quad: s.source[place], pattern: s.pattern(s.source[place])}
	st.candidates = s.target.candidates(st.pattern)
	for i, n := range st.quad {
		if s.free[n] && st.pattern[i] != unbound {
			st.blame = append(st.blame, s.binder[n])
		}
	}
	st.blame = sorted(st.blame)
	return st
}

// advance maps the quad of st to its next candidate that fits.
func (s *search) advance(st *step, at int, avoid node) (image int32, found bool) {
	for s.undo(st); len(st.candidates) > 0 && s.alive(); s.undo(st) {
		image, st.candidates = st.candidates[0], st.candidates[1:]
		if !s.target.gone[image] && s.bind(st.quad, s.target.quads[image], at, avoid) {
			return image, true
		}
	}
	return 0, false
}

func (s *search) bind(q, to quad, at int, avoid node) bool {
	for i, n := range q {
		switch {
		case to[i] == avoid:
			return false
		case !s.free[n]:
			if n != to[i] {
				return false
			}
		case s.image[n] == unbound && to[i] != s.noName:
			s.image[n], s.binder[n] = to[i], at
		case s.image[n] != to[i]:
			return false
		}
	}
	return true
}

func (s *search) undo(st *step) {
	for i, n := range st.quad {
		if st.pattern[i] == unbound {
			s.image[n] = unbound
		}
	}
}
