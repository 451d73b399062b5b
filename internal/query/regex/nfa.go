package regex

import (
	"slices"
	"unicode"
)

// A pattern beyond these bounds gets no automaton.
const (
	maxStates    = 1 << 14
	maxPartition = 1 << 22 // distinct sets times the intervals that they make
	maxClasses   = 1 << 10
)

// nfa is Thompson's automaton for a pattern, without its groups.
type nfa struct {
	states   []nfaState // the first one accepts
	start    int32
	anchored bool
	// looksAround is set if an assertion tells newlines or letters from other characters.
	looksAround bool
	alphabet
}

type nfaState struct {
	kind      nodeKind // charNode, assertionNode, or choiceNode for a fork
	assertion assertion
	set       *charSet
	next, alt int32
}

func newNFA(tree *node) *nfa {
	if !tree.isRegular() || tree.size() > maxStates {
		return nil
	}
	a := &nfa{states: make([]nfaState, 1), anchored: tree.isAnchored()}
	a.start = a.compile(tree, 0)
	sets := map[*charSet]bool{}
	for _, s := range a.states {
		if s.set != nil {
			sets[s.set] = true
		}
	}
	if a.looksAround {
		sets[newCharSet(charRange{'\n', '\n'})] = true
		sets[newCharSet(charRange{'0', '9'}, charRange{'A', 'Z'}, charRange{'_', '_'}, charRange{'a', 'z'})] = true
	}
	if !a.partition(sets) {
		return nil
	}
	return a
}

func (a *nfa) add(s nfaState) int32 {
	a.states = append(a.states, s)
	return int32(len(a.states) - 1)
}

func (a *nfa) fork(next, alt int32) int32 {
	return a.add(nfaState{kind: choiceNode, next: next, alt: alt})
}

// compile returns the state that matches n and goes on to next.
func (a *nfa) compile(n *node, next int32) int32 {
	switch n.kind {
	case charNode, assertionNode:
		a.looksAround = a.looksAround || n.assertion > textEnd
		return a.add(nfaState{kind: n.kind, assertion: n.assertion, set: n.set, next: next})
	case choiceNode:
		entry := a.compile(n.subs[0], next)
		for _, sub := range n.subs[1:] {
			entry = a.fork(entry, a.compile(sub, next))
		}
		return entry
	case repeatNode:
		return a.repeat(n, next)
	}
	for _, sub := range slices.Backward(n.subs) {
		next = a.compile(sub, next)
	}
	return next
}

func (a *nfa) repeat(n *node, next int32) int32 {
	entry := next
	if n.most == unbounded {
		entry = a.fork(0, next)
		body := a.compile(n.subs[0], entry)
		a.states[entry].next = body
	} else {
		for range n.most - n.least {
			entry = a.fork(a.compile(n.subs[0], entry), next)
		}
	}
	for range n.least {
		entry = a.compile(n.subs[0], entry)
	}
	return entry
}

// alphabet divides the characters into classes that a pattern cannot tell apart,
// so that a state of the DFA has a transition for each class only.
type alphabet struct {
	low     [0x800]uint16 // the class of each character of one or two bytes
	starts  []rune        // of intervals that lie within one class
	classes []uint16      // of those intervals
	samples []rune        // a character of each class
}

func (a *alphabet) classOf(r rune) uint16 {
	if int(r) < len(a.low) {
		return a.low[r]
	}
	i, found := slices.BinarySearch(a.starts, r)
	if !found {
		i--
	}
	return a.classes[i]
}

// partition reports whether it kept within the bounds.
func (a *alphabet) partition(sets map[*charSet]bool) bool {
	a.starts = []rune{0, unicode.MaxRune + 1}
	for set := range sets {
		for _, r := range set.ranges {
			a.starts = append(a.starts, r.low, r.high+1)
		}
	}
	slices.Sort(a.starts)
	if a.starts = slices.Compact(a.starts); len(a.starts) > maxPartition/max(1, len(sets)) {
		return false
	}
	a.classes, a.samples = make([]uint16, len(a.starts)-1), []rune{0}
	for set := range sets {
		if a.split(set); len(a.samples) > maxClasses {
			return false
		}
	}
	for i, class := range a.classes {
		for r := a.starts[i]; r < min(a.starts[i+1], rune(len(a.low))); r++ {
			a.low[r] = class
		}
	}
	return true
}

// split divides each class into what is in set and what is not.
func (a *alphabet) split(set *charSet) {
	renumbered := make([]uint16, 2*len(a.samples)) // one more than the new class
	a.samples = a.samples[:0]
	ranges := set.ranges
	for i, class := range a.classes {
		r, half := a.starts[i], 2*class
		if len(ranges) > 0 && ranges[0].high < r {
			ranges = ranges[1:]
		}
		if len(ranges) > 0 && ranges[0].low <= r {
			half++
		}
		if renumbered[half] == 0 {
			a.samples = append(a.samples, r)
			renumbered[half] = uint16(len(a.samples))
		}
		a.classes[i] = renumbered[half] - 1
	}
}
