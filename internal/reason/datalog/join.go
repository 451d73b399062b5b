package datalog

import "github.com/rdfstore/rdfstore/internal/term/ids"

// none is the index of no atom.
const none = -1

// inlineSize is how many variables and atoms a join holds without allocating.
const inlineSize = 12

// join extends b to each match of atoms, leaving out the one with the index given,
// and calls found for as long as that returns true. It reports whether it got to
// the end, and leaves b as it was.
func (r *reader) join(atoms []atom, given int, b binding, found func() bool) bool {
	var inline [inlineSize]bool
	done, left := sized(inline[:], len(atoms)), len(atoms)
	if given != none {
		done[given] = true
		left--
	}
	return r.joinRest(atoms, done, left, b, found)
}

func sized[T any](inline []T, n int) []T {
	if n > len(inline) {
		return make([]T, n)
	}
	return inline[:n]
}

func (r *reader) joinRest(atoms []atom, done []bool, left int, b binding, found func() bool) (finished bool) {
	if left == 0 {
		return found()
	}
	next, pattern := r.narrowest(atoms, done, b)
	if left > 1 && pattern.mask() != allBound {
		next, pattern = r.avoidHub(atoms, done, b, next)
	}
	a := &atoms[next]
	done[next] = true
	if pattern.mask() == allBound {
		finished = !r.has(&pattern) || r.joinRest(atoms, done, left-1, b, found)
	} else {
		finished = r.match(pattern, func(f fact) bool {
			more := !b.unify(a, &f) || r.joinRest(atoms, done, left-1, b, found)
			for i, id := range pattern {
				if id == ids.None {
					b[a[i]-firstVariable] = ids.None
				}
			}
			return more
		})
	}
	done[next] = false
	return finished
}

const allBound = 7

// narrowness ranks patterns by their bound positions: subjects have few triples,
// objects may have many, and predicates most.
var narrowness = [8]int{0b000: 1, 0b010: 2, 0b100: 4, 0b001: 5, 0b110: 6, 0b101: 7, 0b011: 8, allBound: 9}

// wholeClass is the narrowness of the instances of a class.
const wholeClass = 3

// narrowest picks the atom to match next: the first of those likely to have the
// fewest matches.
func (r *reader) narrowest(atoms []atom, done []bool, b binding) (next int, pattern fact) {
	best := 0
	for i := range atoms {
		if done[i] {
			continue
		}
		p := b.apply(&atoms[i])
		mask := p.mask()
		if mask == allBound {
			return i, p
		}
		rank := narrowness[mask]
		if mask == 0b110 && p[ids.P] == r.theory.typ {
			rank = wholeClass
		}
		if rank > best {
			best, next, pattern = rank, i, p
		}
	}
	return next, pattern
}

// hubSize is the number of matches above which it pays to count those of the other atoms.
const hubSize = 16

// avoidHub keeps the choice of next, unless it has many matches and another has fewer.
func (r *reader) avoidHub(atoms []atom, done []bool, b binding, next int) (int, fact) {
	fewest := r.estimate(b.apply(&atoms[next]))
	for i := 0; i < len(atoms) && fewest > hubSize; i++ {
		if !done[i] && i != next {
			if n := r.estimate(b.apply(&atoms[i])); n < fewest {
				next, fewest = i, n
			}
		}
	}
	return next, b.apply(&atoms[next])
}

// passes reports whether a whole binding meets the checks of a rule.
func (r *reader) passes(rule *rule, b binding) bool {
	if rule.distinct[0] != ids.None && b.value(rule.distinct[0]) == b.value(rule.distinct[1]) {
		return false
	}
	if rule.test == nil {
		return true
	}
	x, y := r.term(b.value(rule.tested[0])), r.term(b.value(rule.tested[1]))
	return r.err == nil && rule.test(x, y)
}

// fire emits what the trigger's rule concludes with f as that premise.
func (r *reader) fire(t trigger, f *fact, emit func(fact)) {
	var inline [inlineSize]ids.ID
	b := binding(sized(inline[:], t.rule.variables))
	if !b.unify(&t.rule.body[t.atom], f) {
		return
	}
	r.join(t.rule.body, t.atom, b, func() bool {
		if r.passes(t.rule, b) {
			emit(b.apply(&t.rule.head))
		}
		return true
	})
}

// conclude is fire for a rule with one premise.
func (r *reader) conclude(rule *rule, f *fact) (head fact, ok bool) {
	var inline [3]ids.ID
	if b := binding(inline[:]); b.unify(&rule.body[0], f) && r.passes(rule, b) {
		return b.apply(&rule.head), true
	}
	return head, false
}

// derivations visits the bindings under which rule concludes f from facts of the
// graph. It reports whether it got to the end.
func (r *reader) derivations(rule *rule, f *fact, visit func(binding) bool) bool {
	b := make(binding, rule.variables)
	if !b.unify(&rule.head, f) {
		return true
	}
	return r.join(rule.body, none, b, func() bool { return !r.passes(rule, b) || visit(b) })
}
