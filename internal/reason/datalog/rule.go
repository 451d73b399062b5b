package datalog

import (
	"encoding/binary"
	"slices"

	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/rdf"
)

// fact is a generalised triple of the graph being worked on. As a pattern, it has
// ids.None where anything matches.
type fact [3]ids.ID

func (f fact) in(graph ids.ID) ids.Quad { return ids.Quad{f[0], f[1], f[2], graph} }

// atom is a triple of a rule. Its variables are IDs that no stored term has.
type atom [3]ids.ID

const firstVariable = ids.ID(ids.LocalIRI) << 60

// binding holds the value of each variable of a rule, or ids.None.
type binding []ids.ID

func (b binding) value(id ids.ID) ids.ID {
	if id >= firstVariable {
		return b[id-firstVariable]
	}
	return id
}

func (b binding) apply(a *atom) fact { return fact{b.value(a[0]), b.value(a[1]), b.value(a[2])} }

// unify extends b so that a becomes f. If it cannot, b may be partly extended.
func (b binding) unify(a *atom, f *fact) bool {
	for i, id := range a {
		if known := b.value(id); known == ids.None {
			b[id-firstVariable] = f[i]
		} else if known != f[i] {
			return false
		}
	}
	return true
}

// pattern returns the constants of a.
func (a atom) pattern() (p fact) {
	for i, id := range a {
		if id < firstVariable {
			p[i] = id
		}
	}
	return p
}

// method is how a rule is applied to new facts.
type method uint8

const (
	joined      method = iota
	chased             // it has one premise
	transitive         // x p y, y p z => x p z
	substituted        // see regime.Rule.Substitutes
)

// rule concludes head from each match of body that passes its checks.
type rule struct {
	body      []atom
	head      atom
	variables int
	method    method
	distinct  [2]ids.ID // both ids.None if there is no such check
	test      func(a, b rdf.Term) bool
	tested    [2]ids.ID

	key      string
	supports []*support
	waiting  bool // it has yet to be applied to the facts that came before it
}

// support is the schema facts that a rule was made from. A rule of the regime that
// has no schema part has a support with no facts.
type support struct {
	facts    []fact
	rule     *rule
	fromList bool
}

// specialised returns r with the values of b filled in, and its other variables
// numbered afresh, so that equal rules look the same.
func (r *rule) specialised(b binding) *rule {
	s := &rule{test: r.test, body: make([]atom, 0, len(r.body))}
	b = slices.Clone(b)
	fill := func(id ids.ID) ids.ID {
		if id >= firstVariable && b.value(id) == ids.None {
			b[id-firstVariable] = firstVariable + ids.ID(s.variables)
			s.variables++
		}
		return b.value(id)
	}
	for _, a := range r.body {
		s.body = append(s.body, atom{fill(a[0]), fill(a[1]), fill(a[2])})
	}
	s.head = atom{fill(r.head[0]), fill(r.head[1]), fill(r.head[2])}
	s.distinct = [2]ids.ID{fill(r.distinct[0]), fill(r.distinct[1])}
	s.tested = [2]ids.ID{fill(r.tested[0]), fill(r.tested[1])}
	switch {
	case r.method == substituted:
		s.method = substituted
	case len(s.body) == 1:
		s.method = chased
	case s.isTransitive():
		s.method = transitive
	}
	return s
}

func (r *rule) isTransitive() bool {
	const x, y, z = firstVariable, firstVariable + 1, firstVariable + 2
	p := r.head[ids.P]
	return p < firstVariable && r.head == atom{x, p, z} && slices.Equal(r.body, []atom{{x, p, y}, {y, p, z}}) &&
		r.test == nil && r.distinct[0] == ids.None
}

// identity is the same for two rules that do the same. No two rules of a regime
// differ in their test function alone.
func (r *rule) identity() string {
	key := make([]byte, 0, 128)
	for _, a := range append([]atom{r.head, {r.distinct[0], r.distinct[1]}, {r.tested[0], r.tested[1]}}, r.body...) {
		for _, id := range a {
			key = binary.LittleEndian.AppendUint64(key, uint64(id))
		}
	}
	return string(key)
}
