package regex

import (
	"math"
	"slices"

	"github.com/rdfstore/rdfstore/internal/term/lex"
)

type nodeKind uint8

const (
	charNode      nodeKind = iota // one character of set
	sequenceNode                  // each of subs in turn; there may be none
	choiceNode                    // one of subs, the earlier the better
	repeatNode                    // subs[0], from least to most times
	groupNode                     // subs[0], captured as group
	assertionNode                 // nothing, where assertion holds
	referenceNode                 // the text that group has captured
)

// unbounded is the most of a repeat with no limit. No text is that long, so
// larger counts are cut to it.
const unbounded = math.MaxInt32

// node is a part of a pattern. It is not changed once made, and may be shared.
type node struct {
	kind        nodeKind
	assertion   assertion
	reluctant   bool // of a repeat
	emptyRounds bool // of a repeat: subs[0] can match no characters
	ignoreCase  bool // of a reference
	least, most int
	group       int
	set         *charSet
	subs        []*node
}

// assertion is a condition on the neighbours of a place in the text.
type assertion uint8

const (
	textStart assertion = iota
	textEnd
	lineStart
	lineEnd
	wordBoundary
	notWordBoundary
)

// neighbour is all that an assertion needs to know of a character.
type neighbour uint8

const (
	edge neighbour = iota // there is none
	newline
	wordChar
	otherChar
)

func neighbourOf(r rune) neighbour {
	switch {
	case r == '\n':
		return newline
	case r == '_' || r < 0x80 && (lex.IsLetter(byte(r)) || lex.IsDigit(byte(r))):
		return wordChar
	}
	return otherChar
}

func (a assertion) holds(before, after neighbour) bool {
	switch a {
	case textStart:
		return before == edge
	case textEnd:
		return after == edge
	case lineStart: // a final newline starts no line
		return before == edge || before == newline && after != edge
	case lineEnd:
		return after == newline || after == edge && before != newline
	}
	return ((before == wordChar) != (after == wordChar)) == (a == wordBoundary)
}

func (a assertion) holdsAt(text string, at int) bool {
	before, after := edge, edge
	if at > 0 {
		before = neighbourOf(rune(text[at-1]))
	}
	if at < len(text) {
		after = neighbourOf(rune(text[at]))
	}
	return a.holds(before, after)
}

func (n *node) contains(test func(*node) bool) bool {
	return test(n) || slices.ContainsFunc(n.subs, func(sub *node) bool { return sub.contains(test) })
}

// isRegular reports whether n is free of back-references.
func (n *node) isRegular() bool {
	return !n.contains(func(n *node) bool { return n.kind == referenceNode })
}

// matchesEmpty reports whether n matches the empty text.
func (n *node) matchesEmpty() bool {
	switch n.kind {
	case charNode:
		return false
	case assertionNode:
		return n.assertion.holds(edge, edge)
	case choiceNode:
		return slices.ContainsFunc(n.subs, (*node).matchesEmpty)
	}
	return n.kind == repeatNode && n.least == 0 || all(n.subs, (*node).matchesEmpty)
}

// isNullable reports whether n can match no characters in some text.
func (n *node) isNullable() bool {
	switch n.kind {
	case charNode:
		return false
	case repeatNode:
		return n.least == 0 || n.emptyRounds
	case choiceNode:
		return slices.ContainsFunc(n.subs, (*node).isNullable)
	}
	return all(n.subs, (*node).isNullable)
}

func all(nodes []*node, test func(*node) bool) bool {
	return !slices.ContainsFunc(nodes, func(n *node) bool { return !test(n) })
}

// isAnchored reports whether every match of n starts at the start of the text.
func (n *node) isAnchored() bool {
	switch n.kind {
	case assertionNode:
		return n.assertion == textStart
	case sequenceNode, groupNode:
		return len(n.subs) > 0 && n.subs[0].isAnchored()
	}
	return n.kind == choiceNode && all(n.subs, (*node).isAnchored)
}

// size returns about how many states an automaton for n has, up to unbounded.
func (n *node) size() int64 {
	size := int64(1)
	for _, sub := range n.subs {
		size = min(size+sub.size(), unbounded)
	}
	if n.kind == repeatNode && n.most == unbounded {
		size *= int64(n.least) + 1
	} else if n.kind == repeatNode {
		size *= int64(max(n.most, 1))
	}
	return min(size, unbounded)
}

// core returns a sequence that is found in the same texts as n: n without the
// optional repeats at its ends, as in ".*word.*", and without its outer groups.
func (n *node) core() *node {
	if !n.isRegular() {
		return &node{kind: sequenceNode, subs: []*node{n}}
	}
	parts := n.flatten(nil)
	optional := func(n *node) bool { return n.kind == repeatNode && n.least == 0 }
	for len(parts) > 0 && optional(parts[0]) {
		parts = parts[1:]
	}
	for len(parts) > 0 && optional(parts[len(parts)-1]) {
		parts = parts[:len(parts)-1]
	}
	return &node{kind: sequenceNode, subs: parts}
}

// flatten appends the parts that n matches in turn, looking into groups.
func (n *node) flatten(parts []*node) []*node {
	if n.kind != sequenceNode && n.kind != groupNode {
		return append(parts, n)
	}
	for _, sub := range n.subs {
		parts = sub.flatten(parts)
	}
	return parts
}
