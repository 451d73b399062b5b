package regex

import (
	"strings"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

// maxSchemaStates bounds the automaton of a pattern facet, whose repeats are unrolled.
const maxSchemaStates = 100_000

// Range is the characters from Low to High.
type Range struct{ Low, High rune }

// State is a state of a nondeterministic automaton. It leads to each of Next on
// a character of Chars or, if it is Free, on no input.
type State struct {
	Free  bool
	Chars []Range
	Next  []int
}

// SchemaAutomaton returns an automaton for the texts that match a pattern facet
// of XML Schema. Such a pattern matches whole texts, and reads "^" and "$" as
// themselves. State 0 accepts.
func SchemaAutomaton(pattern string) (states []State, start int, err error) {
	tree, _, err := parse(escapeAnchors(pattern), "")
	switch {
	case err != nil:
		return nil, 0, err
	case tree.contains(func(n *node) bool { return n.kind == assertionNode || n.kind == referenceNode }):
		return nil, 0, ErrInvalid
	case tree.size() > maxSchemaStates:
		return nil, 0, &errs.LimitError{Limit: "pattern facet size", Max: maxSchemaStates, Unit: "states"}
	}
	b := schemaBuilder{states: []State{{}}, ranges: map[*charSet][]Range{}}
	start = b.build(tree, 0)
	return b.states, start, nil
}

func escapeAnchors(pattern string) string {
	var out strings.Builder
	depth, escaped := 0, false
	for _, r := range pattern {
		switch {
		case escaped:
		case r == '[':
			depth++
		case r == ']' && depth > 0:
			depth--
		case depth == 0 && (r == '^' || r == '$'):
			out.WriteByte('\\')
		}
		escaped = r == '\\' && !escaped
		out.WriteRune(r)
	}
	return out.String()
}

type schemaBuilder struct {
	states []State
	ranges map[*charSet][]Range
}

func (b *schemaBuilder) add(s State) int {
	b.states = append(b.states, s)
	return len(b.states) - 1
}

// build returns a state that matches n and goes on to next.
func (b *schemaBuilder) build(n *node, next int) int {
	switch n.kind {
	case charNode:
		if b.ranges[n.set] == nil {
			for _, r := range n.set.ranges {
				b.ranges[n.set] = append(b.ranges[n.set], Range{r.low, r.high})
			}
		}
		return b.add(State{Chars: b.ranges[n.set], Next: []int{next}})
	case choiceNode:
		var branches []int
		for _, sub := range n.subs {
			branches = append(branches, b.build(sub, next))
		}
		return b.add(State{Free: true, Next: branches})
	case repeatNode:
		return b.repeat(n, next)
	}
	for i := len(n.subs) - 1; i >= 0; i-- {
		next = b.build(n.subs[i], next)
	}
	return next
}

func (b *schemaBuilder) repeat(n *node, next int) int {
	at := next
	if n.most == unbounded {
		at = b.add(State{Free: true})
		round := b.build(n.subs[0], at)
		b.states[at].Next = []int{round, next}
	} else {
		for range n.most - n.least {
			at = b.add(State{Free: true, Next: []int{b.build(n.subs[0], at), next}})
		}
	}
	for range n.least {
		at = b.build(n.subs[0], at)
	}
	return at
}
